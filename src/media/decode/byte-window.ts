import type { ByteSource } from '../byte-source.ts'

const READ_BYTES = 256 * 1024

/** A read-ahead buffer, which serves a forward-moving parser's many small reads from a few large ones. */
export class ByteWindow {
  readonly #bytes: ByteSource
  #start = 0
  #held: Uint8Array = new Uint8Array()

  constructor(bytes: ByteSource) {
    this.#bytes = bytes
  }

  /** Returns at least `minBytes` from `position`, unless the file ends first. Later reads do not overwrite them. */
  async from(position: number, minBytes: number): Promise<Uint8Array> {
    const { size, downloading } = this.#bytes
    if (position >= size) return new Uint8Array()
    if (position < this.#start || Math.min(size, position + minBytes) > this.#start + this.#held.length) {
      this.#held = await this.#bytes.read(
        position,
        Math.min(size, position + minBytes + (downloading ? 0 : Math.max(minBytes, READ_BYTES))),
      )
      this.#start = position
    }
    return this.#held.subarray(position - this.#start)
  }
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0]!
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0))
  let at = 0
  for (const part of parts) {
    joined.set(part, at)
    at += part.length
  }
  return joined
}
