import { LoudnessMeter } from '../../../worklets/dsp/loudness-meter.ts'
import type { Plan } from '../../mix/plan/plan.ts'
import { LAYOUTS, loudnessWeights } from '../../mix/spatial/layouts.ts'
import type { SampleSource } from '../sample-source.ts'
import { type FrameRange, renderRange } from './render-range.ts'

const MAX_PASSES = 10
const CLOSE_ENOUGH_LU = 0.05
/** The most gain to apply beyond what the target would need with no limiter. More would add only distortion. */
const MAX_DRIVE_DB = 24
/** The smallest secant slope, in LU per dB. It keeps a step finite where more gain no longer adds loudness. */
const MIN_SLOPE = 0.01

export interface Normalised {
  readonly makeUpDb: number
  readonly integratedLufs: number
  readonly truePeakDb: number
  readonly reached: boolean
}

/**
 * Finds the gain that brings a plan to the target loudness, or as near as possible. Loudness is not linear in gain: the
 * limiter removes more as gain rises, and more of a quiet mix passes the −70 LUFS gate. So it searches by the secant
 * method, rendering once for each step. `onChunk` gets the pass and the fraction of it that is done.
 */
export async function normalise(
  plan: Plan,
  sources: ReadonlyMap<string, SampleSource>,
  range: FrameRange,
  targetLufs: number,
  onChunk: (pass: number, fraction: number) => Promise<void>,
): Promise<Normalised> {
  const weights = loudnessWeights(LAYOUTS[plan.earFilters ? 'stereo' : plan.layout])
  const figures = new Float64Array(5)
  const tries: Normalised[] = []
  const errorLu = ({ integratedLufs }: Normalised): number => targetLufs - integratedLufs
  for (let makeUpDb = 0; tries.length < MAX_PASSES; ) {
    const meter = new LoudnessMeter(plan.sampleRate, weights)
    for await (const { planes, frames, progress } of renderRange({ ...plan, makeUpDb }, sources, range)) {
      meter.process(planes, frames)
      await onChunk(tries.length, progress)
    }
    meter.finish()
    meter.read(figures, 0)
    const [, , integratedLufs = 0, , truePeakDb = 0] = figures
    if (!Number.isFinite(integratedLufs)) break
    const reached = Math.abs(targetLufs - integratedLufs) < CLOSE_ENOUGH_LU
    const latest = { makeUpDb, integratedLufs, truePeakDb, reached }
    if (reached) return latest

    const last = tries.at(-1)
    tries.push(latest)
    const slope = last ? (integratedLufs - last.integratedLufs) / (makeUpDb - last.makeUpDb) : 1
    const maxDb = Math.max(0, errorLu(tries[0]!)) + MAX_DRIVE_DB
    // A step down is limited too: the limiter soon stops acting, so a flat secant would overshoot into silence.
    const minDb = makeUpDb - Math.abs(errorLu(latest)) - MAX_DRIVE_DB
    makeUpDb = Math.max(minDb, Math.min(maxDb, makeUpDb + errorLu(latest) / Math.max(MIN_SLOPE, slope)))
    if (makeUpDb === latest.makeUpDb) break
  }
  const [nearest] = tries.sort((a, b) => Math.abs(errorLu(a)) - Math.abs(errorLu(b)))
  if (!nearest)
    throw new Error('The mix is too quiet or too short to have a loudness, so it cannot be normalised.')
  return nearest
}
