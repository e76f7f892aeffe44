import { LAYOUTS, type Layout, type LayoutName } from '../../../src/mix/spatial/layouts.ts'
import { PointSourcePanner } from '../../dsp/point-source-panner.ts'

/**
 * What strips need to know about a speaker layout. `left`, `right`, `lfe` and `lfe2` are speaker indices, or −1 if the
 * layout has no such speaker.
 */
export class SpeakerLayout {
  readonly layout: Layout
  readonly panner: PointSourcePanner
  readonly speakerCount: number
  readonly left: number
  readonly right: number
  readonly lfe: number
  readonly lfe2: number
  /** Each speaker's share of evenly spread power: 1/N for each of the N full-range speakers, and 0 for an LFE. */
  readonly evenPowerShare: Float64Array
  /** For each speaker: 1 on the left, −1 on the right, and 0 on the centre line. */
  readonly leftness: Float64Array

  constructor(name: LayoutName) {
    this.layout = LAYOUTS[name]
    const { speakers } = this.layout
    const indexOf = (wanted: string): number => speakers.findIndex((speaker) => speaker.name === wanted)
    const fullRange = speakers.filter(({ lfe }) => !lfe).length
    this.panner = new PointSourcePanner(this.layout)
    this.speakerCount = speakers.length
    this.left = indexOf('M+030')
    this.right = indexOf('M-030')
    this.lfe = indexOf('LFE1')
    this.lfe2 = indexOf('LFE2')
    this.evenPowerShare = Float64Array.from(speakers, ({ lfe }) => (lfe ? 0 : 1 / fullRange))
    this.leftness = Float64Array.from(speakers, ({ azimuthDeg }) => Math.sign(azimuthDeg % 180))
  }
}
