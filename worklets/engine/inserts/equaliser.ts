import { BAND_TYPES, BANDS } from '../../../src/mix/parameters/processing-parameters.ts'
import { MAX_FREQUENCY_FRACTION } from '../../../src/mix/responses/eq-response.ts'
import { NEPERS_PER_DB } from '../../../src/mix/scales/decibels.ts'
import filterKernels from '../../kernels/filters.as.ts?wasm'
import type { Control } from '../controls/controls.ts'
import type { InsertHost, StridedPlanes } from './insert.ts'
import { RampedInsert } from './ramped-insert.ts'

/** See kernels/filters.as.ts. */
interface FilterKernels {
  filter(
    first: number,
    second: number,
    third: number,
    fourth: number,
    scratch: number,
    planesAddress: number,
    strideBytes: number,
    planeCount: number,
    frames: number,
  ): number
}

type Band = Readonly<Record<'type' | 'freq' | 'gain' | 'q', Control>>

/** Filter stages: the high-pass, then the bands. */
const STAGES = 1 + BANDS.length
const STAGES_PER_PASS = 4
const SCRATCH_BYTES = 48

// Indices of a stage's settings: the logarithms of its prewarped frequency (tuning) and of its damping, then its gains
// below, at and above that frequency.
const TUNING = 0
const DAMPING = 1
const LOW = 2
const MIDDLE = 3
const HIGH = 4
const SETTINGS = 5
/**
 * In the kernel's record each setting is followed by its change per frame. The filter state starts at this word, with
 * two words for each plane.
 */
const STATE_WORD = 2 * SETTINGS

const BELL = BAND_TYPES.indexOf('bell')
const LOW_SHELF = BAND_TYPES.indexOf('lowshelf')

/** The high-pass and the four EQ bands. All are state-variable filters, so any type can morph smoothly into another. */
export class Equaliser extends RampedInsert {
  readonly #host: InsertHost
  readonly #kernels: FilterKernels
  readonly #bands: readonly Band[]
  readonly #stageBytes: number
  /**
   * The address of a record for each stage, followed by a record of zeros. The kernel always runs four stages, and the
   * zero record is a pass-through that fills the unused ones.
   */
  readonly #records: number
  readonly #scratch: number
  readonly #enabled = new Uint8Array(STAGES)
  /** The addresses of the records of the stages that are not neutral, padded with the pass-through record. */
  readonly #queue = new Int32Array(2 * STAGES_PER_PASS)
  #queued = 0
  #planeCount = 0
  #ringing = false

  constructor(host: InsertHost) {
    const { controls, heap } = host
    const bands = BANDS.map((n) => ({
      type: controls[`eq/${n}/type`],
      freq: controls[`eq/${n}/freq`],
      gain: controls[`eq/${n}/gain`],
      q: controls[`eq/${n}/q`],
    }))
    const shared = [controls['hp/on'], controls['hp/freq'], controls['eq/bypass']]
    super([...shared, ...bands.flatMap((band) => Object.values(band))], STAGES * SETTINGS)
    this.#host = host
    this.#bands = bands
    this.#kernels = heap.load(filterKernels)
    this.#stageBytes = 4 * (STATE_WORD + 2 * host.maxPlanes)
    this.#records = heap.allocate((STAGES + 1) * this.#stageBytes)
    this.#scratch = heap.allocate(SCRATCH_BYTES)
  }

  get ringing(): boolean {
    return this.#ringing
  }

  dispose(): void {
    this.#host.heap.free(this.#scratch, SCRATCH_BYTES)
    this.#host.heap.free(this.#records, (STAGES + 1) * this.#stageBytes)
  }

  protected computeTargets(): boolean {
    const { targets } = this
    const { controls } = this.#host
    const on = controls['hp/on'].value
    this.#setTuning(0, controls['hp/freq'])
    targets[DAMPING] = Math.LN2 / 2
    targets[LOW] = 1 - on
    targets[MIDDLE] = 1 - on
    targets[HIGH] = 1
    this.#enabled[0] = on
    for (let stage = 1; stage < STAGES; stage++) this.#computeBandTargets(stage)
    return this.#enabled.includes(1)
  }

  protected startFromNeutral(): void {
    for (let at = 0; at < STAGES * SETTINGS; at += SETTINGS) this.current.fill(1, at + LOW, at + SETTINGS)
  }

  protected writeKernelSettings(frames: number): void {
    const { current, next } = this
    const { f32 } = this.#host.heap
    this.#queue.fill(this.#records + STAGES * this.#stageBytes)
    this.#queued = 0
    for (let stage = 0; stage < STAGES; stage++) {
      const at = stage * SETTINGS
      if (
        !this.#enabled[stage] &&
        current[at + LOW] === 1 &&
        current[at + MIDDLE] === 1 &&
        current[at + HIGH] === 1
      ) {
        this.#clear(stage, 0)
        continue
      }
      const record = this.#records + stage * this.#stageBytes
      this.#queue[this.#queued++] = record
      for (let setting = 0; setting < SETTINGS; setting++) {
        const word = (record >> 2) + 2 * setting
        const value = current[at + setting]!
        const step = (next[at + setting]! - value) / frames
        f32[word] = setting < LOW ? Math.exp(value) : value - 1
        f32[word + 1] = setting < LOW && step !== 0 ? Math.expm1(step) : step
      }
    }
  }

  protected runKernel(
    { planesAddress, strideBytes, planeCount }: StridedPlanes,
    offset: number,
    frames: number,
  ): void {
    for (let stage = 0; planeCount < this.#planeCount && stage < STAGES; stage++)
      this.#clear(stage, planeCount)
    this.#planeCount = planeCount
    const queue = this.#queue
    const start = planesAddress + 4 * offset
    let ringing = 0
    for (let at = 0; at < this.#queued; at += STAGES_PER_PASS)
      ringing |= this.#kernels.filter(
        queue[at]!,
        queue[at + 1]!,
        queue[at + 2]!,
        queue[at + 3]!,
        this.#scratch,
        start,
        strideBytes,
        planeCount,
        frames,
      )
    this.#ringing = ringing !== 0
  }

  protected clearState(): void {
    for (let stage = 0; stage < STAGES; stage++) this.#clear(stage, 0)
    this.#ringing = false
  }

  /** The analogue prototypes of the Audio EQ Cookbook, each scaled so that its denominator is s² + damping·s + 1. */
  #computeBandTargets(stage: number): void {
    const { targets } = this
    const { type, freq, gain, q } = this.#bands[stage - 1]!
    const at = stage * SETTINGS
    const bypassed = this.#host.controls['eq/bypass'].value !== 0
    const logA = (gain.value * NEPERS_PER_DB) / 2
    const a = bypassed ? 1 : Math.exp(logA)
    this.#enabled[stage] = !bypassed && (gain.value !== 0 || gain.automated) ? 1 : 0
    this.#setTuning(at, freq)
    targets[at + DAMPING] = -Math.log(q.value)
    targets[at + LOW] = 1
    targets[at + MIDDLE] = a
    targets[at + HIGH] = 1
    if (type.value === BELL) {
      targets[at + DAMPING]! -= logA
      targets[at + MIDDLE] = a * a
    } else if (type.value === LOW_SHELF) {
      targets[at + TUNING]! -= logA / 2
      targets[at + LOW] = a * a
    } else {
      targets[at + TUNING]! += logA / 2
      targets[at + HIGH] = a * a
    }
  }

  #setTuning(at: number, frequency: Control): void {
    const share = Math.min(frequency.value / this.#host.sampleRate, MAX_FREQUENCY_FRACTION)
    this.targets[at + TUNING] = Math.log(Math.tan(Math.PI * share))
  }

  #clear(stage: number, fromPlane: number): void {
    const { heap, maxPlanes } = this.#host
    const state = this.#records + stage * this.#stageBytes + 4 * STATE_WORD
    heap.clear(state + 8 * fromPlane, 2 * (maxPlanes - fromPlane))
  }
}
