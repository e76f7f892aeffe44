import { NEPERS_PER_DB } from '../../src/mix/scales/decibels.ts'
import dynamicsKernels from '../kernels/dynamics.as.ts?wasm'
import type { Control } from './controls.ts'
import type { InsertHost, Lanes } from './insert.ts'
import { RampedInsert } from './ramped-insert.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from './timing.ts'

/** See kernels/dynamics.as.ts. */
interface DynamicsKernels {
  compress(
    record: number,
    lanes: number,
    stride: number,
    laneCount: number,
    key: number,
    offset: number,
    frames: number,
  ): void
  gate(record: number, lanes: number, stride: number, laneCount: number, offset: number, frames: number): void
}

// Settings of both. The times are the logarithms of milliseconds.
const ATTACK = 0
const RELEASE = 1
const AMOUNT = 2
const THRESHOLD = 3
// The compressor's.
const SLOPE = 4
const KNEE = 5
const MAKEUP = 6
// The gate's.
const FLOOR = 4
const HOLD = 5
const SETTINGS = 7

// The kernel's record, in doubles: the two times, each other setting with its step, and then these.
const STATE = 12
const LOWEST_GAIN = 14
const RECORD_BYTES = 128 + BLOCK_BYTES

/** The attack that a change of side-chain starts from, as the level heard may leap. */
const KEY_CHANGE_MS = 10

/** What the gate and the compressor share: one gain for all lanes, which moves at an attack and a release. */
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

  protected wake(): void {
    this.now[AMOUNT] = 0
  }

  protected prepare(frames: number): void {
    const { now, next } = this
    const { heap, sampleRate } = this.host
    let at = this.record >> 3
    for (let time = ATTACK; time <= RELEASE; time++)
      heap.f64[at++] = -Math.expm1(-1000 / (Math.exp(now[time]!) * sampleRate))
    for (let setting = AMOUNT; setting < SETTINGS; setting++) {
      heap.f64[at++] = now[setting]!
      heap.f64[at++] = (next[setting]! - now[setting]!) / frames
    }
  }

  protected forget(): void {
    this.host.heap.clear(this.record + 8 * STATE, 4)
  }

  protected report(meter: number): void {
    const { heap, reductionsDb } = this.host
    const reductionDb = -Math.log(heap.f64[(this.record >> 3) + LOWEST_GAIN]!) / NEPERS_PER_DB
    if (reductionDb > reductionsDb[meter]!) reductionsDb[meter] = reductionDb
  }
}

export class Gate extends Dynamics {
  constructor(host: InsertHost) {
    super(host, 'gate/')
  }

  protected aim(): boolean {
    const { aims } = this
    const { controls, sampleRate } = this.host
    const range = controls['gate/range']
    const wanted = controls['gate/on'].value !== 0 && (range.value < 0 || range.automated)
    aims[ATTACK] = Math.log(controls['gate/attack'].value)
    aims[RELEASE] = Math.log(controls['gate/release'].value)
    aims[AMOUNT] = wanted ? 1 : 0
    aims[THRESHOLD] = Math.exp((controls['gate/threshold'].value - controls.trim.value) * NEPERS_PER_DB)
    aims[FLOOR] = Math.exp(range.value * NEPERS_PER_DB)
    aims[HOLD] = Math.round((controls['gate/hold'].value * sampleRate) / 1000)
    return wanted
  }

  /** It comes in open, so that a signal which would hold it open does not dip. */
  protected override wake(): void {
    super.wake()
    const { f64 } = this.host.heap
    f64[(this.record >> 3) + STATE] = 1
    f64[(this.record >> 3) + STATE + 1] = this.aims[HOLD]!
  }

  protected run({ lanes, stride, laneCount }: Lanes, offset: number, frames: number): void {
    this.kernels.gate(this.record, lanes, stride, laneCount, offset, frames)
    this.report(1)
  }
}

export class Compressor extends Dynamics {
  #keyLane = 0

  constructor(host: InsertHost) {
    super(host, 'comp/')
  }

  /** It follows a side-chain while its own input is silent, so that a sound which starts under the key is ducked. */
  override get ringing(): boolean {
    if (super.ringing) return true
    const { f32 } = this.host.heap
    const key = this.active ? this.#keyLane >> 2 : 0
    for (let frame = 0; key !== 0 && frame < BLOCK_FRAMES; frame++) if (f32[key + frame] !== 0) return true
    return false
  }

  override update(rampFrames: number): void {
    const rekeyed = this.host.keyLane !== this.#keyLane
    this.#keyLane = this.host.keyLane
    if (rekeyed) this.invalidate()
    super.update(rampFrames)
    if (!rekeyed || !this.active || rampFrames === 0) return
    this.now[ATTACK] = Math.max(this.now[ATTACK]!, Math.log(KEY_CHANGE_MS))
    this.ramp(rampFrames)
  }

  protected aim(): boolean {
    const { aims } = this
    const { controls } = this.host
    const ratio = controls['comp/ratio']
    const makeup = controls['comp/makeup']
    const neutral = ratio.value === 1 && makeup.value === 0 && !ratio.automated && !makeup.automated
    const wanted = controls['comp/on'].value !== 0 && !neutral
    aims[ATTACK] = Math.log(controls['comp/attack'].value)
    aims[RELEASE] = Math.log(controls['comp/release'].value)
    aims[AMOUNT] = wanted ? 1 : 0
    // A key has had its own channel's trim.
    aims[THRESHOLD] = controls['comp/threshold'].value - (this.#keyLane ? 0 : controls.trim.value)
    aims[SLOPE] = 1 - 1 / ratio.value
    aims[KNEE] = controls['comp/knee'].value
    aims[MAKEUP] = makeup.value
    return wanted
  }

  protected run({ lanes, stride, laneCount }: Lanes, offset: number, frames: number): void {
    this.kernels.compress(this.record, lanes, stride, laneCount, this.#keyLane, offset, frames)
    this.report(0)
  }
}
