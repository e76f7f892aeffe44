import { gainToDb } from '../../mix/scales/decibels.ts'

const FALL_DB_PER_MS = 20 / 1000
export const PEAK_HOLD_MS = 1500
/** Without a ceiling, one extreme sample would pin the bar for as long as it takes to fall from that level. */
const CEILING_DB = 24

/** One meter bar's ballistics: instant rise, peak hold, and a fall that is timed independently of the frame rate. */
export class Ballistics {
  levelDb = Number.NEGATIVE_INFINITY
  peakDb = Number.NEGATIVE_INFINITY
  clipped = false
  #timeMs = 0
  #peakUntilMs = 0

  advance(peak: number, timeMs: number): void {
    const db = peak > 0 ? Math.min(CEILING_DB, gainToDb(peak)) : Number.NEGATIVE_INFINITY
    const unheldMs = Math.max(0, timeMs - Math.max(this.#timeMs, this.#peakUntilMs))
    this.levelDb = Math.max(db, this.levelDb - (timeMs - this.#timeMs) * FALL_DB_PER_MS)
    this.peakDb -= unheldMs * FALL_DB_PER_MS
    if (db >= this.peakDb) {
      this.peakDb = db
      this.#peakUntilMs = timeMs + PEAK_HOLD_MS
    }
    if (db >= 0) this.clipped = true
    this.#timeMs = timeMs
  }
}
