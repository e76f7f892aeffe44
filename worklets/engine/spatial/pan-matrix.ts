import type { Speaker } from '../../../src/mix/spatial/layouts.ts'
import type { NumberRef } from '../../dsp/number-ref.ts'
import { balanceStereo, panMono } from '../../dsp/pan-law.ts'
import type { SpeakerLayout } from './speaker-layout.ts'

/** The routes from a strip's planes to a bus's planes, and their pan gains. The fader is applied afterwards. */
export interface PanMatrix {
  /**
   * For each route, the strip's plane and the bus's plane (the column). A column past the last speaker stands for the
   * ADM object track of the strip's plane.
   */
  readonly connections: readonly (readonly [plane: number, column: number])[]
  /** Writes the pan gain of each route. */
  computeGains(gains: Float64Array): void
  /** Reduces the routes' peaks to a left and a right meter value, written from `into[index]` on. */
  writeMeters(peaks: Float64Array, into: Float64Array, index: number): void
}

/** A pan matrix with one pan control, in which each route belongs to the left, the right or the centre. */
export class LeftRightMatrix implements PanMatrix {
  readonly connections: PanMatrix['connections']
  readonly #pan: NumberRef
  readonly #mono: boolean
  /** The side of each route: 0 is left, 1 is right and 2 is the centre. */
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

  /** For a channel's send, which pans between the bus's front left and right. */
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

  /** For a bus: each plane goes to the same speaker, and pan balances the left speakers against the right ones. */
  static balance(pan: NumberRef, { layout }: SpeakerLayout): LeftRightMatrix {
    const sideOf = ({ azimuthDeg }: Speaker): number => (azimuthDeg % 180 === 0 ? 2 : azimuthDeg > 0 ? 0 : 1)
    return new LeftRightMatrix(
      pan,
      layout.speakers.map((_, plane) => [plane, plane]),
      layout.speakers.map(sideOf),
      false,
    )
  }

  /**
   * For a bus that is routed to an LFE speaker, which gets the mean of its front pair. With no such speaker it is
   * silent.
   */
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
