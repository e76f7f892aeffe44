import type { Address, NameOf, StripPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import { BANDS } from '../../mix/parameters/processing-parameters.ts'
import { eqResponseDb } from '../../mix/responses/eq-response.ts'
import type { Scale } from '../../mix/scales/scale.ts'
import { logScale } from '../../mix/scales/tapers.ts'
import { useValues } from '../use-parameter.ts'

export type Filter = Parameters<typeof eqResponseDb>[0]

export interface EqBand extends Filter {
  /** What its addresses begin with, after the owner: `hp`, or `eq/1` to `eq/4`. */
  readonly path: 'hp' | `eq/${(typeof BANDS)[number]}`
  /** False while it is switched off or bypassed. */
  readonly on: boolean
}

/** A little wider than the bands' range, so that a handle at either end is not cut off. */
export const FREQUENCY_AXIS: Scale = logScale(17, 22_000)

const SETTINGS = ['type', 'freq', 'gain', 'q'] as const
const NAMES: readonly NameOf<'ch' | 'bus'>[] = [
  'hp/on',
  'hp/freq',
  'eq/bypass',
  ...BANDS.flatMap((n) => SETTINGS.map((each) => `eq/${n}/${each}` as const)),
]

export type BandSetting = (typeof SETTINGS)[number]

/** The high-pass has one setting, its frequency, whichever is asked for. */
export function bandAddress(owner: StripPath, { path }: EqBand, setting: BandSetting): Address {
  return addressIn(owner, path === 'hp' ? 'hp/freq' : `${path}/${setting}`)
}

/** The high-pass, and then the four bands. */
export function useEqBands(owner: StripPath): EqBand[] {
  const [highPass, cornerHz, bypass, ...rest] = useValues(NAMES.map((name) => addressIn(owner, name)))
  const bands = BANDS.map((n) => {
    const [type, frequencyHz, gainDb, q] = rest.slice((n - 1) * SETTINGS.length)
    return { path: `eq/${n}`, on: !bypass, type, frequencyHz, gainDb, q }
  })
  const filter = { type: 'highpass', frequencyHz: cornerHz, gainDb: 0, q: Math.SQRT1_2 }
  return [{ path: 'hp', on: highPass, ...filter }, ...bands] as EqBand[]
}

export function affectsSound({ path, gainDb }: EqBand): boolean {
  return path === 'hp' || gainDb !== 0
}

export interface Plot {
  readonly sampleRate: number
  /** The gain at the top edge of the plot. 0 dB is in the middle. */
  readonly rangeDb: number
  readonly points: number
}

/**
 * An SVG path of the area between the filters' response and 0 dB, in a 100 × 100 box. Its closing edges lie outside
 * the box, so a stroke shows only the response.
 */
export function responsePath(filters: readonly Filter[], { sampleRate, rangeDb, points }: Plot): string {
  // Each filter's own frequency is sampled too, or the peak of a narrow bell could fall between two points.
  const positions = [
    ...Array.from({ length: points }, (_, index) => index / (points - 1)),
    ...filters.map(({ frequencyHz }) => FREQUENCY_AXIS.toPosition(frequencyHz)),
  ].sort((a, b) => a - b)
  const heights = positions.map((position) => {
    const atHz = Math.min(FREQUENCY_AXIS.fromPosition(position), sampleRate * 0.499)
    const db = filters.reduce((sum, filter) => sum + eqResponseDb(filter, atHz, sampleRate), 0)
    return (50 - (50 * db) / rangeDb).toFixed(2)
  })
  const line = positions
    .map((position, index) => `L${(position * 100).toFixed(2)} ${heights[index]}`)
    .join('')
  return `M-5 50V${heights[0]}${line}H105V50`
}
