import type { Plan } from '../../mix/plan.ts'
import { gainToDb } from '../../mix/scales/decibels.ts'
import type { SampleSource } from '../sample-source.ts'
import { type WavBits, WavEncoder } from '../wav/wav-writer.ts'
import { renderMix } from './render-mix.ts'

export interface WavJob {
  readonly plan: Plan
  readonly sources: ReadonlyMap<string, SampleSource>
  readonly bits: WavBits
  /** Takes the file in order, with the share of it that is done. Throwing stops the export. */
  readonly write: (bytes: Uint8Array, progress: number) => Promise<void>
}

export interface ExportSummary {
  readonly peakDb: number
  readonly warnings: readonly string[]
}

export async function writeWav({ plan, sources, bits, write }: WavJob): Promise<ExportSummary> {
  if (plan.frames === 0) throw new Error('There is nothing to export: the mix has no audio.')
  let encoder: WavEncoder | undefined
  let done = 0
  let peak = 0
  for await (const chunk of renderMix(plan, sources)) {
    if (!encoder) {
      encoder = new WavEncoder({
        sampleRate: plan.sampleRate,
        channels: chunk.planes.length,
        frames: plan.frames,
        bits,
      })
      await write(encoder.header(), 0)
    }
    done += chunk.frames
    peak = Math.max(peak, chunk.peak)
    await write(encoder.encode(chunk.planes, chunk.frames), done / plan.frames)
  }
  await write(encoder!.trailer(), 1)
  const peakDb = gainToDb(peak)
  return { peakDb, warnings: peak > 1 ? [overWarning(peakDb, bits)] : [] }
}

function overWarning(peakDb: number, bits: WavBits): string {
  // Rounded up, so that following the advice is always enough.
  const over = `${(Math.ceil(peakDb * 10 - 1e-4) / 10 || 0.1).toFixed(1)} dB`
  return bits === '32f'
    ? `The mix peaks ${over} over full scale. The float file keeps those peaks, but players will clip them.`
    : `The mix clips by ${over}. Lower the master by ${over}, or export as 32-bit float.`
}
