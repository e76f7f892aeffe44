import type { Speakers } from '../inspect/speaker-order.ts'
import type { AudioFormat, FileNotes } from '../pcm-layout.ts'
import type { FaultLog } from './fault-log.ts'
import type { Gapless } from './gapless.ts'

/** A decoder's output for one packet or a few. */
export interface Piece {
  readonly planes: readonly Float32Array[]
  readonly sampleRate: number
  readonly speakers: Speakers
  /** Where it starts on the file's clock, if it does not simply follow the piece before. */
  readonly seconds?: number | undefined
}

/** A file that has been opened for decoding. */
export interface Decoding {
  readonly pieces: AsyncGenerator<Piece>
  readonly gapless?: Gapless
  /** The length that the header states. */
  readonly statedSeconds?: number | undefined
  /** Overrides the codec's own. */
  readonly speakers?: Speakers | undefined
  readonly notes?: FileNotes
  close?(): void
}

export interface CodecConfig extends AudioFormat {
  readonly codec: string
  /** What the codec needs to start, in the form that WebCodecs calls a description. */
  readonly setup?: Uint8Array | undefined
}

export interface Packet {
  readonly data: Uint8Array
  readonly seconds: number
}

export interface PacketDecoder {
  /** Throws if the packet is damaged. */
  decode(data: Uint8Array): Piece | Promise<Piece>
  free?(): void
}

/** Decodes what we have no decoder for, chiefly AAC: WebCodecs in a browser, ffmpeg on the command line. */
export type HostDecoder = (
  config: CodecConfig,
  packets: AsyncIterable<Packet>,
  faults: FaultLog,
) => AsyncGenerator<Piece>
