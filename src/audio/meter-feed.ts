import { REPORT } from '../../worklets/engine/protocol.ts'
import { MAX_SPEAKERS } from '../mix/layouts.ts'
import type { Plan } from '../mix/plan.ts'

/** Holds one strip's highest peaks between reads, so that a slow reader misses none. */
export interface MeterTap {
  /** Writes the linear peak of each bar since the last read. */
  read(peaks: Float32Array): void
  close(): void
}

interface Held {
  readonly owner: string
  readonly peaks: Float32Array
}

/** Hands the engine's peaks to whoever shows them. */
export class MeterFeed {
  /** The master's momentary, short-term and integrated LUFS, its range in LU, and its true peak in dB. */
  loudness: readonly number[] = []
  readonly #taps = new Set<Held>()
  #places = new Map<string, number>()
  #revision = 0

  configure({ channels, revision }: Plan): void {
    this.#places = new Map(channels.map(({ id }, place) => [`ch/${id}`, place]))
    this.#revision = revision
  }

  /** `owner` is `master` or `ch/ID`. */
  tap(owner: string): MeterTap {
    const held: Held = { owner, peaks: new Float32Array(MAX_SPEAKERS) }
    this.#taps.add(held)
    return {
      read(peaks): void {
        for (let bar = 0; bar < peaks.length; bar++) peaks[bar] = held.peaks[bar]!
        held.peaks.fill(0)
      },
      close: (): void => void this.#taps.delete(held),
    }
  }

  receive(report: Float64Array): void {
    this.loudness = [...report.subarray(REPORT.momentaryLufs, REPORT.truePeakDb + 1)]
    const speakers = report[REPORT.speakers]!
    const sameChannels = report[REPORT.revision] === this.#revision
    for (const { owner, peaks } of this.#taps) {
      const place = sameChannels ? this.#places.get(owner) : undefined
      if (owner !== 'master' && place === undefined) continue
      const first = place === undefined ? REPORT.peaks : REPORT.peaks + speakers + 2 * place
      const bars = place === undefined ? speakers : 2
      for (let bar = 0; bar < bars; bar++) peaks[bar] = Math.max(peaks[bar]!, report[first + bar]!)
    }
  }
}
