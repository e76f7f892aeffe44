import type { ByteRange } from '../byte-source.ts'
import type { AudioFormat, FileNotes, PcmLayout } from '../pcm-layout.ts'
import type { SpeakerOrder } from './speaker-order.ts'

/** The `codec` of MP2 or MP3 packets that lie end to end, as in an MP3 file. Their headers give their sizes. */
export const MPEG_STREAM = 'mpeg-stream'

/** Where the packets are in a WAV, AIFF or CAF file whose audio cannot be read directly as PCM. */
export interface PacketLayout extends AudioFormat {
  /** A name that `openDecoder` or the `ExternalDecoder` knows. */
  codec: string
  /** The codec's initialisation data. */
  extradata?: Uint8Array
  data: ByteRange
  /** The size of every packet, or 0 if the sizes vary and are listed in `sizes` as CAF's variable-length integers. */
  packetBytes: number
  sizes?: ByteRange
  packetFrames: number
  /** The encoder's delay. */
  delayFrames?: number
  /** The length of the audio, if it is shorter than all the packets together. */
  frames?: number
  speakers?: SpeakerOrder
  notes: FileNotes
}

/** What a WAV, AIFF or CAF header says. `nextFileAt` is where another file starts, if one was joined to its end. */
export type FileLayout = (PcmLayout | PacketLayout) & { nextFileAt?: number }
