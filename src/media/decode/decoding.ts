// The types that the container readers and the codecs share.

import type { FileTrack } from '../../mix/plan/source-shape.ts'
import type { SpeakerOrder } from '../inspect/speaker-order.ts'
import type { AudioFormat, FileNotes } from '../pcm-layout.ts'
import type { DamageLog } from './damage-log.ts'
import type { Gapless } from './gapless.ts'

/** A decoder's output for one packet or a few. */
export interface DecodedChunk {
  readonly planes: readonly Float32Array[]
  readonly sampleRate: number
  readonly speakers: SpeakerOrder
  /** The start time in the file. Undefined if it follows on from the previous chunk. */
  readonly seconds?: number | undefined
}

/** A file that has been opened for decoding. */
export interface DecodeSession {
  readonly chunks: AsyncGenerator<DecodedChunk>
  readonly gapless?: Gapless
  /** The silence before the audio, if it starts later than the picture or another track. */
  readonly leadSeconds?: number
  /** The length that the header states. */
  readonly statedSeconds?: number | undefined
  /** The container's speaker order, which overrides the codec's. */
  readonly speakers?: SpeakerOrder | undefined
  /** See `AudioStream`. */
  readonly mayChangeFormat?: boolean
  readonly notes?: FileNotes
  close?(): void
}

/** An audio track, as its container lists it. */
export interface ListedTrack extends Pick<FileTrack, 'name' | 'isMixdown'> {
  /** It is the one that a player would choose. */
  readonly isMain: boolean
}

export interface CodecConfig extends AudioFormat {
  readonly codec: string
  /** The codec's initialisation data, in the form of a WebCodecs `description`. */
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

/** Decodes codecs that have no built-in decoder, chiefly AAC: WebCodecs in a browser, ffmpeg on the command line. */
export type ExternalDecoder = (
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
) => AsyncGenerator<DecodedChunk>
