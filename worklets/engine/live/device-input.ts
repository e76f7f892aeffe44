import { MAX_INPUTS } from '../../../src/mix/limits.ts'
import { BLOCK_FRAMES } from '../timing.ts'

/** The current block of audio from the input device, and its peak meters. */
export class DeviceInput {
  readonly #silence = new Float32Array(BLOCK_FRAMES)
  readonly #peaks = new Float64Array(MAX_INPUTS)
  #planes: readonly Float32Array[] = []

  /** Returns silence for a channel that the device does not have. */
  plane(channel: number): Float32Array {
    return channel < this.#planes.length ? this.#planes[channel]! : this.#silence
  }

  receive(planes: readonly Float32Array[]): void {
    this.#planes = planes
    for (let channel = 0; channel < planes.length && channel < MAX_INPUTS; channel++) {
      const plane = planes[channel]!
      let peak = this.#peaks[channel]!
      for (let frame = 0; frame < BLOCK_FRAMES; frame++) peak = Math.max(peak, Math.abs(plane[frame]!))
      this.#peaks[channel] = peak
    }
  }

  /** Writes each channel's peak since the last call. */
  takePeaks(into: Float64Array, index: number): void {
    into.set(this.#peaks, index)
    this.#peaks.fill(0)
  }
}
