import { REPORT, SPECTRUM_FRAMES, STRIP_METERS } from '../../worklets/engine/protocol.ts'
import type { Plan } from '../mix/plan/plan.ts'
import { MAX_SPEAKERS } from '../mix/spatial/layouts.ts'

/** Holds one strip's highest peaks between reads, so that a slow reader misses none. */
export interface MeterTap {
  /** Writes the linear peak of each bar since the last read. */
  read(peaks: Float32Array): void
  close(): void
}

interface Held {
  readonly owner: string
  readonly inputs: readonly number[]
  readonly peaks: Float32Array
}

/** Hands the engine's peaks to whoever shows them. */
export class MeterFeed {
  /** The master's momentary, short-term and integrated LUFS, its range in LU, and its true peak in dB. */
  loudness: readonly number[] = []
  /** The latest sound of the strip that the engine has been told to watch, after its inserts and before its trim. */
  readonly scope = new Float32Array(SPECTRUM_FRAMES)
  /** Goes up each time that `scope` is filled. */
  scopeCount = 0
  readonly #taps = new Set<Held>()
  #places = new Map<string, number>()
  #revision = 0

  configure({ channels, buses, revision }: Plan): void {
    const owners = [...channels.map(({ id }) => `ch/${id}`), ...buses.map(({ id }) => `bus/${id}`)]
    this.#places = new Map(owners.map((owner, place) => [owner, place]))
    this.#revision = revision
  }

  /**
   * `master` gives a bar for each speaker. `ch/ID` and `bus/ID` give left and right, and then how many dB the
   * compressor and the gate have taken off. `limiter` gives how many the limiter has. `input/N,M` gives
   * those channels of the input device, as they come in.
   */
  tap(owner: string): MeterTap {
    const inputs = /^input\/(.+)/.exec(owner)?.[1]?.split(',').map(Number) ?? []
    const held: Held = { owner, inputs, peaks: new Float32Array(MAX_SPEAKERS) }
    this.#taps.add(held)
    return {
      read(peaks): void {
        for (let bar = 0; bar < peaks.length; bar++) peaks[bar] = held.peaks[bar]!
        held.peaks.fill(0)
      },
      close: (): void => void this.#taps.delete(held),
    }
  }

  receiveScope(ring: Float32Array): void {
    this.scopeCount++
    const oldest = ring[SPECTRUM_FRAMES]!
    this.scope.set(ring.subarray(oldest, SPECTRUM_FRAMES))
    this.scope.set(ring.subarray(0, oldest), SPECTRUM_FRAMES - oldest)
  }

  receive(report: Float64Array): void {
    this.loudness = [...report.subarray(REPORT.momentaryLufs, REPORT.truePeakDb + 1)]
    const speakers = report[REPORT.speakers]!
    const sameChannels = report[REPORT.revision] === this.#revision
    for (const { owner, inputs, peaks } of this.#taps) {
      for (const [bar, input] of inputs.entries())
        peaks[bar] = Math.max(peaks[bar]!, report[REPORT.inputPeaks + input]!)
      if (owner === 'limiter') peaks[0] = Math.max(peaks[0]!, report[REPORT.limitingDb]!)
      const place = sameChannels ? this.#places.get(owner) : undefined
      if (owner !== 'master' && place === undefined) continue
      const first = place === undefined ? REPORT.peaks : REPORT.peaks + speakers + STRIP_METERS * place
      const bars = place === undefined ? speakers : STRIP_METERS
      for (let bar = 0; bar < bars; bar++) peaks[bar] = Math.max(peaks[bar]!, report[first + bar]!)
    }
  }
}
