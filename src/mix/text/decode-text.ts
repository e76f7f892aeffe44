import { TextError } from './text-error.ts'

/**
 * Four non-ASCII characters in a row are rare in Western text, but common in Cyrillic or Chinese misread as
 * Windows-1252.
 */
const FOREIGN_RUN = /[^\p{ASCII}\s‘’“”„–—…]{4}/u

/** A file's text: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. Throws for any other. */
export function decodeText(data: Uint8Array | ArrayBuffer): string {
  const bytes = data instanceof Uint8Array ? data : new Uint8Array(data)
  const [first, second] = bytes
  if (first === 0xff && second === 0xfe) return new TextDecoder('utf-16le').decode(bytes)
  if (first === 0xfe && second === 0xff) return new TextDecoder('utf-16be').decode(bytes)
  // JSON is mostly ASCII, whose high byte in UTF-16 is zero.
  const zero = bytes.subarray(0, 64).indexOf(0)
  if (zero >= 0) return new TextDecoder(zero % 2 ? 'utf-16le' : 'utf-16be').decode(bytes)

  // One stray byte must not garble the rest of a UTF-8 file.
  const utf8 = new TextDecoder().decode(bytes)
  const beyondAscii = utf8.replace(/\p{ASCII}+/gu, '')
  if (2 * beyondAscii.replaceAll('\uFFFD', '').length >= beyondAscii.length) return utf8

  // Unless it streams, Node 20 reads this as Latin-1, which has no curly quotes.
  const western = new TextDecoder('windows-1252').decode(bytes, { stream: true })
  const line = western.split('\n').findIndex((each) => FOREIGN_RUN.test(each)) + 1
  if (line) throw new TextError('the text encoding is not recognised; save it as UTF-8', line)
  return western
}
