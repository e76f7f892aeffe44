import { extendLastSegment } from '../../media/live/raw-take.ts'
import { holdLock } from '../../media/store/locks.ts'
import { addTakeClips, takeClips } from '../../mix/edits/input-edits.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import type { TakeJournal, TakeTrack } from '../recording/recorder.ts'
import type { AudioStorage } from './audio-storage.ts'
import type { OpenMix, SaveContext } from './open-mix.ts'
import { recordingLock, type SavedTake } from './storage-schema.ts'

/** Creates a take's files in storage, and records the take in the saved mix until it has been added as clips. */
export async function startJournal(
  { database, audioStorage }: SaveContext,
  open: OpenMix,
  keys: readonly string[],
  tracks: readonly TakeTrack[],
  sampleRate: number,
): Promise<TakeJournal> {
  // This throws, before any file is created, if a newer version of Gangway has upgraded the database.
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

/**
 * Adds interrupted takes to a mix as clips. Those that cannot be read yet, for example because another tab is still
 * recording them, are returned in `left`.
 */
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
