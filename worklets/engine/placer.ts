import { OUTPUTS } from '../../src/mix/parameters/parameters.ts'
import { NEPERS_PER_DB, OFF_DB } from '../../src/mix/scales/decibels.ts'
import { balanceStereo, panMono } from '../dsp/pan-law.ts'
import { PointSource } from '../dsp/point-source-panner.ts'
import type { Controls } from './controls.ts'
import type { Placing } from './placing.ts'
import type { Room } from './room.ts'

const TO_MASTER = OUTPUTS.indexOf('master')
const TO_LFE = OUTPUTS.indexOf('lfe')

/**
 * Works out where a channel's lanes go in a room, before its fader. Gains have a row for each lane, and in it a
 * column for each speaker; for an ADM export one more column follows, which is that lane's own object track.
 */
export class Placer implements Placing {
  readonly wires: Placing['wires']
  readonly room: Room
  readonly columns: number
  readonly #output: number
  readonly #lanes: number
  readonly #controls: Pick<
    Controls<'ch'>,
    'spatial' | 'pan' | 'lfe' | 'azimuth' | 'elevation' | 'distance' | 'width'
  >
  readonly #sources = [new PointSource(), new PointSource()]
  readonly #pair = new Float64Array(2)

  constructor(controls: Controls<'ch'>, room: Room, lanes: number, asObject: boolean) {
    // A small object of its own is quicker to read than the whole table.
    const { spatial, pan, lfe, azimuth, elevation, distance, width } = controls
    this.#output = controls.output.value
    this.#controls = { spatial, pan, lfe, azimuth, elevation, distance, width }
    this.#lanes = lanes
    this.room = room
    this.columns = room.speakers + Number(asObject)
    this.wires = Array.from({ length: lanes * this.columns }, (_, route) => [
      Math.floor(route / this.columns),
      route % this.columns,
    ])
  }

  get onFrontPair(): boolean {
    return this.#output === TO_MASTER && this.#controls.spatial.value === 0
  }

  place(gains: Float64Array): void {
    const lanes = this.#lanes
    const { room, columns } = this
    const { pan, lfe } = this.#controls
    const output = this.#output
    for (let route = 0; route < gains.length; route++) gains[route] = 0
    if (this.onFrontPair) {
      if (lanes === 2) balanceStereo(pan, this.#pair)
      else panMono(pan, this.#pair)
      gains[room.left] = this.#pair[0]!
      gains[(lanes - 1) * columns + room.right] = this.#pair[1]!
    } else if (output === TO_MASTER) {
      for (let lane = 0; lane < lanes; lane++) this.#placeInSpace(lane, lanes, gains)
    }

    const speaker = output === TO_MASTER || output === TO_LFE ? room.lfe : room.lfe2
    if (speaker < 0 || (output === TO_MASTER && lfe.value <= OFF_DB)) return
    const send = output === TO_MASTER ? Math.exp(lfe.value * NEPERS_PER_DB) : 1
    for (let lane = 0; lane < lanes; lane++) gains[lane * columns + speaker] = send / lanes
  }

  /** What goes to the front pair, or, for a strip that goes elsewhere, the power of each lane. */
  meter(peaks: Float64Array, into: Float64Array, index: number): void {
    const { room, columns } = this
    for (let bar = 0; bar < 2; bar++) {
      const first = Math.min(bar, this.#lanes - 1) * columns
      let power = 0
      for (let column = 0; column < columns; column++)
        power += peaks[first + column]! * peaks[first + column]!
      into[index + bar] = this.onFrontPair ? peaks[first + (bar ? room.right : room.left)]! : Math.sqrt(power)
    }
  }

  #placeInSpace(lane: number, lanes: number, gains: Float64Array): void {
    const { room, columns } = this
    const { azimuth, elevation, distance, width } = this.#controls
    const first = lane * columns
    const falloff = 1 / Math.max(1, distance.value)
    if (columns > room.speakers) {
      gains[first + room.speakers] = falloff
      return
    }
    const source = this.#sources[lane]!
    source.azimuthDeg = azimuth.value + (lanes === 2 ? (0.5 - lane) * width.value : 0)
    source.elevationDeg = elevation.value
    room.panner.pan(source, gains, first)
    if (distance.value === 1) return
    const near = distance.value
    for (let speaker = 0; speaker < room.speakers; speaker++) {
      const gain = gains[first + speaker]!
      gains[first + speaker] =
        near > 1 ? gain * falloff : Math.sqrt(near * gain * gain + (1 - near) * room.evenPower[speaker]!)
    }
  }
}
