import { OUTPUTS } from '../../../src/mix/parameters/parameters.ts'
import { NEPERS_PER_DB, OFF_DB } from '../../../src/mix/scales/decibels.ts'
import { balanceStereo, panMono } from '../../dsp/pan-law.ts'
import { PointSource } from '../../dsp/point-source-panner.ts'
import type { Controls } from '../controls/controls.ts'
import type { PanMatrix } from './pan-matrix.ts'
import type { SpeakerLayout } from './speaker-layout.ts'

const TO_MASTER = OUTPUTS.indexOf('master')
const TO_LFE = OUTPUTS.indexOf('lfe')

/**
 * Pans a channel's output in a speaker layout, before its fader. The gains form a matrix with a row for each of the
 * channel's planes and a column for each speaker. An ADM export adds a column, for each plane's own object track.
 */
export class Panner implements PanMatrix {
  readonly connections: PanMatrix['connections']
  readonly speakerLayout: SpeakerLayout
  readonly columns: number
  readonly #output: number
  readonly #planeCount: number
  readonly #controls: Pick<
    Controls<'ch'>,
    'spatial' | 'pan' | 'lfe' | 'azimuth' | 'elevation' | 'distance' | 'width'
  >
  readonly #sources = [new PointSource(), new PointSource()]
  readonly #pair = new Float64Array(2)

  constructor(controls: Controls<'ch'>, speakerLayout: SpeakerLayout, planeCount: number, asObject: boolean) {
    // An object with only these controls is quicker to read in the render loop than the channel's whole table.
    const { spatial, pan, lfe, azimuth, elevation, distance, width } = controls
    this.#output = controls.output.value
    this.#controls = { spatial, pan, lfe, azimuth, elevation, distance, width }
    this.#planeCount = planeCount
    this.speakerLayout = speakerLayout
    this.columns = speakerLayout.speakerCount + Number(asObject)
    this.connections = Array.from({ length: planeCount * this.columns }, (_, route) => [
      Math.floor(route / this.columns),
      route % this.columns,
    ])
  }

  get onFrontPair(): boolean {
    return this.#output === TO_MASTER && this.#controls.spatial.value === 0
  }

  computeGains(gains: Float64Array): void {
    const planeCount = this.#planeCount
    const { speakerLayout, columns } = this
    const { pan, lfe } = this.#controls
    const output = this.#output
    for (let route = 0; route < gains.length; route++) gains[route] = 0
    if (this.onFrontPair) {
      if (planeCount === 2) balanceStereo(pan, this.#pair)
      else panMono(pan, this.#pair)
      gains[speakerLayout.left] = this.#pair[0]!
      gains[(planeCount - 1) * columns + speakerLayout.right] = this.#pair[1]!
    } else if (output === TO_MASTER) {
      for (let plane = 0; plane < planeCount; plane++) this.#panInSpace(plane, planeCount, gains)
    }

    const speaker = output === TO_MASTER || output === TO_LFE ? speakerLayout.lfe : speakerLayout.lfe2
    if (speaker < 0 || (output === TO_MASTER && lfe.value <= OFF_DB)) return
    const send = output === TO_MASTER ? Math.exp(lfe.value * NEPERS_PER_DB) : 1
    for (let plane = 0; plane < planeCount; plane++) gains[plane * columns + speaker] = send / planeCount
  }

  /**
   * Meters what goes to the front left and right. For a channel that is panned in 3D or routed elsewhere, it meters
   * each plane's power, summed over all columns.
   */
  writeMeters(peaks: Float64Array, into: Float64Array, index: number): void {
    const { speakerLayout, columns } = this
    for (let bar = 0; bar < 2; bar++) {
      const first = Math.min(bar, this.#planeCount - 1) * columns
      let power = 0
      for (let column = 0; column < columns; column++)
        power += peaks[first + column]! * peaks[first + column]!
      into[index + bar] = this.onFrontPair
        ? peaks[first + (bar ? speakerLayout.right : speakerLayout.left)]!
        : Math.sqrt(power)
    }
  }

  #panInSpace(plane: number, planeCount: number, gains: Float64Array): void {
    const { speakerLayout, columns } = this
    const { azimuth, elevation, distance, width } = this.#controls
    const first = plane * columns
    const falloff = 1 / Math.max(1, distance.value)
    if (columns > speakerLayout.speakerCount) {
      gains[first + speakerLayout.speakerCount] = falloff
      return
    }
    const source = this.#sources[plane]!
    source.azimuthDeg = azimuth.value + (planeCount === 2 ? (0.5 - plane) * width.value : 0)
    source.elevationDeg = elevation.value
    speakerLayout.panner.pan(source, gains, first)
    if (distance.value === 1) return
    const near = distance.value
    for (let speaker = 0; speaker < speakerLayout.speakerCount; speaker++) {
      const gain = gains[first + speaker]!
      gains[first + speaker] =
        near > 1
          ? gain * falloff
          : Math.sqrt(near * gain * gain + (1 - near) * speakerLayout.evenPowerShare[speaker]!)
    }
  }
}
