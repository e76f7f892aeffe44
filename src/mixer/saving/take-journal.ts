import { extendLastSegment } from '../../media/live/raw-take.ts'
import { holdLock } from '../../media/store/locks.ts'
import { addTakeClips, takeClips } from '../../mix/edits/input-edits.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import type { TakeJournal, TakeTrack } from '../recording/recorder.ts'
import type { AudioStorage } from './audio-storage.ts'
import type { OpenMix, SaveContext } from './open-mix.ts'
import { recordingLock, type SavedTake } from './storage-schema.ts'

/** Gives a take its files on the shelf, and keeps word of it in the saved mix until it has become clips. */
export async function startJournal(
  { database, audioStorage }: SaveContext,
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
      const path = await audioStorage.create(key)
      await database.putAudio({ key, lastModified: Date.now(), raw })
      return path
    }),
  )
  const unlocks = await Promise.all(keys.map((key) => holdLock(recordingLock(key))))
  const write = (own: readonly SavedTake[]): void => {
    open.takes = [...open.takes.filter(({ key }) => !keys.includes(key)), ...own]
    open.markDirty()
  }
  return {
    paths,
    saveSegments: (segments, lateFrames) =>
      write(tracks.map((track, index) => ({ ...track, key: keys[index]!, lateFrames, runs: segments }))),
    registerFiles(files: readonly Blob[]): void {
      for (const [index, file] of files.entries()) audioStorage.register(file, keys[index]!)
    },
    close(addedToMix: boolean): void {
      if (addedToMix) write([])
      for (const unlock of unlocks) unlock?.()
    },
  }
}

/** Puts into a mix the takes that never became clips, as far as they were recorded. Some may be `left` for later. */
export async function recoverTakes(
  audioStorage: AudioStorage,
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
    const { src, key, channel, lateFrames, runs: segments } = take
    const ended = owned && !held.some(({ name }) => name === recordingLock(key))
    const savedFile = ended ? await audioStorage.read(key, src) : undefined
    if (!savedFile) left.push(take)
    if (!savedFile?.frames) continue
    const { frames, file, record } = savedFile
    const clips = takeClips(
      src,
      { sampleRate: record.raw!.sampleRate, frames, segments: extendLastSegment(segments, frames) },
      lateFrames,
    )
    if (!clips.length) continue
    recovered = addTakeClips(recovered, channel, clips)
    files.push(file)
  }
  return { mix: recovered, files, left }
}
