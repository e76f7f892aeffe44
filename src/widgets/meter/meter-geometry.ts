import { dbToGain, gainToDb } from '../../mix/scales/decibels.ts'
import { formatPlain } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { Tick } from '../parts/ticks.ts'

export interface MeterRange {
  readonly minDb: number
  readonly maxDb: number
  /** Height follows amplitude instead of decibels. */
  readonly linear: boolean
}

const OK_UNTIL_DB = -12
const WARN_FROM_DB = -6
const SCALE_DB = [12, 6, 0, -6, -12, -18, -24, -36, -48, -60, -72, -84, -96, -120]

/** Not clamped: a level out of range lies outside 0..1. */
export function meterPosition({ minDb, maxDb, linear }: MeterRange, db: number): number {
  if (!linear) return (db - minDb) / (maxDb - minDb)
  return (dbToGain(db) - dbToGain(minDb)) / (dbToGain(maxDb) - dbToGain(minDb))
}

export function levelAt({ minDb, maxDb, linear }: MeterRange, position: number): number {
  if (!linear) return minDb + position * (maxDb - minDb)
  return gainToDb(dbToGain(minDb) + position * (dbToGain(maxDb) - dbToGain(minDb)))
}

/** How much of the warning colour a level below unity has. */
export function warnFraction(db: number): number {
  return clamp((db - OK_UNTIL_DB) / (WARN_FROM_DB - OK_UNTIL_DB), 0, 1)
}

/** As on a meter bridge, only the numbers above zero carry a sign. */
export function meterTicks(range: MeterRange): Tick[] {
  const { minDb, maxDb } = range
  const levels = new Set([maxDb, ...SCALE_DB.filter((db) => db > minDb && db < maxDb), minDb])
  return [...levels].filter(Number.isFinite).map((db) => ({
    position: meterPosition(range, db),
    text: `${db > 0 ? '+' : ''}${formatPlain(Math.abs(db))}`,
    reference: db === 0,
  }))
}

/** The recessed slots that the bars are drawn in. Sizes are whole device pixels, so that every edge is sharp. */
export interface Wells {
  readonly lefts: readonly number[]
  readonly width: number
  /** From a well's side to its bar. */
  readonly inset: number
}

export function layOutWells(width: number, count: number, pixel: number): Wells {
  const roomy = width / count >= 5 * pixel
  const gap = roomy ? pixel : Number(width / count >= 2)
  const pitch = Math.max(1, Math.floor((width + gap) / count))
  const margin = Math.max(0, Math.floor((width + gap - pitch * count) / 2))
  return {
    lefts: Array.from({ length: count }, (_, index) => margin + index * pitch),
    width: pitch - gap,
    inset: roomy ? pixel : 0,
  }
}
