/** Reads a byte array as bits, most significant first. Throws on reading past the end. */
export class BitReader {
  /** In bits. */
  position: number
  readonly #bytes: Uint8Array
  readonly #end: number

  constructor(bytes: Uint8Array, startByte = 0) {
    this.#bytes = bytes
    this.#end = bytes.length * 8
    this.position = startByte * 8
  }

  /** The next 32 bits as a signed word, with zeros past the end. */
  peek(): number {
    const bytes = this.#bytes
    const at = this.position >>> 3
    const used = this.position & 7
    const word = (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!
    return (word << used) | (bytes[at + 4]! >> (8 - used))
  }

  skip(count: number): void {
    this.position += count
    if (this.position > this.#end) throw new RangeError('The packet ends early.')
  }

  /** Up to 32 bits. */
  unsigned(count: number): number {
    const value = count === 0 ? 0 : this.peek() >>> (32 - count)
    this.skip(count)
    return value
  }

  /** Up to 33 bits, which is the difference of two 32-bit samples. */
  signed(count: number): number {
    if (count > 32) return this.signed(count - 16) * 65_536 + this.unsigned(16)
    const value = count === 0 ? 0 : this.peek() >> (32 - count)
    this.skip(count)
    return value
  }

  /** Reads a unary code: counts the zeros before the next one, and skips both. */
  unary(): number {
    for (let count = 0; ; count += 32) {
      const zeros = Math.clz32(this.peek())
      this.skip(zeros < 32 ? zeros + 1 : 32)
      if (zeros < 32) return count + zeros
    }
  }
}
