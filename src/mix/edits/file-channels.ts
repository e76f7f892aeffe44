import { MAX_CHANNELS, MAX_SECONDS } from '../limits.ts'
import type { Clip, Mix } from '../mix.ts'
import { fileNameOf } from '../naming.ts'
import { normalisePath } from '../paths.ts'
import { addFile, type FileShape } from './channel-edits.ts'
import { mapClips } from './clip-edits.ts'

/** A file that is to become channels. */
interface NewFile extends FileShape {
  /** Where it was found, which tells the pairs of one folder from those of another. */
  readonly path: string
}

/** `Piano.L.wav`, `Piano_R.wav`, or `Piano.L` with no extension. */
const SIDE = /^(.*[^\\/])[._]([LR])(\.[a-z0-9]{2,5})?$/is

const DAY_SECONDS = 24 * 3600

/** Each file alone, or as the left and right of a pair, which stands where the first of its two did. */
function paired<T extends NewFile>(files: readonly T[]): [file: T, right?: T][] {
  const groups: [T, T?][] = []
  const waiting = new Map<string, [T, T?]>()
  for (const file of files) {
    const [, stem, side, extension = ''] = (file.channels === 1 && SIDE.exec(normalisePath(file.path))) || []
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

/** The error to show if these files would make too many channels. It needs only their headers, so nothing is decoded in vain. */
export function channelLimitError(mix: Mix, files: readonly NewFile[]): string | undefined {
  const total = paired(files).reduce(
    (sum, [{ channels }]) => sum + (channels > 2 ? channels : 1),
    mix.channels.size,
  )
  if (total <= MAX_CHANNELS) return undefined
  return `A mix holds at most ${MAX_CHANNELS} channels, and this would make ${total}. Nothing was added.`
}

/** Adds the files' channels in order: the same mix in a browser and on the command line. */
export function addFileChannels(mix: Mix, files: readonly (NewFile & { readonly src: string })[]): Mix {
  return paired(files).reduce((sum, [file, right]) => {
    if (!right) return addFile(sum, file.src, file)
    return addFile(
      sum,
      file.src,
      { channels: 2 },
      { right: right.src, name: SIDE.exec(fileNameOf(file.path))![1]! },
    )
  }, mix)
}

/** The time of day at which the recordings begin: after the longest pause, so that they may run past midnight. */
function earliestTimeOfDay(times: readonly number[]): number {
  const sorted = times.toSorted((a, b) => a - b)
  const pauses = sorted.map((time, index) => time - (sorted[index - 1] ?? sorted.at(-1)! - DAY_SECONDS))
  return sorted[pauses.indexOf(pauses.reduce((a, b) => Math.max(a, b), 0))]!
}

/** Moves each clip that has a stamp to its time, with the earliest at the start. The same mix if none moves. */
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
    // To the nanosecond, which keeps the subtraction's noise out of the mix file.
    const at = Math.min(MAX_SECONDS, Number((time - first + (time < first ? DAY_SECONDS : 0)).toFixed(9)))
    return at === (clip.at ?? 0) ? clip : { ...clip, at }
  }
  return mapClips(mix, placed)
}
