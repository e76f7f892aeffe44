import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { StripInput } from '../strips/strip-input.ts'
import type { Span } from '../timing.ts'

/** A linearly ramped gain, through which mono or stereo audio is added to planes in the WebAssembly heap. */
export class Envelope {
  readonly #heap: WasmHeap
  // These two start as fractions so that V8 stores them as raw doubles, with no heap numbers.
  #target = 0.5
  #step = 0.5
  #framesLeft = 0

  constructor(heap: WasmHeap, gain: number) {
    this.#heap = heap
    this.#target = gain
  }

  get silent(): boolean {
    return this.#target === 0 && this.#framesLeft === 0
  }

  rampTo(gain: number, frames: number): void {
    if (gain === this.#target) return
    this.#step = (gain - (this.#target - this.#step * this.#framesLeft)) / frames
    this.#target = gain
    this.#framesLeft = frames
  }

  /** Adds audio to a strip's input, starting at the span's first frame. */
  addToStrip(
    planes: readonly Float32Array[],
    fromFrame: number,
    frames: number,
    input: StripInput,
    span: Span,
  ): void {
    input.makeWritable(span)
    const leftAddress = input.planesAddress + span.offset * 4
    this.add(planes, fromFrame, frames, leftAddress, leftAddress + (input.planeCount - 1) * input.strideBytes)
  }

  /**
   * As for a clip, mono feeds both sides at −3 dB. If the two addresses are the same plane, it gets the sides' mean.
   */
  add(
    planes: readonly Float32Array[],
    fromFrame: number,
    frames: number,
    leftAddress: number,
    rightAddress: number,
  ): void {
    const { f32 } = this.#heap
    const first = planes[0]!
    const second = planes[planes.length - 1]!
    const channelGain = leftAddress === rightAddress ? 0.5 : planes.length === 1 ? Math.SQRT1_2 : 1
    for (let frame = 0; frame < frames; frame++) {
      const gain = (this.#target - this.#step * this.#framesLeft) * channelGain
      if (this.#framesLeft > 0) this.#framesLeft--
      f32[(leftAddress >> 2) + frame]! += first[fromFrame + frame]! * gain
      f32[(rightAddress >> 2) + frame]! += second[fromFrame + frame]! * gain
    }
  }
}
