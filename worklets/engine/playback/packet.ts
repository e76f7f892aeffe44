/** Packet `n` holds the timeline from frame n × PACKET_FRAMES. */
export const PACKET_FRAMES = 2048
export const PACKET_PLANE_BYTES = PACKET_FRAMES * 4

// Offsets in the header, in 32-bit words. A table of [clip key, byte offset of its first plane] follows the header.
const SLOT = 0
const INDEX = 1
const REVISION = 2
const CLIP_COUNT = 3
const USED_BYTES = 4
const BASE_REVISION = 5
const HEADER_WORDS = 6
const DEFERRED = -1

/** Returns memory for a packet of this size. */
export type AllocatePacket = (bytes: number) => Int32Array<ArrayBuffer>

/**
 * The samples of every clip over one stretch of the timeline. They share one buffer, so channels cannot drift out of
 * sync. The engine sends a used buffer as its request, and the feed sends it back filled.
 *
 * After an edit adds a clip, the packets that are buffered already are not read again. Each gets a top-up: a second,
 * small packet that holds only the clips which have been added since the first was filled.
 */
export class Packet {
  readonly buffer: ArrayBuffer
  /** The part of the buffer that is in use. */
  readonly bytes: Uint8Array
  readonly #words: Int32Array

  constructor(buffer: ArrayBuffer = new ArrayBuffer(HEADER_WORDS * 4), byteOffset = 0) {
    this.buffer = buffer
    this.#words = new Int32Array(buffer, byteOffset)
    this.bytes = new Uint8Array(buffer, byteOffset, this.#words[USED_BYTES])
  }

  /**
   * Creates the packet that answers a request. Its header and clip table are written, and the caller adds the samples.
   */
  static createResponse(
    request: Packet,
    { revision, baseRevision }: { revision: number; baseRevision: number },
    clips: readonly { key: number; planeCount: number }[],
    allocatePacket: AllocatePacket = (bytes) => request.#recycled(bytes),
  ): Packet {
    const tableBytes = Math.ceil(((HEADER_WORDS + 2 * clips.length) * 4) / 64) * 64
    const size = clips.reduce((sum, { planeCount }) => sum + planeCount * PACKET_PLANE_BYTES, tableBytes)
    const words = allocatePacket(size)
    words.set([request.slot, request.index, revision, clips.length, size, baseRevision])
    let offset = tableBytes
    for (const [clip, { key, planeCount }] of clips.entries()) {
      words[HEADER_WORDS + 2 * clip] = key
      words[HEADER_WORDS + 2 * clip + 1] = offset
      offset += planeCount * PACKET_PLANE_BYTES
    }
    return new Packet(words.buffer, words.byteOffset)
  }

  /** Reuses this packet's buffer if it is large enough and not wastefully large. Otherwise allocates a new one. */
  #recycled(bytes: number): Int32Array<ArrayBuffer> {
    const { byteLength } = this.buffer
    const fits = byteLength >= bytes && byteLength <= 4 * bytes + PACKET_PLANE_BYTES * 16
    return new Int32Array(fits ? this.buffer : new ArrayBuffer(bytes))
  }

  /** Turns this packet into a request for packet `index`. The response goes back to this slot of the PacketQueue. */
  setRequest(slot: number, index: number, baseRevision = 0): void {
    this.#words[BASE_REVISION] = baseRevision
    this.#words[SLOT] = slot
    this.#words[INDEX] = index
  }

  /** Marks this response as unusable because its audio has not been downloaded yet. The PacketQueue then asks again. */
  defer(): void {
    this.#words[REVISION] = DEFERRED
  }

  get isDeferred(): boolean {
    return this.#words[REVISION] === DEFERRED
  }

  get slot(): number {
    return this.#words[SLOT]!
  }

  get index(): number {
    return this.#words[INDEX]!
  }

  /**
   * In a request, the revision of the packet that the engine has already; 0 if it has none. In a response, the same
   * for a top-up, and 0 for a whole packet.
   */
  get baseRevision(): number {
    return this.#words[BASE_REVISION]!
  }

  /** The `clipRevision` of the plan that it was filled from. */
  get revision(): number {
    return this.#words[REVISION]!
  }

  get clipCount(): number {
    return this.#words[CLIP_COUNT]!
  }

  clipKey(clip: number): number {
    return this.#words[HEADER_WORDS + 2 * clip]!
  }

  /** The byte offset of a clip's first plane. Its other planes follow, PACKET_PLANE_BYTES apart. */
  clipOffset(clip: number): number {
    return this.#words[HEADER_WORDS + 2 * clip + 1]!
  }
}
