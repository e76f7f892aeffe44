import { LoudnessMeter } from '../../../worklets/dsp/loudness-meter.ts'
import { LAYOUTS, loudnessWeights } from '../../mix/layouts.ts'
import type { Plan } from '../../mix/plan.ts'
import type { SampleSource } from '../sample-source.ts'
import { renderMix } from './render-mix.ts'

const MAX_PASSES = 5
const CLOSE_ENOUGH_LU = 0.05

export interface Normalised {
  readonly makeUpDb: number
  readonly integratedLufs: number
  readonly truePeakDb: number
}

/**
 * Finds the gain that brings a plan to a loudness. The result is measured again, because loudness does not quite
 * follow gain: more of a quiet mix passes the −70 LUFS gate as it rises. `onChunk` is given the share of a pass.
 */
export async function normalise(
  plan: Plan,
  sources: ReadonlyMap<string, SampleSource>,
  targetLufs: number,
  onChunk: (pass: number, fraction: number) => Promise<void>,
): Promise<Normalised> {
  const weights = loudnessWeights(LAYOUTS[plan.earFilters ? 'stereo' : plan.layout])
  const figures = new Float64Array(5)
  for (let pass = 0, makeUpDb = 0; ; pass++) {
    const meter = new LoudnessMeter(plan.sampleRate, weights)
    for await (const { planes, frames, progress } of renderMix({ ...plan, makeUpDb }, sources)) {
      meter.process(planes, frames)
      await onChunk(pass, progress)
    }
    meter.finish()
    meter.read(figures, 0)
    const [, , integratedLufs = 0, , truePeakDb = 0] = figures
    if (!Number.isFinite(integratedLufs)) {
      throw new Error('The mix is too quiet or too short to have a loudness, so it cannot be normalised.')
    }
    const missLu = targetLufs - integratedLufs
    if (Math.abs(missLu) < CLOSE_ENOUGH_LU || pass + 1 === MAX_PASSES)
      return { makeUpDb, integratedLufs, truePeakDb }
    makeUpDb += missLu
  }
}
