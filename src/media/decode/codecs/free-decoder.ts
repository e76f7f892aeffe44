/**
 * Frees a WebAssembly decoder. An unusual packet can corrupt its allocator, which then traps. The audio is already
 * decoded, and each decoder has a memory of its own that is collected with it, so the trap is ignored.
 */
export function freeDecoder(decoder: { free(): void }): void {
  try {
    decoder.free()
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error
  }
}
