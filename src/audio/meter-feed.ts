import { REPORT, SPECTRUM_FRAMES, STRIP_METERS } from '../../worklets/engine/protocol.ts'
import { type MeterSource, MeterTaps } from '../mix/meter-taps.ts'

/** Meter taps that are fed from the engine's reports. */
export class MeterFeed extends MeterTaps {
  /** The latest samples of the strip whose spectrum is shown, after its inserts and before its trim. */
  readonly spectrumSamples = new Float32Array(SPECTRUM_FRAMES)
  /** Goes up each time that `spectrumSamples` is filled. */
  spectrumCount = 0
  /** The latest plan's revision. In a report for another revision, a meter slot may belong to a different strip. */
  revision = 0
  readonly #slotOf: (owner: string) => number | undefined

  constructor(slotOf: (owner: string) => number | undefined) {
    super()
    this.#slotOf = slotOf
  }

  /** The ring's last element is the index of its oldest sample. */
  receiveSpectrum(ring: Float32Array): void {
    this.spectrumCount++
    const oldest = ring[SPECTRUM_FRAMES]!
    this.spectrumSamples.set(ring.subarray(oldest, SPECTRUM_FRAMES))
    this.spectrumSamples.set(ring.subarray(0, oldest), SPECTRUM_FRAMES - oldest)
  }

  receive(report: Float64Array): void {
    this.loudness = [...report.subarray(REPORT.momentaryLufs, REPORT.truePeakDb + 1)]
    this.updatePeaks((source) => this.#levelsOf(source, report))
  }

  #levelsOf(source: MeterSource, report: Float64Array): ArrayLike<number> | undefined {
    const firstStrip = REPORT.peaks + report[REPORT.speakers]!
    const slot = this.#slotOf(source)
    if (slot !== undefined) {
      const first = firstStrip + STRIP_METERS * slot
      return report[REPORT.revision] === this.revision
        ? report.subarray(first, first + STRIP_METERS)
        : undefined
    }
    if (source === 'master') return report.subarray(REPORT.peaks, firstStrip)
    if (source === 'limiter') return [report[REPORT.limitingDb]!]
    const [kind, inputs] = source.split('/')
    return kind === 'input'
      ? inputs!.split(',').map((input) => report[REPORT.inputPeaks + Number(input)]!)
      : undefined
  }
}
