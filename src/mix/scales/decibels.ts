import { powerScale, type Scale } from './scale.ts'

/** The bottom of every fader: true silence. */
export const OFF_DB = -144
/** The top of every fader. */
export const TOP_DB = 12

/** The exponent puts unity at three quarters of the travel. */
export const faderScale: Scale = powerScale(OFF_DB, TOP_DB, 3.594)

/** gain = exp(dB × this). */
export const NEPERS_PER_DB: number = Math.LN10 / 20

export function dbToGain(db: number): number {
  return db <= OFF_DB ? 0 : Math.exp(db * NEPERS_PER_DB)
}

export function gainToDb(gain: number): number {
  return 20 * Math.log10(gain)
}
