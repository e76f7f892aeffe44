import { LAYOUTS } from '../../mix/layouts.ts'
import type { Mix } from '../../mix/mix.ts'
import { gainToDb } from '../../mix/scales/decibels.ts'
import { describeAdm } from '../adm/describe-adm.ts'
import type { SampleSource } from '../sample-source.ts'
import { WavEncoder } from '../wav/wav-writer.ts'
import { clippingWarning } from './clipping.ts'
import { planExport, withObjectTracks } from './export-plan.ts'
import type { ExportSettings } from './export-settings.ts'
import { normalise } from './normalise.ts'
import { outputsOf, renderMix } from './render-mix.ts'

export interface ExportJob {
  readonly mix: Mix
  readonly sampleRate: number
  readonly settings: ExportSettings
}

/** Takes the file in order, with the share of the work that is done; the bytes may be none. Throwing stops it. */
export type WriteBytes = (bytes: Uint8Array, progress: number) => Promise<void>

export interface ExportSummary {
  readonly seconds: number
  readonly channels: number
  readonly peakDb: number
  /** Only if it was normalised. */
  readonly loudness: { readonly integratedLufs: number; readonly truePeakDb: number } | undefined
  readonly warnings: readonly string[]
}

/** Of the progress. It mostly takes two passes; further ones share what is left. */
const MEASURING_SHARE = 0.6

export async function writeExport(
  { mix, sampleRate, settings }: ExportJob,
  sources: ReadonlyMap<string, SampleSource>,
  write: WriteBytes,
): Promise<ExportSummary> {
  const { bits = 24, adm: asAdm, lufs } = settings
  const heard = await planExport(mix, sampleRate, sources, settings)
  if (heard.frames === 0) throw new Error('There is nothing to export: the mix has no audio.')
  const measuring = (pass: number, fraction: number): Promise<void> =>
    write(new Uint8Array(0), MEASURING_SHARE * (1 - (1 - fraction / 2) / 2 ** pass))
  const loudness = lufs === undefined ? undefined : await normalise(heard, sources, lufs, measuring)
  const plan = { ...(asAdm ? withObjectTracks(heard) : heard), makeUpDb: loudness?.makeUpDb ?? 0 }
  const adm = asAdm ? describeAdm(plan, mix) : undefined

  const channels = outputsOf(plan)
  const channelMask = adm ? 0 : LAYOUTS[plan.earFilters ? 'stereo' : plan.layout].channelMask
  const encoder = new WavEncoder({ sampleRate, channels, frames: plan.frames, bits, channelMask, adm })
  const done = loudness ? MEASURING_SHARE : 0
  let peak = 0
  await write(encoder.header(), done)
  for await (const { planes, frames, progress } of renderMix(plan, sources)) {
    for (const plane of planes) peak = Math.max(peak, peakOf(plane, frames))
    await write(encoder.encode(planes, frames), Math.min(1, done + (1 - done) * progress))
  }
  await write(encoder.trailer(), 1)

  const peakDb = gainToDb(peak)
  const warnings = [
    ...(adm?.warnings ?? []),
    ...(peak > 1 ? [clippingWarning(peakDb, bits, loudness !== undefined)] : []),
  ]
  return { seconds: plan.frames / sampleRate, channels, peakDb, loudness, warnings }
}

function peakOf(samples: Float32Array, frames: number): number {
  let peak = 0
  for (let frame = 0; frame < frames; frame++) {
    const size = Math.abs(samples[frame]!)
    if (size > peak) peak = size
  }
  return peak
}
