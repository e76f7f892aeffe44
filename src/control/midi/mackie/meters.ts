import type { MeterTap, MeterTaps } from '../../../mix/meter-taps.ts'
import { meterLevel, meterMessage, STRIP_COUNT } from './protocol.ts'
import type { MackieStrip } from './strips.ts'

const INTERVAL_MS = 75

/** The eight meters. A GCA's shows its loudest member. */
export class MackieMeters {
  readonly #source: MeterTaps
  readonly #peaks = new Float32Array(2)
  readonly #levels: number[] = new Array(STRIP_COUNT).fill(0)
  #taps: MeterTap[][] = []
  #watched = ''
  #readAtMs = -Infinity

  constructor(source: MeterTaps) {
    this.#source = source
  }

  watch(strips: readonly MackieStrip[]): void {
    const watched = strips.map(({ meterSources }) => meterSources).join(' ')
    if (watched === this.#watched) return
    this.#watched = watched
    for (const tap of this.#taps.flat()) tap.close()
    this.#taps = strips.map(({ meterSources }) => meterSources.map((owner) => this.#source.tap(owner)))
  }

  /** The hardware decays its meters by itself, so a steady level must be sent repeatedly. */
  messages(): number[][] {
    if (performance.now() - this.#readAtMs < INTERVAL_MS) return []
    this.#readAtMs = performance.now()
    return this.#levels.flatMap((before, strip) => {
      const level = meterLevel(Math.max(0, ...(this.#taps[strip] ?? []).map((tap) => this.#peakOf(tap))))
      this.#levels[strip] = level
      return level || before ? [meterMessage(strip, level)] : []
    })
  }

  #peakOf(tap: MeterTap): number {
    tap.read(this.#peaks)
    return Math.max(...this.#peaks)
  }
}
