import { extname } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { ENCODERS, type Encoders } from '../../media/encode/encoders.ts'
import { FORMAT_NAMES, FORMATS } from '../../media/encode/formats.ts'
import { BIT_DEPTHS, checkSettings, type ExportSettings } from '../../media/export/export-settings.ts'
import { stemFileName, stemsOf } from '../../media/export/stems.ts'
import { type ExportSummary, writeExport } from '../../media/export/write-export.ts'
import { PcmUnpacker } from '../../media/pcm-unpacker.ts'
import { MIX_RATES } from '../../mix/limits.ts'
import { withoutPads } from '../../mix/mix.ts'
import { parseNumber } from '../../mix/scales/quantity.ts'
import { LAYOUT_NAMES } from '../../mix/spatial/layouts.ts'
import { oneOf, readArguments, SWITCH, TEXT, UsageError } from '../arguments.ts'
import { openFfmpegOpus } from '../files/ffmpeg-opus.ts'
import { readInputs } from '../files/inputs.ts'
import { checkFreeSpace, refuseOverwriting, writeAtomically } from '../files/output-file.ts'
import { rateOf, withSources } from '../files/sources.ts'
import { Interrupts } from '../interrupts.ts'

/** `gangway render`: mixes a mix file, or audio files, down to an output file. */
export async function render(args: readonly string[]): Promise<void> {
  const { flags, paths } = readArguments(args, {
    output: { ...TEXT, short: 'o' },
    bits: TEXT,
    kbps: TEXT,
    rate: TEXT,
    layout: TEXT,
    binaural: SWITCH,
    adm: SWITCH,
    stems: SWITCH,
    stamps: SWITCH,
    lufs: TEXT,
    from: TEXT,
    to: TEXT,
  })
  const { output } = flags
  if (!paths.length) throw new UsageError('Name a mix, or audio files, to render.')
  if (!output) throw new UsageError('Name the output with -o.')
  const format = FORMAT_NAMES.find((name) => extname(output).toLowerCase() === `.${name}`)
  if (!format)
    throw new UsageError(`Cannot write ${output}: it must end in one of .${FORMAT_NAMES.join(', .')}.`)
  const settings = checkFlags({
    format,
    bits: flags.bits === undefined ? undefined : oneOf('bits', flags.bits, BIT_DEPTHS),
    kbps: numberOf('kbps', flags.kbps, 'kbps'),
    layout: flags.layout === undefined ? undefined : oneOf('layout', flags.layout, LAYOUT_NAMES),
    binaural: flags.binaural,
    adm: flags.adm,
    stems: flags.stems,
    lufs: numberOf('lufs', flags.lufs, 'LUFS'),
    from: numberOf('from', flags.from, 's'),
    to: numberOf('to', flags.to, 's'),
  })
  const askedRate = flags.rate === undefined ? undefined : oneOf('rate', flags.rate, MIX_RATES)
  const { label, rateFor } = FORMATS[format]
  if (askedRate && rateFor(askedRate) !== askedRate) {
    throw new UsageError(
      `${label} cannot hold ${askedRate} Hz. Leave out --rate, or give ${rateFor(askedRate)}.`,
    )
  }

  const interrupts = new Interrupts()
  const stop = interrupts.signal
  const inputs = await readInputs(paths, { stamps: flags.stamps, interrupts })
  const { mix } = inputs
  const outputs = settings.stems ? stemsOf(mix).map((stem) => stemFileName(output, stem)) : [output]
  await refuseOverwriting(outputs, inputs.paths)
  const sampleRate = askedRate ?? (await rateOf(inputs))
  const options = { sampleRate, stop, unpacker: new PcmUnpacker() }
  const summary = await withSources({ ...inputs, mix: withoutPads(mix) }, options, (sources) =>
    writeAtomically(outputs, (append) => {
      const write = async (bytes: Uint8Array, progress: number, file: number): Promise<void> => {
        // Silence before --from, or while --lufs measures, is neither read nor written, so nothing else lets a signal in.
        await setImmediate()
        stop.throwIfAborted()
        if (process.stderr.isTTY && file === 0)
          process.stderr.write(progress < 1 ? `\r${Math.floor(progress * 100)}%` : '\r   \r')
        return append(bytes, file)
      }
      return writeExport({ mix, sampleRate, settings }, sources, write, encodersFor(outputs))
    }),
  )
  report(outputs, summary)
}

function encodersFor(outputs: readonly string[]): Encoders {
  return {
    ...ENCODERS,
    opus: openFfmpegOpus,
    // Only a WAV's size is known beforehand.
    async wav(spec) {
      const sampleBytes = Number.parseInt(String(spec.bits), 10) / 8
      await checkFreeSpace(outputs[0]!, outputs.length * spec.frames * spec.channels * sampleBytes)
      return ENCODERS.wav(spec)
    },
  }
}

function report(outputs: readonly string[], summary: ExportSummary): void {
  const { seconds, channels, sampleRate, peakDb, loudness, warnings } = summary
  const peak = Number.isFinite(peakDb) ? `peak ${peakDb.toFixed(1)} dBFS` : 'silent'
  const measured = loudness
    ? `, ${loudness.integratedLufs.toFixed(1)} LUFS, ${loudness.truePeakDb.toFixed(1)} dBTP`
    : ''
  console.error(
    `Wrote ${outputs.join(', ')}: ${seconds.toFixed(1)} s, ${channels} channels at ${sampleRate} Hz, ${peak}${measured}.`,
  )
  for (const warning of warnings) console.error(`Warning: ${warning}`)
}

function numberOf(flag: string, text: string | undefined, unit: string): number | undefined {
  if (text === undefined) return undefined
  const value = parseNumber(text, unit)
  if (value === undefined) throw new UsageError(`--${flag} must be a number, not "${text}".`)
  return value
}

function checkFlags(settings: ExportSettings): ExportSettings {
  try {
    return checkSettings(settings)
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
}
