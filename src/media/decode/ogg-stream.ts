import { textAt, viewOf } from '../byte-source.ts'
import { damagedError } from '../inspect/file-error.ts'
import { joinBytes } from './byte-window.ts'
import { openDecoder } from './codecs/open-decoder.ts'
import { OPUS_RATE, opusPreSkip } from './codecs/opus-head.ts'
import type { DamageLog } from './damage-log.ts'
import { tryDecode } from './decode-track.ts'
import type { CodecConfig, DecodedChunk, PacketDecoder } from './decoding.ts'
import { OggPackets, type OggPage } from './ogg-pages.ts'

const SIGNATURES = { vorbis: '\x01vorbis', opus: 'OpusHead', flac: '\x7fFLAC' } as const
const MIN_HEADER_BYTES = 19
const FLAC_SIGNATURE_AT = 9
/** Granule positions that were copied from a recorder's clock jitter, so only a jump this long counts as a gap. */
const MIN_GAP_SECONDS = 0.1

type OggCodec = keyof typeof SIGNATURES

export function codecOf({ isFirst, content }: OggPage): OggCodec | undefined {
  if (!isFirst || content.length < MIN_HEADER_BYTES) return undefined
  const start = textAt(content, 0, 8)
  return (Object.keys(SIGNATURES) as OggCodec[]).find((codec) => start.startsWith(SIGNATURES[codec]))
}

/** Decodes one logical stream of an Ogg file. A file may chain several. */
export class OggStream {
  readonly serial: number
  /** The frames decoded so far, including gaps. */
  frames = 0
  isEnded = false
  readonly #codec: OggCodec
  readonly #damage: DamageLog
  readonly #packets = new OggPackets()
  readonly #headers: Uint8Array[] = []
  #decoder: PacketDecoder | undefined
  /** The granule positions of the first frame to be heard, and of the next to be decoded, where they are known. */
  #origin: number | undefined
  #position: number | undefined

  constructor(serial: number, codec: OggCodec, damage: DamageLog) {
    this.serial = serial
    this.#codec = codec
    this.#damage = damage
  }

  get origin(): number | undefined {
    return this.#origin
  }

  /** Decodes the packets that end on a page. The chunks' times count from the start of this stream. */
  async read(page: OggPage): Promise<DecodedChunk[]> {
    const { packets, isAfterGap } = this.#packets.add(page)
    // A capture of a live broadcast jumps from its headers to mid-stream, which does not count as damage.
    const hasLostStart = this.#origin === undefined && isAfterGap && page.isAfterDamage
    if (hasLostStart && this.#headers.length) this.#origin = this.#preSkip()
    if (isAfterGap && this.#origin !== undefined) this.#markLoss()
    this.isEnded = page.isLast
    let chunks: DecodedChunk[] = []
    for (const packet of packets.filter(({ length }) => length > 0)) {
      if (!this.#decoder && this.#isHeader(packet)) {
        this.#headers.push(packet)
        continue
      }
      this.#decoder ??= (await openDecoder(this.#config()))!
      const chunk = await tryDecode(this.#decoder, packet)
      if (!chunk) {
        this.#markLoss()
        chunks = []
      } else if (chunk.planes[0]?.length) chunks.push(chunk)
    }
    return chunks.length ? this.#timestamp(chunks, page) : []
  }

  free(): void {
    this.#decoder?.free?.()
    this.#decoder = undefined
  }

  #markLoss(): void {
    this.#damage.markDamaged()
    this.#position = undefined
  }

  #preSkip(): number {
    return this.#codec === 'opus' ? opusPreSkip(this.#headers[0]) : 0
  }

  #isHeader(packet: Uint8Array): boolean {
    if (this.#codec === 'opus') return textAt(packet, 0, 4) === 'Opus'
    return this.#codec === 'flac' ? packet[0] !== 0xff : (packet[0]! & 1) === 1
  }

  #config(): CodecConfig {
    const codec = this.#codec
    const [first, , codebooks] = this.#headers
    if (!first || first.length < MIN_HEADER_BYTES || (codec === 'vorbis' && !codebooks)) {
      throw damagedError('Ogg', 'its format description is incomplete')
    }
    if (codec === 'opus') return { codec, sampleRate: OPUS_RATE, channels: first[9]!, extradata: first }
    // The FLAC decoder reads the format from the extradata.
    if (codec === 'flac')
      return { codec, sampleRate: 0, channels: 0, extradata: first.subarray(FLAC_SIGNATURE_AT) }
    // Xiph lacing of the three headers, with the comments left empty.
    const extradata = joinBytes([Uint8Array.of(2, first.length, 0), first, codebooks!])
    return { codec, sampleRate: viewOf(first).getUint32(12, true), channels: first[11]!, extradata }
  }

  /**
   * Times a page's chunks by its granule position, which marks their end. The last page may end early, to trim padding
   * (RFC 7845, section 4).
   */
  #timestamp(chunks: readonly DecodedChunk[], { granule, isLast }: OggPage): DecodedChunk[] {
    const total = chunks.reduce((sum, { planes }) => sum + planes[0]!.length, 0)
    this.#position ??= isLast ? Math.max(0, granule - total) : granule - total
    this.#origin ??= Math.max(0, this.#position) + this.#preSkip()
    const { sampleRate } = chunks[0]!
    const gapFrames = granule - total - this.#position
    if (gapFrames >= MIN_GAP_SECONDS * sampleRate) {
      this.#damage.markGap(this.#damage.seconds, gapFrames / sampleRate)
      this.#position += gapFrames
    }
    const kept: DecodedChunk[] = []
    for (const chunk of chunks) {
      const at: number = this.#position
      this.#position += chunk.planes[0]!.length
      const [start, end] = [
        Math.max(at, this.#origin),
        isLast && granule > 0 ? Math.min(this.#position, granule) : this.#position,
      ]
      if (start >= end) continue
      const planes = chunk.planes.map((plane) => plane.subarray(start - at, end - at))
      kept.push({ ...chunk, planes, seconds: (start - this.#origin) / chunk.sampleRate })
      this.frames = end - this.#origin
    }
    return kept
  }
}
