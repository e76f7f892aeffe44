export const SAMPLE_BYTES = {
  u8: 1,
  s16: 2,
  s24: 3,
  s32: 4,
  f32: 4,
  f64: 8,
  alaw: 1,
  ulaw: 1,
  s8: 1,
  s16be: 2,
  s24be: 3,
  s32be: 4,
  f32be: 4,
  f64be: 8,
} as const

/** How one sample is stored. All but those ending in `be` are little-endian. */
export type PcmEncoding = keyof typeof SAMPLE_BYTES

export interface AudioFormat {
  sampleRate: number
  channels: number
}

/** What a file says of itself, and what was found wrong with it. */
export interface FileNotes {
  /** For a person to read, as when the file is cut off. */
  warnings?: readonly string[]
  /** From iXML, by channel; empty where a channel has none. */
  trackNames?: readonly string[]
  /** BWF's time stamp: where the first frame lies, in seconds after midnight. */
  stampSeconds?: number
}

/** Where interleaved samples lie in a file, and what they mean. */
export interface PcmLayout extends AudioFormat {
  encoding: PcmEncoding
  frames: number
  /** The position of the first sample, in bytes. */
  dataOffset: number
  /** WAV's speaker bits, or 0 where the file states none. */
  channelMask: number
  notes?: FileNotes
}

/** Playable audio. It can be posted to any number of workers. */
export interface StoredAudio {
  blob: Blob
  layout: PcmLayout
  /** While its file is arriving the blob is empty, and the bytes are asked of the page under this number. */
  progressiveId?: number
}

export function frameBytes({ encoding, channels }: Pick<PcmLayout, 'encoding' | 'channels'>): number {
  return SAMPLE_BYTES[encoding] * channels
}
