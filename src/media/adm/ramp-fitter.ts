import { PointSource, PointSourcePanner } from '../../../worklets/dsp/point-source-panner.ts'
import type { Layout } from '../../mix/spatial/layouts.ts'
import { angularChangeDeg, interpolate, type Waypoint } from './object-path.ts'

/**
 * The step at which a path is sampled. Beside a speaker, a ramp of 1° gives the next speaker a gain error of 0.2 dB.
 */
const STEP_DEG = 0.25
/** Enough to locate a panning region's edge within a step, to the five decimals that are written. */
const BISECTION_STEPS = 15
/** 0.06 dB, which keeps the error under 0.1 dB between steps too. */
const GAIN_TOLERANCE = 0.007
/** −100 dB. An absolute tolerance, because a gain that falls to zero cannot be matched in decibels all the way. */
const GAIN_FLOOR = 1e-5
// The file may be rendered to other layouts, so ramps stay short and close to the path even where this layout's gains
// are flat.
const MAX_RAMP_DEG = 10
const ANGLE_TOLERANCE_DEG = 0.25

/**
 * Chooses the positions of ADM blocks along a path. A renderer interpolates speaker gains linearly from one position to
 * the next, so the positions are chosen to keep that close to the gains of the path itself.
 */
export class RampFitter {
  readonly #panner: PointSourcePanner
  readonly #speakers: number
  readonly #source = new PointSource()
  /** For the point last panned: each speaker's gain, then the azimuth and the elevation. */
  readonly #values: Float64Array

  constructor(layout: Layout) {
    this.#panner = new PointSourcePanner(layout)
    this.#speakers = layout.speakers.length
    this.#values = new Float64Array(this.#speakers + 2)
  }

  /**
   * Yields the end of each ramp. This is the one-pass swinging-door algorithm: each point narrows the slopes that a
   * ramp may have, and a ramp ends before the first point that those slopes cannot reach.
   */
  *fit(path: readonly Waypoint[]): Generator<Waypoint> {
    const values = this.#values
    let start = path[0]!
    let last = start
    this.#pan(start)
    const [startValues, lastValues] = [values.slice(), values.slice()]
    const lowest = values.map(() => -Infinity)
    const highest = values.map(() => Infinity)
    for (const point of this.#pannedSteps(path)) {
      let reached = angularChangeDeg(start, point) <= MAX_RAMP_DEG
      for (let index = 0; reached && index < values.length; index++) {
        const slope = (values[index]! - startValues[index]!) / (point.frame - start.frame)
        reached = slope >= lowest[index]! && slope <= highest[index]!
      }
      if (!reached && last !== start) {
        yield last
        start = last
        startValues.set(lastValues)
        lowest.fill(-Infinity)
        highest.fill(Infinity)
      }
      const frames = point.frame - start.frame
      for (let index = 0; index < values.length; index++) {
        const rise = values[index]! - startValues[index]!
        const slack =
          index < this.#speakers ? values[index]! * GAIN_TOLERANCE + GAIN_FLOOR : ANGLE_TOLERANCE_DEG
        lowest[index] = Math.max(lowest[index]!, (rise - slack) / frames)
        highest[index] = Math.min(highest[index]!, (rise + slack) / frames)
      }
      last = point
      lastValues.set(values)
    }
    if (last !== start) yield last
  }

  /**
   * Pans to and yields points in frame order: the path's waypoints, one for each step, and one at each edge of a
   * panning region.
   */
  *#pannedSteps(path: readonly Waypoint[]): Generator<Waypoint> {
    for (let segment = 1; segment < path.length; segment++) {
      const [from, to] = [path[segment - 1]!, path[segment]!]
      const stride = STEP_DEG / angularChangeDeg(from, to)
      let { frame } = from
      for (let fraction = 0; fraction < 1; ) {
        fraction = this.#advance(from, to, fraction, Math.min(1, fraction + stride))
        const point = interpolate(from, to, fraction)
        if (point.frame === frame || point.frame === to.frame) continue
        frame = point.frame
        yield point
      }
      yield to
    }
  }

  /**
   * Pans along a segment from the fraction `inside` to `limit`, stopping early on leaving the panning region. Returns
   * the fraction reached.
   */
  #advance(from: Waypoint, to: Waypoint, inside: number, limit: number): number {
    const { region } = this.#source
    const stays = (fraction: number): boolean => {
      // A point on an edge belongs to two regions, and the panner keeps the one that it is given.
      this.#source.region = region
      this.#pan(interpolate(from, to, fraction))
      return this.#source.region === region
    }
    if (stays(limit)) return limit
    let outside = limit
    for (let step = 0; step < BISECTION_STEPS; step++) {
      const middle = (inside + outside) / 2
      if (stays(middle)) inside = middle
      else outside = middle
    }
    stays(outside)
    return outside
  }

  #pan({ azimuthDeg, elevationDeg }: Waypoint): void {
    this.#source.azimuthDeg = azimuthDeg
    this.#source.elevationDeg = elevationDeg
    this.#panner.pan(this.#source, this.#values, 0)
    this.#values[this.#speakers] = azimuthDeg
    this.#values[this.#speakers + 1] = elevationDeg
  }
}
