import type { ChannelPlan } from '../../../src/mix/plan/plan.ts'
import { NEPERS_PER_DB, OFF_DB, TOP_DB } from '../../../src/mix/scales/decibels.ts'
import type { NumberRef } from '../../dsp/number-ref.ts'
import { type Controls, createControls } from '../controls/controls.ts'
import { processingInserts } from '../inserts/insert-chains.ts'
import { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { LeftRightMatrix, type PanMatrix } from '../spatial/pan-matrix.ts'
import { Panner } from '../spatial/panner.ts'
import type { Span } from '../timing.ts'
import { type RoutingContext, Strip } from './strip.ts'

/** A mono or stereo strip that sound sources play into: clips, pads and live input. */
export class ChannelStrip extends Strip<Controls<'ch'>> {
  readonly #gain = this.controls.gain
  readonly #mute = this.controls.mute
  #gang: Controls<'gang'> | undefined
  #sidechainOutput: Planes | undefined

  constructor(heap: WasmHeap, sampleRate: number) {
    super(heap, sampleRate, createControls('ch'), 2)
    this.inserts = processingInserts(this)
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0 || this.#gang?.solo.value === 1
  }

  configure(plan: ChannelPlan, gang: Controls<'gang'> | undefined, context: RoutingContext): void {
    const owner = `ch/${plan.id}`
    this.#gang = gang
    this.connect(owner, plan, plan.stereo ? 2 : 1, context)
    this.automatedNumbers = [
      ...context.registry.automatedNumbers(owner),
      ...context.registry.automatedNumbers(`gang/${plan.gang ?? ''}`),
    ]
  }

  /** The address of the plane that `writeSidechain` fills, allocated on first use. */
  sidechainOutputAddress(): number {
    this.#sidechainOutput ??= new Planes(this.heap, 1)
    return this.#sidechainOutput.address
  }

  /**
   * Writes this channel's rectified level for other strips' side-chains. It is taken after the trim and before the
   * fader, so a muted channel still triggers them. Call it before any strip renders.
   */
  writeSidechain({ offset, frames }: Span): void {
    const { f32 } = this.heap
    const { planesAddress, strideBytes, planeCount } = this.input
    const sidechain = this.#sidechainOutput!.views[0]!
    const gain = planesAddress ? Math.exp(this.controls.trim.value * NEPERS_PER_DB) : 0
    const left = planesAddress >> 2
    const right = (planesAddress + (planeCount - 1) * strideBytes) >> 2
    for (let frame = offset; frame < offset + frames; frame++) {
      sidechain[frame] = gain && gain * Math.max(Math.abs(f32[left + frame]!), Math.abs(f32[right + frame]!))
    }
  }

  override render(span: Span): void {
    super.render(span)
    this.input.silence()
  }

  override dispose(): void {
    super.dispose()
    this.#sidechainOutput?.dispose()
  }

  /** The same sum as `levelDb`, inlined so that no float crosses a call: see NumberRef. */
  protected readFader(): void {
    const gang = this.#gang
    const offsetDb = gang ? gang.offset.value : 0
    const off =
      Math.min(this.#gain.value, offsetDb) <= OFF_DB || this.#mute.value !== 0 || gang?.mute.value === 1
    this.faderDb = Math.min(this.#gain.value + offsetDb, TOP_DB)
    if (off) this.faderDb = OFF_DB
  }

  protected createOutputMatrix({ objectTrack }: ChannelPlan): PanMatrix {
    return new Panner(this.controls, this.speakerLayout, this.input.planeCount, objectTrack !== undefined)
  }

  protected createSendMatrix(pan: NumberRef): PanMatrix {
    return LeftRightMatrix.frontPair(pan, this.speakerLayout, this.input.planeCount)
  }
}
