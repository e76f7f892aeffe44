import { peakOf } from '../../media/peak.ts'
import { dbToGain } from '../../mix/scales/decibels.ts'
import { seededRandom } from './dsp/oscillators.ts'
import { amplify, fade, mixInto, silence, steady, toFrames } from './dsp/signal.ts'
import type { Instrument } from './instrument.ts'
import type { Note } from './notation.ts'
import { notesOf, type PartName, STEP_SECONDS } from './score.ts'

export interface Stem {
  readonly startFrame: number
  readonly planes: Float32Array[]
}

const SEED = 1984
/** Every second sixteenth is late by this much of a step. */
const SWING_STEPS = 0.06
/** A player's unevenness: each note is softer by up to this fraction. */
const VELOCITY_JITTER = 0.08
/** Room for the longest tail to die away. */
const TAIL_SECONDS = 5
const PEAK_DBFS = -3
const TAIL_FLOOR_DBFS = -80
const DUCK_SECONDS = 0.3

function secondsAt(step: number): number {
  return (step + (step % 2) * SWING_STEPS) * STEP_SECONDS
}

/** Plays the notes into one dry plane, rendering each distinct sound once. */
function perform(notes: Note[], instrument: Instrument, startFrame: number): Float32Array {
  const last = notes.at(-1)!
  const dry = silence(secondsAt(last.step + last.steps) - secondsAt(notes[0]!.step) + TAIL_SECONDS)
  const random = seededRandom(SEED)
  const sounds = new Map<string, Float32Array>()
  for (const { step, steps, pitch, velocity } of notes) {
    const played = velocity * (1 - VELOCITY_JITTER * random())
    const layer = Math.ceil(played * instrument.layers) / instrument.layers
    const key = `${pitch} ${steps} ${layer}`
    const hz = 440 * 2 ** ((pitch - 69) / 12)
    const sound =
      sounds.get(key) ?? instrument.play({ hz, heldSeconds: steps * STEP_SECONDS, velocity: layer, random })
    sounds.set(key, sound)
    mixInto(dry, sound, played, toFrames(secondsAt(step)) - startFrame)
  }
  return dry
}

/** Dips under each kick and swells back, as a compressor keyed from the kick would. */
function duck(plane: Float32Array, depth: number, startFrame: number): void {
  for (const { step } of notesOf('kick')) {
    const frame = toFrames(secondsAt(step)) - startFrame
    if (frame < 0) continue
    amplify(plane.subarray(frame, frame + toFrames(DUCK_SECONDS)), (seconds) => {
      const dip = Math.min(seconds / 0.006, (1 - seconds / DUCK_SECONDS) ** 2)
      return 1 - depth * dip
    })
  }
}

/** Renders one part, from its first note to the end of its tail. The result is deterministic. */
export function renderStem(part: PartName, instrument: Instrument): Stem {
  const notes = notesOf(part)
  const startFrame = toFrames(secondsAt(notes[0]!.step))
  const dry = perform(notes, instrument, startFrame)
  if (instrument.ducking) duck(dry, instrument.ducking, startFrame)
  const planes = instrument.finish?.(dry) ?? [dry]

  const gain = dbToGain(PEAK_DBFS) / Math.max(...planes.map(peakOf))
  const floor = dbToGain(TAIL_FLOOR_DBFS) / gain
  const frames = 1 + Math.max(...planes.map((plane) => plane.findLastIndex((x) => Math.abs(x) > floor)))
  return {
    startFrame,
    planes: planes.map((plane) => fade(amplify(plane.subarray(0, frames), steady(gain)), 0, 0.01)),
  }
}
