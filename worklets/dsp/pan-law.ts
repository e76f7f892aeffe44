import type { NumberRef } from './number-ref.ts'

const QUARTER_TURN = Math.PI / 2

// Both laws use only the sine, which is exactly 0 and 1 at the ends of the range. cos(π/2) is not exactly 0.

/** Mono pan with constant power: −3 dB a side at the centre. Writes left and right. */
export function panMono({ value: pan }: NumberRef, gains: Float64Array): void {
  gains[0] = Math.sin(((100 - pan) / 200) * QUARTER_TURN)
  gains[1] = Math.sin(((100 + pan) / 200) * QUARTER_TURN)
}

/** Stereo balance: the near side stays at unity. Writes left and right. */
export function balanceStereo({ value: pan }: NumberRef, gains: Float64Array): void {
  const far = Math.sin((1 - Math.abs(pan) / 100) * QUARTER_TURN)
  gains[0] = pan > 0 ? far : 1
  gains[1] = pan < 0 ? far : 1
}
