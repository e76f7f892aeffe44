import { LIMITER_DETECTOR_FRAMES, limiterDelayFrames } from '../../../src/mix/plan/tails.ts'
import { NEPERS_PER_DB } from '../../../src/mix/scales/decibels.ts'
import { foldedTaps, TRUE_PEAK_TAPS } from '../../dsp/true-peak-filter.ts'
import limiterBytes from '../../kernels/limiter.as.ts?wasm'
import truePeakBytes from '../../kernels/true-peak.as.ts?wasm'
import type { Control, Controls } from '../controls/controls.ts'
import type { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { REPORT } from '../protocol.ts'
import { BLOCK_BYTES, BLOCK_FRAMES, RAMP_SECONDS } from '../timing.ts'

/** Half a cycle of 20 Hz, so that the gain stays constant during a steady bass note. */
const HOLD_SECONDS = 0.025
const RELEASE_SECONDS = 0.08
/** The gain is fully down this long before a peak, because the samples round a true peak contribute to it. */
const EARLY_FRAMES = 16
/**
 * There are two true-peak detectors. The coarse one is the meter's filter. The fine one has this many taps, and finds
 * the peaks near the Nyquist frequency that the coarse one misses.
 */
const FINE_TAPS = 2 * LIMITER_DETECTOR_FRAMES
/** Padding, because the kernels read whole SIMD vectors, a little past either end of the data. */
const SPARE_FRAMES = 4

// Offsets in the state, in doubles, as kernels/limiter.as.ts reads them.
const CEILING = 0
const RELEASE = 1
const LEAST_GAIN = 5
const HEADER_BYTES = 64

type Kernel = (...pointersAndCounts: number[]) => void

/** The limiter's kernels and the addresses of its buffers. */
interface Memory {
  readonly tracePeaks: Kernel
  readonly computeGains: Kernel
  readonly applyGains: Kernel
  readonly state: number
  /** The look-ahead delay: for each speaker, its past frames and then the frames being processed. */
  readonly history: number
  readonly peaks: number
  readonly fine: number
  readonly coarse: number
  readonly fineTable: number
  readonly coarseTable: number
  readonly bytes: number
}

/** A look-ahead limiter that keeps the true peak of a set of planes under a ceiling, with one gain for them all. */
export class Limiter {
  readonly #heap: WasmHeap
  readonly #planes: Planes
  readonly #on: Control
  readonly #ceiling: Control
  readonly #release: number
  readonly #delayFrames: number
  readonly #historyFrames: number
  readonly #strideBytes: number
  readonly #boxFrames: number
  readonly #windowFrames: number
  readonly #queueMask: number
  readonly #stateBytes: number
  readonly #fullFade: number
  #memory: Memory | undefined
  /**
   * Whether it should be in the signal path. If its switch is automated it stays in, so that the latency is constant.
   */
  #enabled = false
  /** Progress of the crossfade into the signal path, in frames. It starts below 0, while the look-ahead delay fills. */
  #fade = 0
  #metered = false

  constructor(heap: WasmHeap, sampleRate: number, controls: Controls<'master'>, planes: Planes) {
    this.#heap = heap
    this.#planes = planes
    this.#on = controls['limiter/on']
    this.#ceiling = controls['limiter/ceiling']
    this.#release = Math.exp(-1 / (RELEASE_SECONDS * sampleRate))
    this.#fullFade = Math.round(RAMP_SECONDS * sampleRate)
    this.#delayFrames = limiterDelayFrames(sampleRate)
    this.#historyFrames = Math.max(this.#delayFrames, FINE_TAPS + SPARE_FRAMES)
    this.#strideBytes = (this.#historyFrames + BLOCK_FRAMES + SPARE_FRAMES) * 4
    const aheadFrames = this.#delayFrames - LIMITER_DETECTOR_FRAMES
    this.#boxFrames = 1 + ((aheadFrames - EARLY_FRAMES) >> 1)
    this.#windowFrames = aheadFrames + Math.round(HOLD_SECONDS * sampleRate)
    this.#queueMask = (1 << Math.ceil(Math.log2(this.#windowFrames + 1))) - 1
    this.#stateBytes = HEADER_BYTES + 16 * (this.#boxFrames + this.#queueMask + 2)
  }

  get #inPath(): boolean {
    return this.#enabled || this.#fade > 0
  }

  update(rampFrames: number): void {
    const enabled = this.#on.value !== 0 || this.#on.automated
    if (enabled && !this.#inPath) this.#start()
    this.#enabled = enabled
    if (rampFrames === 0) this.#fade = enabled ? this.#fullFade : 0
  }

  /**
   * Copies the gain reduction of the previous layout's limiter. If this one started with no reduction, the sum of the
   * two would exceed the ceiling during the crossfade.
   */
  takeOverFrom(previous: Limiter): void {
    if (!this.#inPath || !previous.#inPath) return
    const { state } = previous.#memory!
    this.#heap.bytes.copyWithin(this.#memory!.state, state, state + this.#stateBytes)
  }

  process(offset: number, frames: number): void {
    if (!this.#inPath) return
    const heap = this.#heap
    const {
      tracePeaks,
      computeGains,
      applyGains,
      state,
      history,
      peaks,
      fine,
      coarse,
      fineTable,
      coarseTable,
    } = this.#memory!
    const { count } = this.#planes
    const strideBytes = this.#strideBytes
    const planesAddress = this.#planes.address + offset * 4
    const newest = history + this.#historyFrames * 4
    for (let plane = 0; plane < count; plane++)
      heap.copy(planesAddress + plane * BLOCK_BYTES, newest + plane * strideBytes, frames)

    // The shorter filter has less latency, so it reads older frames, and both detectors refer to the same moment.
    const older = newest - ((FINE_TAPS - TRUE_PEAK_TAPS) >> 1) * 4
    tracePeaks(fine, newest, strideBytes, count, frames, fineTable, FINE_TAPS)
    tracePeaks(coarse, older, strideBytes, count, frames, coarseTable, TRUE_PEAK_TAPS)
    // Two separate stores, because V8 may allocate a heap number for a conditional expression between the two values.
    if (this.#enabled && this.#on.value === 0) heap.f64[(state >> 3) + CEILING] = Infinity
    else heap.f64[(state >> 3) + CEILING] = Math.exp(this.#ceiling.value * NEPERS_PER_DB)
    computeGains(state, fine, coarse, frames, this.#boxFrames, this.#windowFrames, this.#queueMask)

    const slope = this.#enabled ? 1 : -1
    applyGains(
      planesAddress,
      newest - this.#delayFrames * 4,
      strideBytes,
      count,
      frames,
      fine,
      peaks,
      this.#fade,
      slope,
      this.#fullFade,
    )
    this.#fade = Math.min(this.#fade + slope * frames, this.#fullFade)
    this.#metered = true
    for (let plane = 0; plane < count; plane++)
      heap.copy(
        history + plane * strideBytes + frames * 4,
        history + plane * strideBytes,
        this.#historyFrames,
      )
  }

  /**
   * If the limiter has run since the last report, writes its gain reduction, and replaces the fader's peaks with its
   * own.
   */
  takeMeters(report: Float64Array): void {
    if (!this.#metered) return
    this.#metered = false
    const { f32, f64 } = this.#heap
    const { state, peaks } = this.#memory!
    report[REPORT.limitingDb] = Math.log(1 / f64[(state >> 3) + LEAST_GAIN]!) / NEPERS_PER_DB
    f64[(state >> 3) + LEAST_GAIN] = 1
    for (let plane = 0; plane < this.#planes.count; plane++) {
      const at = (peaks >> 2) + 4 * plane
      report[REPORT.peaks + plane] = Math.max(f32[at]!, f32[at + 1]!, f32[at + 2]!, f32[at + 3]!)
    }
    this.#heap.clear(peaks, 4 * this.#planes.count)
  }

  dispose(): void {
    if (this.#memory) this.#heap.free(this.#memory.state, this.#memory.bytes)
  }

  #start(): void {
    this.#memory ??= this.#allocate()
    const { state, fine } = this.#memory
    this.#heap.bytes.fill(0, state, fine)
    this.#heap.f64[(state >> 3) + RELEASE] = this.#release
    this.#heap.f64[(state >> 3) + LEAST_GAIN] = 1
    this.#fade = -this.#delayFrames
  }

  #allocate(): Memory {
    const heap = this.#heap
    const { count } = this.#planes
    const fineTaps = foldedTaps(FINE_TAPS)
    const taps = [...fineTaps, ...foldedTaps(TRUE_PEAK_TAPS)]
    const bytes = this.#stateBytes + count * (16 + this.#strideBytes) + 2 * BLOCK_BYTES + taps.length * 4
    const state = heap.allocate(bytes)
    const peaks = state + this.#stateBytes
    const history = peaks + count * 16
    const fine = history + count * this.#strideBytes
    const coarse = fine + BLOCK_BYTES
    const fineTable = coarse + BLOCK_BYTES
    const coarseTable = fineTable + fineTaps.length * 4
    heap.f32.set(taps, fineTable >> 2)
    const { tracePeaks } = heap.load<Record<'tracePeaks', Kernel>>(truePeakBytes)
    const { computeGains, applyGains } =
      heap.load<Record<'computeGains' | 'applyGains', Kernel>>(limiterBytes)
    return {
      tracePeaks,
      computeGains,
      applyGains,
      state,
      peaks,
      history,
      fine,
      coarse,
      fineTable,
      coarseTable,
      bytes,
    }
  }
}
