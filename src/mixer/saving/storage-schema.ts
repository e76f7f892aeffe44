// What is kept in the browser, as docs/saving.md describes it. A change of meaning here needs a new VERSION.
import type { AudioFormat, PcmLayout } from '../../media/pcm-layout.ts'
import type { TakeSegment } from '../../mix/edits/input-edits.ts'
import type { MixFile } from '../../mix/file/mix-file.ts'
import type { Channel } from '../../mix/mix.ts'

export const DATABASE = 'gangway'
export const VERSION = 1
export const AUDIO_FOLDER = 'gangway-audio'
/** In localStorage, before a mix's id: its last state, where the page closed before the database had it. */
export const UNLOAD_BACKUP_PREFIX = `gangway-rescue-${VERSION}/`
/** In sessionStorage, before a place: what this tab has open there. */
export const TAB_PREFIX = `gangway-tab-${VERSION}/`

/** Held alone by the tab that may write a mix. */
export const mixLock = (id: string): string => `gangway/mix/${id}`
/** Shared by the tabs that use a file, and taken alone to remove it. */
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
  /** The last one goes on to the end of the file. */
  readonly runs: readonly TakeSegment[]
}

export interface SavedMix {
  readonly id: string
  /** When it was last opened or changed, in Unix milliseconds. It rises with every write. */
  readonly savedAt: number
  /** The page and element that last had it open. */
  readonly place: string
  /** A digest of the mix file that was loaded to start it. */
  readonly source?: string
  readonly mix: MixFile
  /** The key of each `src` whose file has been kept. */
  readonly audio: Readonly<Record<string, string>>
  readonly takes: readonly SavedTake[]
}

/** Written once its file is whole, or for a take before it starts. */
export interface SavedAudio {
  readonly key: string
  readonly lastModified: number
  /** Only a hint at which files may be equal. */
  readonly fingerprint?: string
  /** A take: the file is interleaved 32-bit floats with no header, and so is good at any length. */
  readonly raw?: AudioFormat
  /** What the decoded copy holds, if there is one. It can always be made again. */
  readonly decoded?: PcmLayout
}

export function keysOf({ audio, takes }: SavedMix): string[] {
  return [...Object.values(audio), ...takes.map(({ key }) => key)]
}
