import type { SpeakerOrder } from '../inspect/speaker-order.ts'
import type { AudioFormat, FileNotes } from '../pcm-layout.ts'
import type { DamageLog } from './damage-log.ts'
import type { Gapless } from './gapless.ts'

/** A decoder's output for one packet or a few. */
export interface DecodedChunk {
  readonly planes: readonly Float32Array[]
  readonly sampleRate: number
  readonly speakers: SpeakerOrder
  /** Where it starts on the file's clock, if it does not simply follow the piece before. */
  readonly seconds?: number | undefined
}

/** A file that has been opened for decoding. */
export interface DecodeSession {
  readonly chunks: AsyncGenerator<DecodedChunk>
  readonly gapless?: Gapless
  /** The length that the header states. */
  readonly statedSeconds?: number | undefined
  /** Overrides the codec's own. */
  readonly speakers?: SpeakerOrder | undefined
  readonly notes?: FileNotes
  close?(): void
}

export interface CodecConfig extends AudioFormat {
  readonly codec: string
  /** What the codec needs to start, in the form that WebCodecs calls a description. */
  readonly extradata?: Uint8Array | undefined
}

export interface Packet {
  readonly data: Uint8Array
  readonly seconds: number
}

export interface PacketDecoder {
  /** Throws if the packet is damaged. */
  decode(data: Uint8Array): DecodedChunk | Promise<DecodedChunk>
  free?(): void
}

/** Decodes what we have no decoder for, chiefly AAC: WebCodecs in a browser, ffmpeg on the command line. */
export type ExternalDecoder = (
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
) => AsyncGenerator<DecodedChunk>
