import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { SampleSource } from '../media/sample-source.ts'
import { DEFAULT_RATE } from '../mix/limits.ts'
import { sourcesOf } from '../mix/mix.ts'
import { padFault } from '../mix/pads.ts'
import { clipFault, rateForFile } from '../mix/plan.ts'
import { blame, type Inputs } from './inputs.ts'
import { type OpenAudio, openAudio, probeAudio } from './open-audio.ts'

export async function rateOf({ mix, files }: Inputs): Promise<number> {
  if (mix.sampleRate) return mix.sampleRate
  const [first] = files.values()
  const format = first ? await probeAudio(first).catch(() => undefined) : undefined
  return format ? rateForFile(format.sampleRate) : DEFAULT_RATE
}

export function stopOnSignal(): AbortSignal {
  const controller = new AbortController()
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(name, () => controller.abort(new Error('Interrupted. Nothing was written.')))
  }
  return controller.signal
}

/** Lends `use` a mix's audio. A mix with a part missing is a wrong mix, so any fault fails it; all are named at once. */
export async function withSources<T>(
  { mix, files }: Inputs,
  sampleRate: number,
  stop: AbortSignal,
  use: (sources: ReadonlyMap<string, SampleSource>) => Promise<T>,
): Promise<T> {
  const tempDir = await mkdtemp(join(tmpdir(), 'gangway-'))
  const opened = new Map<string, OpenAudio>()
  const faults = new Set<string>()
  try {
    for (const src of sourcesOf(mix)) {
      stop.throwIfAborted()
      const path = files.get(src)
      try {
        if (!path) throw new Error(`${src}: The command line reads files, not URLs.`)
        opened.set(src, await openAudio(path, { sampleRate, tempDir }).catch(blame(path)))
      } catch (error) {
        faults.add((error as Error).message)
      }
    }
    for (const clip of [...mix.channels.values()].flatMap(({ clips }) => clips)) {
      const fault = opened.has(clip.src) && clipFault(clip, opened.get(clip.src)!.source)
      if (fault) faults.add(`${clip.src}: ${fault}`)
    }
    for (const { src } of mix.pads.values()) {
      const fault = opened.has(src) && padFault(opened.get(src)!.source, sampleRate)
      if (fault) faults.add(`${src}: ${fault}`)
    }
    if (faults.size) throw new Error([...faults].join('\n'))
    return await use(new Map([...opened].map(([src, { source }]) => [src, source])))
  } finally {
    await Promise.all([...opened.values()].map((audio) => audio.close()))
    await rm(tempDir, { recursive: true, force: true })
  }
}
