import type { Speaker } from '../../src/mix/spatial/layouts.ts'
import { balanceStereo, panMono } from '../dsp/pan-law.ts'
import type { Reading } from '../dsp/reading.ts'
import type { Room } from './room.ts'

/** How a strip's lanes reach a bus, before its fader. */
export interface Placing {
  /** For each route, the strip's lane and the bus's. A bus lane past the speakers is that lane's object track. */
  readonly wires: readonly (readonly [lane: number, column: number])[]
  /** Writes a gain for each route. */
  place(gains: Float64Array): void
  /** Makes two meter bars of the routes' peaks. */
  meter(peaks: Float64Array, into: Float64Array, index: number): void
}

/** Routes that each belong to the left, the right or the middle, under one pan control. */
export class SidePlacing implements Placing {
  readonly wires: Placing['wires']
  readonly #pan: Reading
  readonly #mono: boolean
  /** 0 is left, 1 right and 2 the middle. */
  readonly #sides: readonly number[]
  readonly #pair = Float64Array.of(1, 1, 1)
  readonly #share: number

  private constructor(
    pan: Reading,
    wires: Placing['wires'],
    sides: readonly number[],
    mono: boolean,
    share = 1,
  ) {
    this.wires = wires
    this.#pan = pan
    this.#sides = sides
    this.#mono = mono
    this.#share = share
  }

  /** A channel's send. */
  static frontPair(pan: Reading, { left, right }: Room, lanes: number): SidePlacing {
    return new SidePlacing(
      pan,
      [
        [0, left],
        [lanes - 1, right],
      ],
      [0, 1],
      lanes === 1,
    )
  }

  /** A bus: each speaker stays itself, and pan is a balance between those on the left and those on the right. */
  static balance(pan: Reading, { layout }: Room): SidePlacing {
    const sideOf = ({ azimuthDeg }: Speaker): number => (azimuthDeg % 180 === 0 ? 2 : azimuthDeg > 0 ? 0 : 1)
    return new SidePlacing(
      pan,
      layout.speakers.map((_, lane) => [lane, lane]),
      layout.speakers.map(sideOf),
      false,
    )
  }

  /** A bus that goes to an LFE, if there is one, gives it the mean of its front pair. */
  static toLfe({ left, right }: Room, speaker: number): SidePlacing {
    const wires =
      speaker < 0
        ? []
        : ([
            [left, speaker],
            [right, speaker],
          ] as const)
    return new SidePlacing({ value: 0 }, wires, [2, 2], false, 0.5)
  }

  place(gains: Float64Array): void {
    if (this.#mono) panMono(this.#pan, this.#pair)
    else balanceStereo(this.#pan, this.#pair)
    for (let route = 0; route < gains.length; route++)
      gains[route] = this.#pair[this.#sides[route]!]! * this.#share
  }

  meter(peaks: Float64Array, into: Float64Array, index: number): void {
    for (let bar = 0; bar < 2; bar++) {
      let peak = 0
      for (let route = 0; route < peaks.length; route++)
        if (this.#sides[route] !== 1 - bar) peak = Math.max(peak, peaks[route]!)
      into[index + bar] = peak
    }
  }
}
