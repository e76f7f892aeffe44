import { layoutOf, type Mix } from '../../mix/mix.ts'
import { checkClipOverlap } from '../../mix/plan/clip-overlap.ts'
import { gainToDb } from '../../mix/scales/decibels.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import { type AdmDescription, describeAdm } from '../adm/describe-adm.ts'
import { ENCODERS, type Encoders } from '../encode/encoders.ts'
import type { EncodedBytes, FileEncoder, FileSpec } from '../encode/file-encoder.ts'
import { FORMATS } from '../encode/formats.ts'
import { peakOf } from '../peak.ts'
import { Resampler } from '../resample/resampler.ts'
import type { SampleSource } from '../sample-source.ts'
import { clippingWarning } from './clipping.ts'
import { isLimited, planExport, withObjectTracks, withoutLimiter } from './export-plan.ts'
import { type ExportSettings, layoutError } from './export-settings.ts'
import { type Normalised, normalise } from './normalise.ts'
import { outputsOf, type RenderedChunk } from './render-mix.ts'
import { rangeOf, renderRange } from './render-range.ts'
import { stemsOf, withStemTracks } from './stems.ts'

export interface ExportJob {
  readonly mix: Mix
  readonly sampleRate: number
  readonly settings: ExportSettings
}

/**
 * Receives each file's bytes in order, with the fraction of the export that is done. `bytes` may be empty. `file` is 0,
 * or a stem's index in `stemsOf`. Throwing cancels the export.
 */
export type WriteBytes = (bytes: Uint8Array, progress: number, file: number) => Promise<void>

export interface ExportSummary {
  readonly seconds: number
  /** The channel count of each file. */
  readonly channels: number
  readonly sampleRate: number
  /** Measured before any lossy coding. */
  readonly peakDb: number
  /** Present only if the export was normalised. For stems, it is the loudness of their sum. */
  readonly loudness: { readonly integratedLufs: number; readonly truePeakDb: number } | undefined
  readonly warnings: readonly string[]
}

/**
 * The part of the progress bar for measuring loudness. That usually takes two passes; further ones share what is left.
 */
const MEASURING_FRACTION = 0.6

/** Renders and encodes a mix, in the browser's export worker or on the command line. */
export async function writeExport(
  { mix, sampleRate, settings }: ExportJob,
  sources: ReadonlyMap<string, SampleSource>,
  write: WriteBytes,
  encoders: Encoders = ENCODERS,
): Promise<ExportSummary> {
  const { format = 'wav', bits = 24, kbps = FORMATS[format].defaultKbps, lufs } = settings
  const layout = settings.binaural ? 'stereo' : (settings.layout ?? layoutOf(mix))
  const error = layoutError(format, layout)
  if (error) throw new Error(error)
  checkClipOverlap(mix, sampleRate, (src) => sources.get(src))
  // The master limiter acts on the summed mix, so it cannot apply to stems or ADM objects.
  const skipsLimiter = settings.stems || settings.adm
  const mixPlan = await planExport(skipsLimiter ? withoutLimiter(mix) : mix, sampleRate, sources, settings)
  const range = rangeOf(mixPlan, settings)
  const stems = settings.stems ? stemsOf(mix) : undefined
  const plan = stems ? withStemTracks(mixPlan, stems) : settings.adm ? withObjectTracks(mixPlan) : mixPlan
  const adm = settings.adm ? await withXml(describeAdm(plan, mix, range), write) : undefined
  const fileRate = FORMATS[format].rateFor(sampleRate)
  const spec: FileSpec = {
    sampleRate: fileRate,
    channels: outputsOf(adm ? plan : mixPlan),
    channelMask: adm ? 0 : LAYOUTS[layout].channelMask,
    frames: Math.round((range.frames * fileRate) / sampleRate),
    startFrame: range.startFrame,
    bits,
    kbps,
    adm,
  }
  if (!spec.frames) throw new Error('There is nothing to export: the range is shorter than a sample.')

  const files: FileEncoder[] = []
  try {
    // Opened first, so that a missing encoder is found before the long work.
    while (files.length < (stems?.length ?? 1)) files.push(await encoders[format](spec))
    const measuring = (pass: number, fraction: number): Promise<void> =>
      write(new Uint8Array(0), MEASURING_FRACTION * (1 - (1 - fraction / 2) / 2 ** pass), 0)
    const loudness =
      lufs === undefined ? undefined : await normalise(mixPlan, sources, range, lufs, measuring)
    const normalisedPlan = { ...plan, makeUpDb: loudness?.makeUpDb ?? 0 }
    const done = loudness ? MEASURING_FRACTION : 0
    const peakDb = await encodeFiles(
      renderRange(normalisedPlan, sources, range, stems && mixPlan.earFilters),
      new Resampler(sampleRate, fileRate, files.length * spec.channels),
      files,
      (bytes, progress, file) => write(bytes, Math.min(1, done + (1 - done) * progress), file),
    )
    const warnings = [
      ...(skipsLimiter && isLimited(mix) ? [limiterWarning(settings)] : []),
      ...(adm?.warnings ?? []),
      ...(loudness?.reached === false
        ? [missedWarning(loudness, lufs!, !skipsLimiter && isLimited(mix))]
        : []),
      ...(peakDb > 0 ? [clippingWarning(peakDb, settings)] : []),
    ]
    const { channels, frames } = spec
    return { seconds: frames / fileRate, channels, sampleRate: fileRate, peakDb, loudness, warnings }
  } catch (cause) {
    // A browser limits the number of WebAssembly memories, and each MP3 encoder and binaural convolver has one.
    if (!stems || !/out of memory|could not allocate/i.test(String(cause))) throw cause
    const advice = 'Group channels into buses, or export them for speakers as WAV or FLAC.'
    throw new Error(`There is not enough memory for ${stems.length} such stems at once. ${advice}`, { cause })
  } finally {
    for (const file of files) file.close?.()
  }
}

/** The XML of a long mix takes many seconds to make, so `write` is given the chance to cancel between its parts. */
async function withXml(adm: ReturnType<typeof describeAdm>, write: WriteBytes): Promise<AdmDescription> {
  const axml: Uint8Array[] = []
  for (const part of adm.axml) {
    if (axml.push(part) > 1) await write(new Uint8Array(0), 0, 0)
  }
  return { ...adm, axml }
}

/** Divides the rendered planes equally among the files, and encodes them. Returns their peak in dBFS. */
async function encodeFiles(
  chunks: AsyncIterable<RenderedChunk>,
  resampler: Resampler,
  files: readonly FileEncoder[],
  write: WriteBytes,
): Promise<number> {
  let peak = 0
  const held = files.map((): Uint8Array[] => [])
  const hold = async (next: (encoder: FileEncoder, file: number) => EncodedBytes): Promise<void> => {
    for (const [file, encoder] of files.entries()) held[file]!.push(...(await next(encoder, file)))
  }
  const encode = async (blocks: Iterable<readonly Float32Array[]>): Promise<void> => {
    for (const planes of blocks) {
      if (!planes[0]!.length) continue
      const channels = planes.length / files.length
      for (const plane of planes) peak = Math.max(peak, peakOf(plane))
      await hold((encoder, file) => encoder.encode(planes.slice(file * channels, (file + 1) * channels)))
    }
  }
  const flush = async (progress: number): Promise<void> => {
    for (const [file, parts] of held.entries()) await write(joined(parts.splice(0)), progress, file)
  }
  for await (const { planes, progress } of chunks) {
    await encode(resampler.push(planes))
    await flush(progress)
  }
  await encode(resampler.finish())
  await hold((encoder) => encoder.finish())
  await flush(1)
  return gainToDb(peak)
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0))
  let at = 0
  for (const part of parts) {
    bytes.set(part, at)
    at += part.length
  }
  return bytes
}

function limiterWarning({ stems }: ExportSettings): string {
  return stems
    ? 'The master limiter does not run on stems, so they add up to the mix as it is before the limiter.'
    : 'ADM cannot carry the master limiter, so the file holds the mix as it is before the limiter.'
}

function missedWarning(
  { integratedLufs, makeUpDb }: Normalised,
  targetLufs: number,
  limited: boolean,
): string {
  const missed = `The mix could not be brought to ${formatSigned(targetLufs, 1)} LUFS: it measures ${formatSigned(integratedLufs, 1)}`
  return limited && integratedLufs < targetLufs
    ? `${missed} with ${makeUpDb.toFixed(1)} dB of gain into the limiter. Lower the target, or raise the ceiling.`
    : `${missed}.`
}
