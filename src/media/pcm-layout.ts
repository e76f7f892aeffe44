import type { FileTrack } from '../mix/plan/source-shape.ts'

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
  /** Which of the channels belong to which track, if the file has several. */
  tracks?: readonly FileTrack[]
}

/** A file's metadata, and any warnings from reading it. */
export interface FileNotes {
  /** Messages for the user, such as that the file is cut off. */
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

/** Where a Blob's bytes lie in the origin-private file system. */
export interface PrivateFile {
  readonly path: readonly string[]
  /** Where the file begins in the Blob. A recorded take's Blob starts with a WAV header that its file lacks. */
  readonly blobOffset: number
}

/** Playable audio. It can be posted to any number of workers. */
export interface StoredAudio {
  blob: Blob
  layout: PcmLayout
  privateFile?: PrivateFile
  /**
   * Set while the file is downloading. The blob is then empty, and workers request the bytes from the `DownloadManager`
   * by this id.
   */
  progressiveId?: number
}

export function frameBytes({ encoding, channels }: Pick<PcmLayout, 'encoding' | 'channels'>): number {
  return SAMPLE_BYTES[encoding] * channels
}

export function isSameFormat(a: AudioFormat, b: AudioFormat): boolean {
  return a.sampleRate === b.sampleRate && a.channels === b.channels
}
