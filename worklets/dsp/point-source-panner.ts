import { LAYOUTS, type Layout } from '../../src/mix/spatial/layouts.ts'
import { PanRegion } from './pan-region.ts'
import { regionsOf } from './speaker-regions.ts'

const RADIANS = Math.PI / 180
/** A smaller gain is rounding error. Dropping it lets a source at a speaker use only that speaker, at exactly 1. */
const NEGLIGIBLE_GAIN = 1e-9
// Speaker indices in 5.1. Stereo is panned in 5.1 and then downmixed.
const [L, R, C, LS, RS] = [0, 1, 2, 4, 5]

/** The direction of a sound. It caches the index of its last region, as a moving source mostly stays in one. */
export class PointSource {
  azimuthDeg = 0.5
  elevationDeg = 0.5
  region = 0
}

/** The point-source panner of ITU-R BS.2127, for speakers at their nominal positions. */
export class PointSourcePanner {
  readonly #regions: readonly PanRegion[]
  readonly #direction = new Float64Array(3)
  readonly #stereo: boolean
  readonly #surround: Float64Array

  constructor(layout: Layout) {
    this.#stereo = layout.name === 'stereo'
    const { speakers } = this.#stereo ? LAYOUTS['5.1'] : layout
    this.#regions = regionsOf(speakers).map((corners) => new PanRegion(corners))
    this.#surround = new Float64Array(speakers.length)
  }

  /** Writes a gain for each speaker, starting at `gains[first]`. LFE speakers get 0. */
  pan(source: PointSource, gains: Float64Array, first: number): void {
    const surround = this.#surround
    const { weights, speakers, shares } = this.#findRegion(source)
    for (let speaker = 0; speaker < surround.length; speaker++) surround[speaker] = 0
    for (let corner = 0; corner < weights.length; corner++) {
      if (weights[corner]! < NEGLIGIBLE_GAIN) continue
      for (let each = 0; each < speakers[corner]!.length; each++) {
        surround[speakers[corner]![each]!]! += weights[corner]! * shares[corner]![each]!
      }
    }
    if (this.#stereo) {
      const left = surround[L]! + surround[C]! / Math.sqrt(3) + surround[LS]! * Math.SQRT1_2
      const right = surround[R]! + surround[C]! / Math.sqrt(3) + surround[RS]! * Math.SQRT1_2
      const front = Math.max(surround[L]!, surround[R]!, surround[C]!)
      const back = Math.max(surround[LS]!, surround[RS]!)
      // 0 dB in front, falling to −3 dB behind.
      const length =
        Math.sqrt(left * left + right * right) * Math.exp((Math.LN2 * back) / (2 * (front + back)))
      gains[first] = left / length
      gains[first + 1] = right / length
      return
    }
    let power = 0
    for (let speaker = 0; speaker < surround.length; speaker++)
      power += surround[speaker]! * surround[speaker]!
    const scale = 1 / Math.sqrt(power)
    for (let speaker = 0; speaker < surround.length; speaker++)
      gains[first + speaker] = surround[speaker]! * scale
  }

  #findRegion(source: PointSource): PanRegion {
    const regions = this.#regions
    const direction = this.#direction
    const level = Math.cos(source.elevationDeg * RADIANS)
    direction[0] = -Math.sin(source.azimuthDeg * RADIANS) * level
    direction[1] = Math.cos(source.azimuthDeg * RADIANS) * level
    direction[2] = Math.sin(source.elevationDeg * RADIANS)
    for (let tried = 0; tried < regions.length; tried++) {
      const index = (source.region + tried) % regions.length
      if (!regions[index]!.contains(direction)) continue
      source.region = index
      return regions[index]!
    }
    throw new Error(`No region holds azimuth ${source.azimuthDeg}, elevation ${source.elevationDeg}.`)
  }
}
