import { existsSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { readDocument } from '../../media/import/file-role.ts'
import type { InputFile } from '../../media/import/input-file.ts'
import {
  folderOf,
  isAudio,
  type ScannedFile,
  scanInputs,
  shallowestMixes,
} from '../../media/import/scan-inputs.ts'
import { addFileChannels, channelLimitError, placeByStamps } from '../../mix/edits/file-channels.ts'
import { keyWarnings } from '../../mix/file/misspelt-keys.ts'
import { parseMixBytes } from '../../mix/file/mix-file.ts'
import { EMPTY_MIX, type Mix, sourcesOf } from '../../mix/mix.ts'
import { isUrl, newFileName } from '../../mix/naming.ts'
import { matchSources } from '../../mix/paths.ts'
import { UsageError } from '../arguments.ts'
import type { Interrupts } from '../interrupts.ts'
import { rethrowWithPath, warn } from '../messages.ts'
import { DiskFiles, type FileSlice } from './disk-files.ts'
import type { FileLocation } from './file-source.ts'
import { probeAudio } from './open-audio.ts'

interface SourceFile {
  /** The file's name in messages. */
  readonly label: string
  readonly location: FileLocation
}

/** The mix and audio files that the `MIX | FILES…` arguments resolve to. */
export interface Inputs {
  readonly mix: Mix
  /** Keyed by `src`. URLs, and files missing from a bundle, have no entry. */
  readonly files: ReadonlyMap<string, SourceFile>
  /** Every file on the disk that is, or holds, an input. */
  readonly paths: readonly string[]
}

interface InputOptions {
  readonly stamps?: boolean
  readonly interrupts: Interrupts
}

async function sourceFile(file: InputFile<FileSlice>, signal: AbortSignal): Promise<SourceFile> {
  const slice = await file.open({ signal }).catch(rethrowWithPath(file.path))
  return { label: file.path, location: slice.start ? slice : slice.path }
}

/**
 * Finds a source relative to its mix file. Tries both NFC and NFD, as a mix from macOS may encode accents differently.
 */
function onDisk(mixPath: string, src: string): SourceFile {
  const spellings = [src, src.normalize('NFC'), src.normalize('NFD')]
  const paths = spellings.map((each) => resolve(dirname(mixPath), each.replaceAll('\\', '/')))
  const path = paths.find((each) => existsSync(each)) ?? paths[0]!
  return { label: path, location: path }
}

/** Reads a mix and locates its audio. A mix inside a zip can refer only to files in that zip. */
async function readMixFile(
  disk: DiskFiles,
  file: ScannedFile<FileSlice>,
  siblings: readonly ScannedFile<FileSlice>[],
  interrupts: Interrupts,
): Promise<Inputs> {
  const bytes = await readDocument(disk, file).catch(rethrowWithPath(file.path))
  const mix = await interrupts.whileBlocked(async () => {
    const parsed = await parseMixBytes(bytes).catch(rethrowWithPath(file.path))
    for (const warning of keyWarnings(parsed)) warn(file.path, warning)
    return parsed
  })
  const files = new Map<string, SourceFile>()
  if (file.checksum === undefined) {
    for (const src of sourcesOf(mix)) if (!isUrl(src)) files.set(src, onDisk(file.path, src))
    return { mix, files, paths: [file.path, ...[...files.values()].map(({ label }) => label)] }
  }
  for (const [src, entry] of matchSources(sourcesOf(mix), siblings, folderOf(file)))
    files.set(src, await sourceFile(entry, interrupts.signal))
  return { mix, files, paths: disk.seen }
}

async function arrangeAudio(
  audio: readonly ScannedFile<FileSlice>[],
  { stamps, interrupts: { signal: stop } }: InputOptions,
): Promise<Omit<Inputs, 'paths'>> {
  const checkChannelLimit = (counted: Parameters<typeof channelLimitError>[1]): void => {
    const limitError = channelLimitError(EMPTY_MIX, counted)
    if (limitError) throw new Error(limitError)
  }
  // Checked first by file count, before anything is unpacked, and again below by the channel counts in the headers.
  checkChannelLimit(audio.filter(({ role }) => role === 'audio').map(({ path }) => ({ path, channels: 1 })))
  const files = new Map<string, SourceFile>()
  const stampOf = new Map<string, number | undefined>()
  const newFiles = []
  for (const file of audio) {
    stop.throwIfAborted()
    const src = newFileName(file.innerPath ?? basename(file.path), files)
    const input = await sourceFile(file, stop)
    // The browser may be able to read a file that fails here, so the error is left to whatever opens it later.
    const shape = await probeAudio(input.location, { findWidest: true }).catch(() => undefined)
    files.set(src, input)
    stampOf.set(src, shape?.notes.stampSeconds)
    newFiles.push({ channels: 2, ...shape, path: file.path, src })
  }
  checkChannelLimit(newFiles)
  const mix = addFileChannels(EMPTY_MIX, newFiles)
  if (stamps)
    for (const [src, { label }] of files)
      if (stampOf.get(src) === undefined) warn(label, 'It has no time stamp, so it starts at 0.')
  return { mix: stamps ? placeByStamps(mix, ({ src }) => stampOf.get(src)) : mix, files }
}

/** Resolves the `MIX | FILES…` arguments. Audio files are arranged into a new mix. */
export async function readInputs(paths: readonly string[], options: InputOptions): Promise<Inputs> {
  const disk = new DiskFiles()
  const given = []
  for (const path of paths) given.push(await disk.scanInputAt(path).catch(rethrowWithPath(path)))
  const { files, failed, warnings } = await scanInputs(disk, given, options.interrupts.signal)
  if (failed.length) throw new Error(failed.map(({ name, reason }) => `${name}: ${reason}`).join('\n'))
  for (const { name, reason } of warnings) warn(name, reason)

  // Other JSON is read as a mix too, so that a broken mix file gets the mix parser's error message.
  const mixes = [...files.filter(({ role }) => role === 'document'), ...shallowestMixes(files)]
  const [mix] = mixes
  if (!mix) {
    if (!files.some(isAudio)) throw new Error('None of these is an audio file.')
    return { ...(await arrangeAudio(files.filter(isAudio), options)), paths: disk.seen }
  }
  if (paths.length > 1) throw new UsageError(`${mix.path} is a mix: give one mix, or audio files, not both.`)
  if (mixes.length > 1)
    throw new UsageError(
      `${paths[0]} holds several mixes: ${mixes.map(({ innerPath }) => innerPath).join(', ')}. Give one.`,
    )
  if (options.stamps) throw new UsageError('--stamps is for audio files. A mix has its own times.')
  return readMixFile(disk, mix, files, options.interrupts)
}
