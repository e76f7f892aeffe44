import { type OwnerPath, ownerPath } from '../../../src/mix/parameters/builders.ts'
import type { ChannelPlan } from '../../../src/mix/plan/plan.ts'
import { NEPERS_PER_DB, OFF_DB, TOP_DB } from '../../../src/mix/scales/decibels.ts'
import type { NumberRef } from '../../dsp/number-ref.ts'
import type { ControlRegistry } from '../controls/control-registry.ts'
import { type Controls, createControls } from '../controls/controls.ts'
import { processingInserts } from '../inserts/insert-chains.ts'
import { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { LeftRightMatrix, type PanMatrix } from '../spatial/pan-matrix.ts'
import { Panner } from '../spatial/panner.ts'
import type { Span } from '../timing.ts'
import { Strip } from './strip.ts'

export interface Gang {
  readonly owner: OwnerPath<'gang'>
  readonly controls: Controls<'gang'>
  readonly members: Set<ChannelStrip>
}

/** A mono or stereo strip that sound sources play into: clips, pads and live input. */
export class ChannelStrip extends Strip<Controls<'ch'>> {
  readonly id: string
  readonly owner: OwnerPath<'ch'>
  plan!: ChannelPlan
  readonly #gain = this.controls.gain
  readonly #mute = this.controls.mute
  #gang: Gang | undefined
  #sidechainOutput: Planes | undefined

  constructor(heap: WasmHeap, sampleRate: number, id: string) {
    super(heap, sampleRate, createControls('ch'), 2)
    this.id = id
    this.owner = ownerPath('ch', id)
    this.inserts = processingInserts(this)
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0 || this.#gang?.controls.solo.value === 1
  }

  setPlan(plan: ChannelPlan, gang: Gang | undefined): void {
    this.plan = plan
    this.#gang?.members.delete(this)
    this.#gang = gang
    gang?.members.add(this)
  }

  /** It stays at its gang's level while it fades out, but no longer follows any automation. */
  leaveMix(): void {
    this.#gang?.members.delete(this)
    this.automatedNumbers = []
  }

  override followLanes(registry: ControlRegistry): void {
    const ofGang = this.#gang ? registry.automatedNumbers(this.#gang.owner) : []
    this.automatedNumbers = [...registry.automatedNumbers(this.owner), ...ofGang]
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
    const gang = this.#gang?.controls
    const offsetDb = gang ? gang.offset.value : 0
    const off =
      Math.min(this.#gain.value, offsetDb) <= OFF_DB || this.#mute.value !== 0 || gang?.mute.value === 1
    this.faderDb = Math.min(this.#gain.value + offsetDb, TOP_DB)
    if (off) this.faderDb = OFF_DB
  }

  protected planeCountFor(): number {
    return this.plan.stereo ? 2 : 1
  }

  protected createOutputMatrix(): PanMatrix {
    return new Panner(
      this.controls,
      this.speakerLayout,
      this.input.planeCount,
      this.plan.objectTrack !== undefined,
    )
  }

  protected createSendMatrix(pan: NumberRef): PanMatrix {
    return LeftRightMatrix.frontPair(pan, this.speakerLayout, this.input.planeCount)
  }
}
