import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import { BIT_DEPTHS, checkSettings, type ExportSettings } from '../media/export/export-settings.ts'
import { writeExport } from '../media/export/write-export.ts'
import type { SampleSource } from '../media/sample-source.ts'
import { LAYOUT_NAMES } from '../mix/layouts.ts'
import { DEFAULT_RATE, MIX_RATES } from '../mix/limits.ts'
import { sourcesOf } from '../mix/mix.ts'
import { clipFault, rateForFile } from '../mix/plan.ts'
import { parseNumber } from '../mix/scales/quantity.ts'
import { oneOf, readArguments, SWITCH, TEXT, UsageError } from './arguments.ts'
import { blame, type Inputs, readInputs } from './inputs.ts'
import { type OpenAudio, type OpenAudioOptions, openAudio, probeAudio } from './open-audio.ts'
import { refuseOverwriting, writeWhole } from './output-file.ts'

export async function render(args: readonly string[]): Promise<void> {
  const { flags, paths } = readArguments(args, {
    output: { ...TEXT, short: 'o' },
    bits: TEXT,
    rate: TEXT,
    layout: TEXT,
    binaural: SWITCH,
    adm: SWITCH,
    lufs: TEXT,
  })
  const { output } = flags
  if (!paths.length) throw new UsageError('Name a mix, or audio files, to render.')
  if (!output) throw new UsageError('Name the output with -o.')
  if (extname(output).toLowerCase() !== '.wav')
    throw new UsageError(`Cannot write ${output}: it must end in .wav.`)
  const settings = usable({
    bits: oneOf('bits', flags.bits ?? '24', BIT_DEPTHS),
    layout: flags.layout === undefined ? undefined : oneOf('layout', flags.layout, LAYOUT_NAMES),
    binaural: flags.binaural,
    adm: flags.adm,
    lufs: flags.lufs === undefined ? undefined : (parseNumber(flags.lufs, 'LUFS') ?? Number.NaN),
  })
  const askedRate = flags.rate === undefined ? undefined : oneOf('rate', flags.rate, MIX_RATES)

  const inputs = await readInputs(paths)
  await refuseOverwriting(output, [...paths, ...inputs.files.values()])
  const sampleRate = askedRate ?? inputs.mix.sampleRate ?? (await firstRate(inputs))
  const stop = stopOnSignal()
  const tempDir = await mkdtemp(join(tmpdir(), 'gangway-'))
  const opened = new Map<string, OpenAudio>()
  try {
    await openAll(inputs, { sampleRate, tempDir }, opened, stop)
    const sources = new Map<string, SampleSource>([...opened].map(([src, { source }]) => [src, source]))
    const { seconds, channels, peakDb, loudness, warnings } = await writeWhole(output, (append) => {
      const write = (bytes: Uint8Array, progress: number): Promise<void> => {
        stop.throwIfAborted()
        if (process.stderr.isTTY)
          process.stderr.write(progress < 1 ? `\r${Math.floor(progress * 100)}%` : '\r   \r')
        return append(bytes)
      }
      return writeExport({ mix: inputs.mix, sampleRate, settings }, sources, write)
    })
    const peak = Number.isFinite(peakDb) ? `peak ${peakDb.toFixed(1)} dBFS` : 'silent'
    console.error(
      `Wrote ${output}: ${seconds.toFixed(1)} s, ${channels} channels at ${sampleRate} Hz, ${peak}.`,
    )
    if (loudness)
      console.error(
        `It measures ${loudness.integratedLufs.toFixed(1)} LUFS and ${loudness.truePeakDb.toFixed(1)} dBTP.`,
      )
    for (const warning of warnings) console.error(`Warning: ${warning}`)
  } finally {
    await Promise.all([...opened.values()].map((audio) => audio.close()))
    await rm(tempDir, { recursive: true, force: true })
  }
}

function usable(settings: ExportSettings): ExportSettings {
  try {
    return checkSettings(settings)
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
}

function stopOnSignal(): AbortSignal {
  const controller = new AbortController()
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.once(name, () => controller.abort(new Error('Interrupted. Nothing was written.')))
  }
  return controller.signal
}

async function firstRate({ files }: Inputs): Promise<number> {
  const [first] = files.values()
  const format = first ? await probeAudio(first).catch(() => undefined) : undefined
  return format ? rateForFile(format.sampleRate) : DEFAULT_RATE
}

/** A mix with a part missing is a wrong mix, so any fault fails it; all of them are named at once. */
async function openAll(
  { mix, files }: Inputs,
  options: OpenAudioOptions,
  opened: Map<string, OpenAudio>,
  stop: AbortSignal,
): Promise<void> {
  const faults = new Set<string>()
  for (const src of sourcesOf(mix)) {
    stop.throwIfAborted()
    const path = files.get(src)
    try {
      if (!path) throw new Error(`${src}: The command line reads files, not URLs.`)
      opened.set(src, await openAudio(path, options).catch(blame(path)))
    } catch (error) {
      faults.add((error as Error).message)
    }
  }
  for (const clip of [...mix.channels.values()].flatMap(({ clips }) => clips)) {
    const fault = opened.has(clip.src) && clipFault(clip, opened.get(clip.src)!.source)
    if (fault) faults.add(`${clip.src}: ${fault}`)
  }
  if (faults.size) throw new Error([...faults].join('\n'))
}
