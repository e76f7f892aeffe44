import type { Speaker } from '../../../src/mix/spatial/layouts.ts'
import type { NumberRef } from '../../dsp/number-ref.ts'
import { balanceStereo, panMono } from '../../dsp/pan-law.ts'
import type { SpeakerLayout } from './speaker-layout.ts'

/** How a strip's laneCount reach a bus, before its fader. */
export interface PanMatrix {
  /** For each route, the strip's lane and the bus's. A bus lane past the speakers is that lane's object track. */
  readonly connections: readonly (readonly [plane: number, column: number])[]
  /** Writes a gain for each route. */
  computeGains(gains: Float64Array): void
  /** Makes two meter bars of the routes' peaks. */
  writeMeters(peaks: Float64Array, into: Float64Array, index: number): void
}

/** Routes that each belong to the left, the right or the middle, under one pan control. */
export class LeftRightMatrix implements PanMatrix {
  readonly connections: PanMatrix['connections']
  readonly #pan: NumberRef
  readonly #mono: boolean
  /** 0 is left, 1 right and 2 the middle. */
  readonly #sides: readonly number[]
  readonly #pair = Float64Array.of(1, 1, 1)
  readonly #share: number

  private constructor(
    pan: NumberRef,
    connections: PanMatrix['connections'],
    sides: readonly number[],
    mono: boolean,
    share = 1,
  ) {
    this.connections = connections
    this.#pan = pan
    this.#sides = sides
    this.#mono = mono
    this.#share = share
  }

  /** A channel's send. */
  static frontPair(pan: NumberRef, { left, right }: SpeakerLayout, planeCount: number): LeftRightMatrix {
    return new LeftRightMatrix(
      pan,
      [
        [0, left],
        [planeCount - 1, right],
      ],
      [0, 1],
      planeCount === 1,
    )
  }

  /** A bus: each speaker stays itself, and pan is a balance between those on the left and those on the right. */
  static balance(pan: NumberRef, { layout }: SpeakerLayout): LeftRightMatrix {
    const sideOf = ({ azimuthDeg }: Speaker): number => (azimuthDeg % 180 === 0 ? 2 : azimuthDeg > 0 ? 0 : 1)
    return new LeftRightMatrix(
      pan,
      layout.speakers.map((_, plane) => [plane, plane]),
      layout.speakers.map(sideOf),
      false,
    )
  }

  /** A bus that goes to an LFE, if there is one, gives it the mean of its front pair. */
  static toLfe({ left, right }: SpeakerLayout, speaker: number): LeftRightMatrix {
    const connections =
      speaker < 0
        ? []
        : ([
            [left, speaker],
            [right, speaker],
          ] as const)
    return new LeftRightMatrix({ value: 0 }, connections, [2, 2], false, 0.5)
  }

  computeGains(gains: Float64Array): void {
    if (this.#mono) panMono(this.#pan, this.#pair)
    else balanceStereo(this.#pan, this.#pair)
    for (let route = 0; route < gains.length; route++)
      gains[route] = this.#pair[this.#sides[route]!]! * this.#share
  }

  writeMeters(peaks: Float64Array, into: Float64Array, index: number): void {
    for (let bar = 0; bar < 2; bar++) {
      let peak = 0
      for (let route = 0; route < peaks.length; route++)
        if (this.#sides[route] !== 1 - bar) peak = Math.max(peak, peaks[route]!)
      into[index + bar] = peak
    }
  }
}
