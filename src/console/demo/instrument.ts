import type { Random } from './dsp/oscillators.ts'

export interface NoteEvent {
  readonly hz: number
  /** How long the key is down; the sound may ring on. */
  readonly heldSeconds: number
  /** From 0 to 1, for the timbre only: the level is applied afterwards. */
  readonly velocity: number
  readonly random: Random
}

export interface Instrument {
  /** The number of velocity layers. Each layer is rendered once for each pitch and length. */
  readonly layers: number
  /** How far the level dips under each kick, from 0 to 1. */
  readonly ducking?: number
  /** Renders one note, in mono. */
  play(note: NoteEvent): Float32Array
  /** Effects on the whole performance, giving one plane or two. */
  finish?(dry: Float32Array): Float32Array[]
}
