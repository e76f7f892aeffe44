// The demo's synthesised drum kit.

import { reverb } from './dsp/effects.ts'
import { filter, saturate } from './dsp/filters.ts'
import { noise, type Random, saw, sine } from './dsp/oscillators.ts'
import { amplify, decay, fade, mixInto, steady, toFrames } from './dsp/signal.ts'
import type { Instrument } from './instrument.ts'
import { STEP_SECONDS } from './score.ts'

/** A band of noise that dies away: a beater, a stick, snare wires, a pair of hands. */
function burst(centreHz: number, q: number, decaySeconds: number, random: Random): Float32Array {
  const band = filter(noise(8 * decaySeconds, random), 'bandpass', steady(centreHz), q)
  return amplify(band, decay(decaySeconds))
}

/** Noise with a cluster of unrelated pitches in it, which the ear takes for metal. */
function metal(seconds: number, aboveHz: number, random: Random): Float32Array {
  const signal = noise(seconds, random)
  for (const hz of [317, 463, 587, 821, 1153]) mixInto(signal, saw(seconds, steady(hz), random()), 0.9)
  filter(signal, 'highpass', steady(aboveHz))
  return filter(signal, 'highpass', steady(aboveHz))
}

export const kick: Instrument = {
  layers: 4,
  play({ velocity, random }) {
    const body = amplify(sine(0.36, decay(0.022, 190, 52)), decay(0.095))
    mixInto(body, burst(3000, 0.7, 0.006, random), 0.7 * velocity)
    return fade(filter(saturate(body, 1.9), 'highpass', steady(28)), 0.0005, 0.12)
  },
}

export const snare: Instrument = {
  layers: 8,
  play({ velocity, random }) {
    const hit = amplify(sine(0.42, decay(0.015, 270, 185)), decay(0.05, 0.8))
    mixInto(hit, burst(2200 + 1800 * velocity, 0.4, 0.075, random), 1.5)
    for (const lateSeconds of [0.004, 0.013, 0.023]) {
      mixInto(hit, burst(1250, 1.4, 0.016, random), 1.6 * velocity, toFrames(lateSeconds))
    }
    // A big room cut short: the gated reverb of the eighties.
    reverb(hit, 1.8, 0.6 * velocity)
    filter(saturate(hit, 2), 'lowpass', steady(11000))
    return fade(filter(hit, 'highpass', steady(90)), 0.0005, 0.17)
  },
}

export const hats: Instrument = {
  layers: 16,
  play({ heldSeconds, velocity, random }) {
    const isOpen = heldSeconds > STEP_SECONDS
    const signal = filter(metal(heldSeconds + 0.02, 6000, random), 'lowpass', steady(13000))
    return fade(amplify(signal, isOpen ? decay(0.13, 0.75) : decay(0.014 + 0.02 * velocity)), 0.0005, 0.03)
  },
}

export const toms: Instrument = {
  layers: 4,
  play({ hz, velocity, random }) {
    const body = amplify(sine(0.9, decay(0.06, 1.6 * hz, hz)), decay(0.13))
    mixInto(body, burst(1800, 0.6, 0.03, random), 0.7 * velocity)
    return fade(filter(reverb(saturate(body, 1.6), 1.1, 0.25), 'highpass', steady(60)), 0.001, 0.4)
  },
}

/** A short note is a crash. A held note is a crash played backwards, swelling into the next bar. */
export const cymbals: Instrument = {
  layers: 4,
  play({ heldSeconds, random }) {
    const isSwell = heldSeconds > STEP_SECONDS
    const seconds = isSwell ? heldSeconds : 4
    const crash = filter(metal(seconds, 2600, random), 'lowpass', decay(1.2, 13000, 5000))
    fade(amplify(crash, decay(0.7)), isSwell ? 0.02 : 0.002, seconds / 3)
    return isSwell ? crash.reverse() : crash
  },
}
