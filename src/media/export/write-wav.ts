import type { Plan } from '../../mix/plan.ts'
import { gainToDb } from '../../mix/scales/decibels.ts'
import type { SampleSource } from '../sample-source.ts'
import { type WavBits, WavEncoder } from '../wav/wav-writer.ts'
import { clippingWarning } from './clipping.ts'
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
  return { peakDb, warnings: peak > 1 ? [clippingWarning(peakDb, bits)] : [] }
}
