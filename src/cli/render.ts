import { extname } from 'node:path'
import { BIT_DEPTHS, checkSettings, type ExportSettings } from '../media/export/export-settings.ts'
import { writeExport } from '../media/export/write-export.ts'
import { LAYOUT_NAMES } from '../mix/layouts.ts'
import { MIX_RATES } from '../mix/limits.ts'
import { parseNumber } from '../mix/scales/quantity.ts'
import { oneOf, readArguments, SWITCH, TEXT, UsageError } from './arguments.ts'
import { readInputs } from './inputs.ts'
import { refuseOverwriting, writeWhole } from './output-file.ts'
import { rateOf, stopOnSignal, withSources } from './sources.ts'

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
  const sampleRate = askedRate ?? (await rateOf(inputs))
  const stop = stopOnSignal()
  const summary = await withSources(inputs, sampleRate, stop, (sources) =>
    writeWhole(output, (append) =>
      writeExport({ mix: inputs.mix, sampleRate, settings }, sources, (bytes, progress) => {
        stop.throwIfAborted()
        if (process.stderr.isTTY)
          process.stderr.write(progress < 1 ? `\r${Math.floor(progress * 100)}%` : '\r   \r')
        return append(bytes)
      }),
    ),
  )
  const { seconds, channels, peakDb, loudness, warnings } = summary
  const peak = Number.isFinite(peakDb) ? `peak ${peakDb.toFixed(1)} dBFS` : 'silent'
  const measured = loudness
    ? `, ${loudness.integratedLufs.toFixed(1)} LUFS, ${loudness.truePeakDb.toFixed(1)} dBTP`
    : ''
  console.error(
    `Wrote ${output}: ${seconds.toFixed(1)} s, ${channels} channels at ${sampleRate} Hz, ${peak}${measured}.`,
  )
  for (const warning of warnings) console.error(`Warning: ${warning}`)
}

function usable(settings: ExportSettings): ExportSettings {
  try {
    return checkSettings(settings)
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
}
