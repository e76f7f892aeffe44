import type { ByteRange } from '../byte-source.ts'
import type { AudioFormat, FileNotes } from '../pcm-layout.ts'
import type { SpeakerOrder } from './speaker-order.ts'

/** Where the packets lie in a WAV, AIFF or CAF file whose audio cannot be played in place. */
export interface PacketLayout extends AudioFormat {
  /** A name that `openDecoder` or the host's decoder knows. */
  codec: string
  /** What the codec needs to start. */
  extradata?: Uint8Array
  data: ByteRange
  /** 0 where each packet's size is in `sizes`, as CAF's variable-length integers. */
  packetBytes: number
  sizes?: ByteRange
  packetFrames: number
  /** The encoder's delay. */
  delayFrames?: number
  /** The length of the recording, where that is not simply all of the packets. */
  frames?: number
  speakers?: SpeakerOrder
  notes: FileNotes
}
