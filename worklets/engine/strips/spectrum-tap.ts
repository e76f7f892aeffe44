import type { WasmHeap } from '../memory/wasm-heap.ts'
import { SPECTRUM_FRAMES } from '../protocol.ts'
import type { Span } from '../timing.ts'
import type { StripInput } from './strip-input.ts'

/** Captures the latest audio of one strip, summed to mono, for the spectrum display. */
export class SpectrumTap {
  /** A ring buffer of SPECTRUM_FRAMES samples, followed by the index of the oldest sample. */
  readonly ring = new Float32Array(SPECTRUM_FRAMES + 1)
  readonly #heap: WasmHeap

  constructor(heap: WasmHeap) {
    this.#heap = heap
  }

  capture({ planesAddress, strideBytes, planeCount }: StripInput, { offset, frames }: Span): void {
    const { ring } = this
    const { f32 } = this.#heap
    const share = planeCount > 1 ? 0.5 : 1
    let index = ring[SPECTRUM_FRAMES]! | 0
    for (let frame = offset; frame < offset + frames; frame++) {
      let sum = 0
      for (let plane = 0; planesAddress !== 0 && plane < planeCount; plane++)
        sum += f32[((planesAddress + plane * strideBytes) >> 2) + frame]!
      ring[index] = sum * share
      index = (index + 1) % SPECTRUM_FRAMES
    }
    ring[SPECTRUM_FRAMES] = index
  }
}
