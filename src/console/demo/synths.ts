// The demo's synthesised pitched instruments.

import { chorus, echo, reverb } from './dsp/effects.ts'
import { filter, saturate } from './dsp/filters.ts'
import { type Random, saw, sine } from './dsp/oscillators.ts'
import { amplify, type Curve, decay, fade, mixInto, steady } from './dsp/signal.ts'
import type { Instrument } from './instrument.ts'
import { STEP_SECONDS } from './score.ts'

/** A sawtooth at pitch between two quieter ones, sharp and flat, that beat against it. */
function detunedSaws(seconds: number, pitchHz: Curve, spreadCents: number, random: Random): Float32Array {
  const signal = saw(seconds, pitchHz)
  for (const cents of [-spreadCents, 0.8 * spreadCents]) {
    const ratio = 2 ** (cents / 1200)
    const detuned = saw(seconds, (time) => ratio * pitchHz(time), random())
    mixInto(signal, detuned, 0.45)
  }
  return signal
}

/** A plucked sawtooth over a sine that keeps the bottom steady. */
export const bass: Instrument = {
  layers: 6,
  ducking: 0.75,
  play({ hz, heldSeconds, velocity }) {
    const seconds = heldSeconds + 0.005
    const signal = filter(saw(seconds, steady(hz)), 'lowpass', decay(0.07, 2600 * velocity ** 2, 380), 1.5)
    saturate(mixInto(signal, sine(seconds, steady(hz)), 0.25), 1.1)
    return fade(amplify(signal, decay(0.9)), 0.003, 0.25 * heldSeconds)
  },
  finish: (dry) => [filter(dry, 'highpass', steady(25))],
}

/** An FM electric piano: a soft body, and a tine that barks when struck hard. */
export const keys: Instrument = {
  layers: 3,
  ducking: 0.35,
  play({ hz, heldSeconds, velocity }) {
    const seconds = heldSeconds + 0.1
    const modulator = amplify(sine(seconds, steady(hz)), decay(0.35, 2.6 * velocity, 0.6))
    mixInto(modulator, amplify(sine(0.3, steady(14 * hz)), decay(0.04)), 0.35 * velocity)
    const signal = filter(sine(seconds, steady(hz), modulator), 'highpass', steady(140))
    return fade(amplify(signal, decay(0.9)), 0.003, 0.14)
  },
  finish: (dry) => [reverb(dry, 1.6, 0.25)],
}

export const pad: Instrument = {
  layers: 3,
  ducking: 0.6,
  play({ hz, heldSeconds, velocity, random }) {
    const signal = detunedSaws(heldSeconds + 0.4, steady(hz), 11, random)
    filter(signal, 'lowpass', decay(0.6, 900, 3600 * velocity), 0.9)
    return fade(signal, 0.2, 0.55)
  },
  finish: (dry) => [reverb(chorus(dry, 0.31), 2.2, 0.35), reverb(chorus(dry, 0.43), 2.4, 0.35)],
}

/** A square wave, made of two sawtooths half a cycle apart, through a filter with a fast decay. */
export const arp: Instrument = {
  layers: 8,
  play({ hz, heldSeconds, velocity }) {
    const seconds = heldSeconds + 0.08
    const signal = mixInto(saw(seconds, steady(hz)), saw(seconds, steady(hz), 0.5), -0.7)
    filter(signal, 'lowpass', decay(0.06, hz + 7000 * velocity ** 2, 1.5 * hz), 1.8)
    return fade(amplify(signal, decay(0.11)), 0.002, 0.08)
  },
  finish: (dry) => [reverb(echo(dry, 3 * STEP_SECONDS, 0.3), 1.6, 0.2)],
}

/** Scoops up into each note and, like a singer, adds vibrato only as it holds. */
export const lead: Instrument = {
  layers: 4,
  ducking: 0.25,
  play({ hz, heldSeconds, velocity, random }) {
    const scoopCents = decay(0.02, -50)
    const depthCents = decay(0.5, 0, 18)
    const pitchHz: Curve = (time) =>
      hz * 2 ** ((scoopCents(time) + depthCents(time) * Math.sin(2 * Math.PI * 5.5 * time)) / 1200)
    const seconds = heldSeconds + 0.04
    const signal = detunedSaws(seconds, pitchHz, 8, random)
    const subOctave = saw(seconds, (time) => pitchHz(time) / 2)
    mixInto(signal, subOctave, 0.3)
    filter(signal, 'lowpass', decay(0.2, 6500 * velocity, 3400 * velocity), 1.1)
    return fade(amplify(signal, decay(0.25, 1, 0.75)), 0.008, 0.09)
  },
  finish: (dry) => [
    reverb(echo(dry.slice(), 3 * STEP_SECONDS, 0.32), 2.2, 0.3),
    reverb(echo(dry, 4 * STEP_SECONDS, 0.32), 2, 0.3),
  ],
}
