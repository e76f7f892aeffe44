import { OFF_DB, TOP_DB } from '../scales/decibels.ts'
import { clamp } from '../scales/scale.ts'

/** A channel's effective level: its gain plus its gang's offset. If either is off (−∞), so is the level. */
export function levelDb(gainDb: number, offsetDb: number): number {
  return gainDb <= OFF_DB || offsetDb <= OFF_DB ? OFF_DB : clamp(gainDb + offsetDb, OFF_DB, TOP_DB)
}

/** The mean of the gains that are not off; off if all are. */
export function meanGainDb(gainsDb: readonly number[]): number {
  const live = gainsDb.filter((gainDb) => gainDb > OFF_DB)
  return live.length ? live.reduce((sum, gainDb) => sum + gainDb) / live.length : OFF_DB
}

/** The offset at which the loudest member reaches the top of its fader. */
export function highestOffsetDb(gainsDb: readonly number[]): number {
  return TOP_DB - Math.max(OFF_DB, ...gainsDb)
}
