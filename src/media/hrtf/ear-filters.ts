import type { EarFilters } from '../../mix/plan/plan.ts'
import { LAYOUTS, type LayoutName, type Speaker } from '../../mix/spatial/layouts.ts'
import { Resampler } from '../resample/resampler.ts'
import kemar from './kemar.json' with { type: 'json' }

/** Downsampling cuts into the HRIRs' band, and the filter pre-rings for about this long before their onset. */
const LOW_RATE_LEAD_FRAMES = 24

const LEFT_HALF: Readonly<Record<string, { near: string; far: string }>> = kemar.speakers

/** The head is symmetric, so a speaker on the right is its mirror image with the ears exchanged. */
function responsesOf({ name, lfe, azimuthDeg }: Speaker): [left: string, right: string] {
  if (lfe) return [kemar.lfe, kemar.lfe]
  const pair = LEFT_HALF[name.replace('-', '+')]
  if (!pair) throw new Error(`There is no HRTF for speaker ${name}: use 7.1.4 or 22.2 for binaural.`)
  return azimuthDeg < 0 ? [pair.far, pair.near] : [pair.near, pair.far]
}

function atRate(responses: readonly string[], sampleRate: number): Float32Array[] {
  const step = kemar.sampleRate / sampleRate
  const lead = new Array<number>(step > 1 ? Math.round(LOW_RATE_LEAD_FRAMES * step) : 0).fill(0)
  // A higher sample rate has more taps, so each is scaled down to keep the same gain.
  const scale = step / kemar.fullScale
  const planes = responses.map((text) =>
    Float32Array.from([...lead, ...text.split(' ').map(Number)], (tap) => tap * scale),
  )
  const resampler = new Resampler(kemar.sampleRate, sampleRate, planes.length)
  const taps = planes.map((): number[] => [])
  for (const blocks of [resampler.push(planes), resampler.finish()]) {
    for (const block of blocks) for (const [index, plane] of block.entries()) taps[index]!.push(...plane)
  }
  return taps.map((each) => Float32Array.from(each))
}

/**
 * The KEMAR head-related impulse responses for the speakers of 7.1.4 or 22.2. `.tools/extract-hrtf.js` says how they
 * are made.
 */
export function earFilters(layout: LayoutName, sampleRate: number): EarFilters {
  const { speakers } = LAYOUTS[layout]
  const ears = atRate(speakers.flatMap(responsesOf), sampleRate)
  return speakers.map((_, speaker) => [ears[2 * speaker]!, ears[2 * speaker + 1]!])
}
