import { CONTROL_FRAMES, type Curve, SAMPLE_RATE, silence } from './signal.ts'

/** A repeatable stream of numbers from 0 up to 1. */
export type Random = () => number

/** A 32-bit linear congruential generator, with the constants of Numerical Recipes. */
export function seededRandom(seed: number): Random {
  const state = Uint32Array.of(seed)
  return () => {
    state[0] = Math.imul(state[0]!, 1664525) + 1013904223
    return state[0] / 2 ** 32
  }
}

export function noise(seconds: number, random: Random): Float32Array {
  const signal = silence(seconds)
  for (let i = 0; i < signal.length; i++) signal[i] = 2 * random() - 1
  return signal
}

/** A sine, whose phase a `modulator` (in radians) may bend for FM timbres. */
export function sine(seconds: number, pitchHz: Curve, modulator?: Float32Array): Float32Array {
  const signal = silence(seconds)
  let phase = 0
  let step = 0
  for (let i = 0; i < signal.length; i++) {
    if (i % CONTROL_FRAMES === 0) step = (2 * Math.PI * pitchHz(i / SAMPLE_RATE)) / SAMPLE_RATE
    signal[i] = Math.sin(modulator ? phase + modulator[i]! : phase)
    phase += step
  }
  return signal
}

/** A falling sawtooth, in phase with `sine`. A polynomial step (PolyBLEP) band-limits each jump. */
export function saw(seconds: number, pitchHz: Curve, startTurns = 0): Float32Array {
  const signal = silence(seconds)
  let turns = startTurns
  let step = 0
  for (let i = 0; i < signal.length; i++) {
    if (i % CONTROL_FRAMES === 0) step = pitchHz(i / SAMPLE_RATE) / SAMPLE_RATE
    let value = 1 - 2 * turns
    if (turns < step) value -= (1 - turns / step) ** 2
    else if (turns > 1 - step) value += (1 - (1 - turns) / step) ** 2
    signal[i] = value
    turns += step
    if (turns >= 1) turns -= 1
  }
  return signal
}
