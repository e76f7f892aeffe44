const MAX_STEP_BITS = 24

/** Writes bits into a byte array, most significant first. */
export class BitWriter {
  readonly #bytes: Uint8Array
  #length = 0
  #held = 0
  #heldBits = 0

  constructor(maxBytes: number) {
    this.#bytes = new Uint8Array(maxBytes)
  }

  /** The whole bytes so far. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length)
  }

  /** Writes the low `bits` of an integer, which may be negative or longer than 32 bits. */
  write(value: number, bits: number): void {
    if (bits > MAX_STEP_BITS) {
      this.write(Math.floor(value / 2 ** MAX_STEP_BITS), bits - MAX_STEP_BITS)
      bits = MAX_STEP_BITS
    }
    this.#held = (this.#held << bits) | (value & ((1 << bits) - 1))
    for (this.#heldBits += bits; this.#heldBits >= 8; this.#heldBits -= 8)
      this.#bytes[this.#length++] = this.#held >>> (this.#heldBits - 8)
  }

  writeText(text: string): void {
    for (const byte of new TextEncoder().encode(text)) this.write(byte, 8)
  }

  writeLittleEndian(value: number, byteCount: number): void {
    for (let byte = 0; byte < byteCount; byte++) this.write(Math.floor(value / 256 ** byte), 8)
  }

  /** Pads with zeros to a whole byte. */
  align(): void {
    this.write(0, -this.#heldBits & 7)
  }
}
