// The format of browser storage, as docs/saving.md describes it. An incompatible change needs a new VERSION.
import type { AudioFormat, PcmLayout } from '../../media/pcm-layout.ts'
import type { TakeSegment } from '../../mix/edits/input-edits.ts'
import type { MixFile } from '../../mix/file/mix-file.ts'
import type { Channel } from '../../mix/mix.ts'

export const DATABASE = 'gangway'
export const VERSION = 1
export const AUDIO_FOLDER = 'gangway-audio'
/**
 * Prefix of a localStorage key that ends in a mix's id. It holds changes that had not reached IndexedDB at page unload.
 */
export const UNLOAD_BACKUP_PREFIX = `gangway-rescue-${VERSION}/`
/**
 * Prefix of a sessionStorage key that ends in a `SavedMix.place`. It records which mix this tab has open in that
 * element.
 */
export const TAB_PREFIX = `gangway-tab-${VERSION}/`

/** An exclusive Web Lock, held by the one tab that may write this mix. */
export const mixLock = (id: string): string => `gangway/mix/${id}`
/** A Web Lock that each tab using the file holds in shared mode. Deleting the file takes it exclusively. */
export const audioLock = (key: string): string => `gangway/audio/${key}`
export const recordingLock = (key: string): string => `gangway/recording/${key}`
export const copyingLock = (fingerprint: string): string => `gangway/copying/${fingerprint}`

export const decodedName = (key: string): string => `${key}.pcm`
export const keyOfName = (fileName: string): string => fileName.split('.')[0]!

/** One channel of a take that has not become clips yet. */
export interface SavedTake {
  readonly src: string
  readonly key: string
  readonly channel: Channel
  readonly lateFrames: number
  /** The take's segments. The last one extends to the end of the file. */
  readonly runs: readonly TakeSegment[]
}

export interface SavedMix {
  readonly id: string
  /** When it was last opened or changed, in Unix milliseconds. It rises with every write. */
  readonly savedAt: number
  /** The page and element that last had it open, as `pathname#elementId`. */
  readonly place: string
  /** A hash of the mix file that this mix was first loaded from. */
  readonly source?: string
  readonly mix: MixFile
  /** The storage key of each `src` whose file has been saved. */
  readonly audio: Readonly<Record<string, string>>
  readonly takes: readonly SavedTake[]
}

/**
 * The record of a saved audio file. It is written after the file is complete or, for a take, before recording starts.
 */
export interface SavedAudio {
  readonly key: string
  readonly lastModified: number
  /** Finds possible duplicates. Files with the same fingerprint must still be compared. */
  readonly fingerprint?: string
  /** Present for a take. Its file is headerless interleaved 32-bit float, so it is valid wherever recording stops. */
  readonly raw?: AudioFormat
  /** The layout of the decoded copy, if there is one. That copy is a cache, and can be rebuilt. */
  readonly decoded?: PcmLayout
}

export function keysOf({ audio, takes }: SavedMix): string[] {
  return [...Object.values(audio), ...takes.map(({ key }) => key)]
}
