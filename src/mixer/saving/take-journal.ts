import { extendLastRun } from '../../media/live/raw-take.ts'
import { holdLock } from '../../media/store/locks.ts'
import { addTakeClips, takeClips } from '../../mix/edits/input-edits.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import type { TakeJournal, TakeTrack } from '../recording/recorder.ts'
import type { AudioShelf } from './audio-shelf.ts'
import { recordingLock, type SavedTake } from './layout.ts'
import type { Keeping, OpenMix } from './open-mix.ts'

/** Gives a take its files on the shelf, and keeps word of it in the saved mix until it has become clips. */
export async function startJournal(
  { database, shelf }: Keeping,
  open: OpenMix,
  keys: readonly string[],
  tracks: readonly TakeTrack[],
  sampleRate: number,
): Promise<TakeJournal> {
  // Fails, before any file is made, if the storage is a later version's.
  await database.allAudio()
  const paths = await Promise.all(
    keys.map(async (key, index) => {
      const raw = { sampleRate, channels: tracks[index]!.channel.input!.length }
      const path = await shelf.create(key)
      await database.putAudio({ key, lastModified: Date.now(), raw })
      return path
    }),
  )
  const unlocks = await Promise.all(keys.map((key) => holdLock(recordingLock(key))))
  const write = (own: readonly SavedTake[]): void => {
    open.takes = [...open.takes.filter(({ key }) => !keys.includes(key)), ...own]
    open.touch()
  }
  return {
    paths,
    note: (runs, lateFrames) =>
      write(tracks.map((track, index) => ({ ...track, key: keys[index]!, lateFrames, runs }))),
    label(files: readonly Blob[]): void {
      for (const [index, file] of files.entries()) shelf.label(file, keys[index]!)
    },
    close(landed: boolean): void {
      if (landed) write([])
      for (const unlock of unlocks) unlock?.()
    },
  }
}

/** Puts into a mix the takes that never became clips, as far as they were recorded. Some may be `left` for later. */
export async function recoverTakes(
  shelf: AudioShelf,
  mix: Mix,
  takes: readonly SavedTake[],
  owned: boolean,
): Promise<{ mix: Mix; files: File[]; left: SavedTake[] }> {
  const { held = [] } = await navigator.locks.query()
  const present = new Set(sourcesOf(mix))
  const files: File[] = []
  const left: SavedTake[] = []
  let recovered = mix
  for (const take of takes.filter(({ src }) => !present.has(src))) {
    const { src, key, channel, lateFrames, runs } = take
    const ended = owned && !held.some(({ name }) => name === recordingLock(key))
    const kept = ended ? await shelf.read(key, src) : undefined
    if (!kept) left.push(take)
    if (!kept?.frames) continue
    const { frames, file, record } = kept
    const clips = takeClips(
      src,
      { sampleRate: record.raw!.sampleRate, frames, runs: extendLastRun(runs, frames) },
      lateFrames,
    )
    if (!clips.length) continue
    recovered = addTakeClips(recovered, channel, clips)
    files.push(file)
  }
  return { mix: recovered, files, left }
}
