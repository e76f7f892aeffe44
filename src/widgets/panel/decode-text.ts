/** A file's text: UTF-8 or UTF-16, with or without a byte-order mark, and failing those Windows-1252. */
export function decodeText(data: Uint8Array | ArrayBuffer): string {
  const bytes = data instanceof Uint8Array ? data : new Uint8Array(data)
  const [first, second] = bytes
  if (first === 0xff && second === 0xfe) return new TextDecoder('utf-16le').decode(bytes)
  if (first === 0xfe && second === 0xff) return new TextDecoder('utf-16be').decode(bytes)
  // JSON is mostly ASCII, whose high byte in UTF-16 is zero.
  const zero = bytes.subarray(0, 64).indexOf(0)
  if (zero >= 0) return new TextDecoder(zero % 2 ? 'utf-16le' : 'utf-16be').decode(bytes)
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    // Unless it streams, Node 20 reads this as Latin-1, which has no curly quotes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true })
  }
}
