/** The magic number and version: the shortest module that there is. */
const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]

/**
 * Throws a clear error if the Content Security Policy blocks WebAssembly. The worklet would crash with no explanation.
 */
export function checkWasmAllowed(): void {
  try {
    new WebAssembly.Module(new Uint8Array(EMPTY_MODULE))
  } catch (cause) {
    throw new Error(
      "Sound needs WebAssembly, which this page may not use. Add 'wasm-unsafe-eval' to script-src in its Content Security Policy.",
      { cause },
    )
  }
}
