const SAMPLES = 16
const SAMPLE_BYTES = 4096

/**
 * Distinguishes files of the same name without reading all of them: by size, date, and a hash of samples from along the
 * file. Stems of one song often have the same size and date.
 */
export async function fingerprint(file: Blob): Promise<string> {
  const starts = Array.from({ length: SAMPLES }, (_, index) => Math.floor((file.size * index) / SAMPLES))
  const parts = new Blob(starts.map((start) => file.slice(start, start + SAMPLE_BYTES)))
  // FNV-1a, because `crypto.subtle` is missing on a page that is not secure.
  const hash = new Uint8Array(await parts.arrayBuffer()).reduce(
    (sum, byte) => Math.imul(sum ^ byte, 16777619),
    2166136261,
  )
  return `${file.size} ${(file as File).lastModified ?? 0} ${hash}`
}
