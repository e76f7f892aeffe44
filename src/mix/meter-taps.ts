import type { StripPath } from './parameters/builders.ts'
import { MAX_SPEAKERS } from './spatial/layouts.ts'

/**
 * What a meter can show. `master` has a bar for each speaker. A strip has left and right peaks, then its compressor's
 * and its gate's gain reduction in dB. `limiter` has the limiter's gain reduction in dB. `input/N,M` has those channels
 * of the input device.
 */
export type MeterSource = 'master' | 'limiter' | StripPath | `input/${string}`

/** Holds one source's highest peaks between reads, so that a slow reader misses none. */
export interface MeterTap {
  /** Writes the linear peak of each bar since the last read. */
  read(peaks: Float32Array): void
  close(): void
}

/** Distributes peak levels to the meters that display them. */
export class MeterTaps {
  /** The master's momentary, short-term and integrated LUFS, its range in LU, and its true peak in dB. */
  loudness: readonly number[] = []
  readonly #taps = new Map<Float32Array, MeterSource>()

  tap(source: MeterSource): MeterTap {
    const held = new Float32Array(MAX_SPEAKERS)
    this.#taps.set(held, source)
    return {
      read(peaks): void {
        for (let bar = 0; bar < peaks.length; bar++) peaks[bar] = held[bar]!
        held.fill(0)
      },
      close: (): void => void this.#taps.delete(held),
    }
  }

  /** Updates each tap's held peaks with the latest levels of its source, if there are any. */
  updatePeaks(levelsOf: (source: MeterSource) => ArrayLike<number> | undefined): void {
    for (const [held, source] of this.#taps) {
      const levels = levelsOf(source) ?? []
      for (let bar = 0; bar < Math.min(levels.length, held.length); bar++)
        held[bar] = Math.max(held[bar]!, levels[bar]!)
    }
  }
}
