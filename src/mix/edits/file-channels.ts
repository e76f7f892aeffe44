import { MAX_CHANNELS, MAX_SECONDS } from '../limits.ts'
import type { Clip, Mix } from '../mix.ts'
import { fileNameOf } from '../naming.ts'
import { normalisePath } from '../paths.ts'
import { addFile, addTracks, type FileShape } from './channel-edits.ts'
import { mapClips } from './map-clips.ts'

/** A file that is to become channels. */
interface NewFile extends FileShape {
  /** Its path, so that left and right files are paired only within one folder. */
  readonly path: string
}

/** `Piano.L.wav`, `Piano_R.wav`, or `Piano.L` with no extension. */
const SIDE = /^(.*[^\\/])[._]([LR])(\.[a-z0-9]{2,5})?$/is

const DAY_SECONDS = 24 * 3600

/**
 * Groups mono files named as left and right into pairs. A pair takes the position of whichever of its files came first.
 */
function paired<T extends NewFile>(files: readonly T[]): [file: T, right?: T][] {
  const groups: [T, T?][] = []
  const waiting = new Map<string, [T, T?]>()
  for (const file of files) {
    const [, stem, side, extension = ''] =
      (file.channels === 1 && !file.tracks && SIDE.exec(normalisePath(file.path))) || []
    const otherKey = `${side === 'l' ? 'r' : 'l'} ${stem}${extension}`
    const other = side && waiting.get(otherKey)
    if (other) {
      other.splice(side === 'l' ? 0 : 1, 0, file)
      waiting.delete(otherKey)
    } else {
      groups.push([file])
      if (side) waiting.set(`${side} ${stem}${extension}`, groups.at(-1)!)
    }
  }
  return groups
}

/**
 * The error to show if these files would exceed the channel limit. It needs only their headers, so it can run before
 * decoding.
 */
export function channelLimitError(mix: Mix, files: readonly NewFile[]): string | undefined {
  const total = paired(files)
    .flatMap(([file]): readonly FileShape[] => file.tracks ?? [file])
    .reduce((sum, { channels }) => sum + (channels === 2 ? 1 : channels), mix.channels.size)
  if (total <= MAX_CHANNELS) return undefined
  return `A mix holds at most ${MAX_CHANNELS} channels, and this would make ${total}. Nothing was added.`
}

/**
 * Adds channels for these files, in order. The browser and the command line both use it, so they build the same mix.
 */
export function addFileChannels(mix: Mix, files: readonly (NewFile & { readonly src: string })[]): Mix {
  return paired(files).reduce((sum, [file, right]) => {
    if (file.tracks) return addTracks(sum, file.src, file.tracks)
    if (!right) return addFile(sum, file.src, file)
    return addFile(
      sum,
      file.src,
      { channels: 2 },
      { right: right.src, name: SIDE.exec(fileNameOf(file.path))![1]! },
    )
  }, mix)
}

/**
 * The time of day at which the recordings begin. It is the one after the longest gap, so a session may cross midnight.
 */
function earliestTimeOfDay(times: readonly number[]): number {
  const sorted = times.toSorted((a, b) => a - b)
  const pauses = sorted.map((time, index) => time - (sorted[index - 1] ?? sorted.at(-1)! - DAY_SECONDS))
  return sorted[pauses.indexOf(pauses.reduce((a, b) => Math.max(a, b), 0))]!
}

/**
 * Moves each clip that has a BWF time stamp to that time, with the earliest at zero. Returns the same mix if none
 * moves.
 */
export function placeByStamps(mix: Mix, stampOf: (clip: Clip) => number | undefined): Mix {
  const channels = [...mix.channels.values()]
  const times = new Map<Clip, number>()
  for (const clip of channels.flatMap(({ clips }) => clips)) {
    const stampSeconds = stampOf(clip)
    if (stampSeconds !== undefined) times.set(clip, (stampSeconds + (clip.from ?? 0)) % DAY_SECONDS)
  }
  const first = earliestTimeOfDay([...times.values()])
  const placed = (clip: Clip): Clip => {
    const time = times.get(clip)
    if (time === undefined) return clip
    // Rounded to a nanosecond, to keep floating-point error out of the mix file.
    const at = Math.min(MAX_SECONDS, Number((time - first + (time < first ? DAY_SECONDS : 0)).toFixed(9)))
    return at === (clip.at ?? 0) ? clip : { ...clip, at }
  }
  return mapClips(mix, placed)
}
