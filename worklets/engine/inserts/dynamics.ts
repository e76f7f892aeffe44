import { NEPERS_PER_DB } from '../../../src/mix/scales/decibels.ts'
import dynamicsKernels from '../../kernels/dynamics.as.ts?wasm'
import type { Control } from '../controls/controls.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from '../timing.ts'
import type { InsertHost, StridedPlanes } from './insert.ts'
import { RampedInsert } from './ramped-insert.ts'

/** See kernels/dynamics.as.ts. */
interface DynamicsKernels {
  compress(
    record: number,
    planesAddress: number,
    strideBytes: number,
    planeCount: number,
    sidechain: number,
    offset: number,
    frames: number,
  ): void
  gate(
    record: number,
    planesAddress: number,
    strideBytes: number,
    planeCount: number,
    offset: number,
    frames: number,
  ): void
}

// Indices of the settings that both have. ATTACK and RELEASE are logarithms of milliseconds.
const ATTACK = 0
const RELEASE = 1
const AMOUNT = 2
const THRESHOLD = 3
// The compressor's settings.
const SLOPE = 4
const KNEE = 5
const MAKEUP = 6
// The gate's settings.
const FLOOR = 4
const HOLD = 5
const SETTINGS = 7

// Offsets in the kernel's record, in doubles. It starts with the attack and release coefficients, then has each other
// setting with its step per frame, and then these.
const STATE = 12
const LOWEST_GAIN = 14
const RECORD_BYTES = 128 + BLOCK_BYTES

/** When the side-chain source changes, the detected level may jump, so the attack is briefly at least this slow. */
const SIDECHAIN_CHANGE_ATTACK_MS = 10

/** The base of the gate and the compressor: one gain for all planes, smoothed by an attack and a release time. */
abstract class Dynamics extends RampedInsert {
  protected readonly host: InsertHost
  protected readonly kernels: DynamicsKernels
  protected readonly record: number

  constructor(host: InsertHost, prefix: string) {
    const own = Object.entries<Control>(host.controls).filter(([name]) => name.startsWith(prefix))
    super([host.controls.trim, ...own.map(([, control]) => control)], SETTINGS)
    this.host = host
    this.kernels = host.heap.load(dynamicsKernels)
    this.record = host.heap.allocate(RECORD_BYTES)
  }

  get ringing(): boolean {
    return this.host.heap.f64[(this.record >> 3) + STATE] !== 0
  }

  dispose(): void {
    this.host.heap.free(this.record, RECORD_BYTES)
  }

  protected startFromNeutral(): void {
    this.current[AMOUNT] = 0
  }

  protected writeKernelSettings(frames: number): void {
    const { current, next } = this
    const { heap, sampleRate } = this.host
    let at = this.record >> 3
    for (let time = ATTACK; time <= RELEASE; time++)
      heap.f64[at++] = -Math.expm1(-1000 / (Math.exp(current[time]!) * sampleRate))
    for (let setting = AMOUNT; setting < SETTINGS; setting++) {
      heap.f64[at++] = current[setting]!
      heap.f64[at++] = (next[setting]! - current[setting]!) / frames
    }
  }

  protected clearState(): void {
    this.host.heap.clear(this.record + 8 * STATE, 4)
  }

  protected reportReduction(meter: number): void {
    const { heap, reductionsDb } = this.host
    const reductionDb = -Math.log(heap.f64[(this.record >> 3) + LOWEST_GAIN]!) / NEPERS_PER_DB
    if (reductionDb > reductionsDb[meter]!) reductionsDb[meter] = reductionDb
  }
}

/** A noise gate with hold and hysteresis. */
export class Gate extends Dynamics {
  constructor(host: InsertHost) {
    super(host, 'gate/')
  }

  protected computeTargets(): boolean {
    const { targets } = this
    const { controls, sampleRate } = this.host
    const range = controls['gate/range']
    const enabled = controls['gate/on'].value !== 0 && (range.value < 0 || range.automated)
    targets[ATTACK] = Math.log(controls['gate/attack'].value)
    targets[RELEASE] = Math.log(controls['gate/release'].value)
    targets[AMOUNT] = enabled ? 1 : 0
    targets[THRESHOLD] = Math.exp((controls['gate/threshold'].value - controls.trim.value) * NEPERS_PER_DB)
    targets[FLOOR] = Math.exp(range.value * NEPERS_PER_DB)
    targets[HOLD] = Math.round((controls['gate/hold'].value * sampleRate) / 1000)
    return enabled
  }

  /** The gate starts open, so that switching it on does not dip a signal that is above the threshold. */
  protected override startFromNeutral(): void {
    super.startFromNeutral()
    const { f64 } = this.host.heap
    f64[(this.record >> 3) + STATE] = 1
    f64[(this.record >> 3) + STATE + 1] = this.targets[HOLD]!
  }

  protected runKernel(
    { planesAddress, strideBytes, planeCount }: StridedPlanes,
    offset: number,
    frames: number,
  ): void {
    this.kernels.gate(this.record, planesAddress, strideBytes, planeCount, offset, frames)
    this.reportReduction(1)
  }
}

/** A soft-knee peak compressor, with an optional side-chain. */
export class Compressor extends Dynamics {
  #sidechainAddress = 0

  constructor(host: InsertHost) {
    super(host, 'comp/')
  }

  /**
   * The compressor keeps running while only its side-chain has signal, so that a sound which starts then is already
   * ducked.
   */
  override get ringing(): boolean {
    if (super.ringing) return true
    const { f32 } = this.host.heap
    const sidechain = this.active ? this.#sidechainAddress >> 2 : 0
    for (let frame = 0; sidechain !== 0 && frame < BLOCK_FRAMES; frame++)
      if (f32[sidechain + frame] !== 0) return true
    return false
  }

  override update(rampFrames: number): void {
    const sidechainChanged = this.host.sidechainAddress !== this.#sidechainAddress
    this.#sidechainAddress = this.host.sidechainAddress
    if (sidechainChanged) this.invalidate()
    super.update(rampFrames)
    if (!sidechainChanged || !this.active || rampFrames === 0) return
    this.current[ATTACK] = Math.max(this.current[ATTACK]!, Math.log(SIDECHAIN_CHANGE_ATTACK_MS))
    this.rampToTargets(rampFrames)
  }

  protected computeTargets(): boolean {
    const { targets } = this
    const { controls } = this.host
    const ratio = controls['comp/ratio']
    const makeup = controls['comp/makeup']
    const neutral = ratio.value === 1 && makeup.value === 0 && !ratio.automated && !makeup.automated
    const enabled = controls['comp/on'].value !== 0 && !neutral
    targets[ATTACK] = Math.log(controls['comp/attack'].value)
    targets[RELEASE] = Math.log(controls['comp/release'].value)
    targets[AMOUNT] = enabled ? 1 : 0
    // The strip's own trim comes after the inserts, so allow for it here. A side-chain already has its channel's trim.
    targets[THRESHOLD] = controls['comp/threshold'].value - (this.#sidechainAddress ? 0 : controls.trim.value)
    targets[SLOPE] = 1 - 1 / ratio.value
    targets[KNEE] = controls['comp/knee'].value
    targets[MAKEUP] = makeup.value
    return enabled
  }

  protected runKernel(
    { planesAddress, strideBytes, planeCount }: StridedPlanes,
    offset: number,
    frames: number,
  ): void {
    this.kernels.compress(
      this.record,
      planesAddress,
      strideBytes,
      planeCount,
      this.#sidechainAddress,
      offset,
      frames,
    )
    this.reportReduction(0)
  }
}
