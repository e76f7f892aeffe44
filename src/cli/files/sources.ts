import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { SampleSource } from '../../media/sample-source.ts'
import { sourceErrors } from '../../mix/edits/relink.ts'
import { DEFAULT_RATE } from '../../mix/limits.ts'
import { sourcesOf } from '../../mix/mix.ts'
import { isUrl } from '../../mix/naming.ts'
import { checkClipOverlap } from '../../mix/plan/clip-overlap.ts'
import { rateForFile } from '../../mix/plan/source-shape.ts'
import { rethrowWithPath, warn } from '../messages.ts'
import type { Inputs } from './inputs.ts'
import { type OpenAudio, type OpenAudioOptions, openAudio, probeAudio } from './open-audio.ts'
import { removeAtExit } from './remove-at-exit.ts'

interface SourceOptions extends Omit<OpenAudioOptions, 'tempDir'> {
  readonly stop: AbortSignal
}

/** The mix's stated sample rate, or else one chosen from its first file. */
export async function rateOf({ mix, files }: Inputs): Promise<number> {
  if (mix.sampleRate) return mix.sampleRate
  const [first] = files.values()
  const format = first ? await probeAudio(first.location).catch(() => undefined) : undefined
  return format ? rateForFile(format.sampleRate) : DEFAULT_RATE
}

/**
 * Opens all of a mix's audio, calls `use`, and closes it. A render with a source missing would be wrong, so any bad
 * source is an error. The error lists all of them.
 */
export async function withSources<T>(
  { mix, files }: Inputs,
  { sampleRate, stop, unpacker }: SourceOptions,
  use: (sources: ReadonlyMap<string, SampleSource>) => Promise<T>,
): Promise<T> {
  const tempDir = await mkdtemp(join(tmpdir(), 'gangway-'))
  removeAtExit(tempDir)
  const opened = new Map<string, OpenAudio>()
  const errors = new Set<string>()
  try {
    for (const src of sourcesOf(mix)) {
      stop.throwIfAborted()
      const file = files.get(src)
      try {
        if (!file)
          throw new Error(
            `${src}: ${isUrl(src) ? 'The command line reads files, not URLs.' : 'It is missing from the bundle.'}`,
          )
        const audio = await openAudio(file.location, { sampleRate, tempDir, unpacker }).catch(
          rethrowWithPath(file.label),
        )
        opened.set(src, audio)
        for (const warning of audio.notes.warnings ?? []) warn(file.label, warning)
      } catch (error) {
        errors.add((error as Error).message)
      }
    }
    for (const [src, reason] of sourceErrors(mix, sampleRate, (each) => opened.get(each)?.source))
      errors.add(`${src}: ${reason}`)
    if (errors.size) throw new Error([...errors].join('\n'))
    checkClipOverlap(mix, sampleRate, (src) => opened.get(src)?.source)
    return await use(new Map([...opened].map(([src, { source }]) => [src, source])))
  } finally {
    await Promise.all([...opened.values()].map((audio) => audio.close()))
    await rm(tempDir, { recursive: true, force: true })
  }
}
