import type { ChannelPlan } from '../../src/mix/plan/plan.ts'
import { NEPERS_PER_DB, OFF_DB, TOP_DB } from '../../src/mix/scales/decibels.ts'
import type { Reading } from '../dsp/reading.ts'
import { type Controls, createControls } from './controls.ts'
import { DeskStrip, type Patch } from './desk-strip.ts'
import type { Heap } from './heap.ts'
import { processingInserts } from './inserts.ts'
import { Placer } from './placer.ts'
import { type Placing, SidePlacing } from './placing.ts'
import { Planes } from './planes.ts'
import type { Span } from './timing.ts'

/** A strip that play handles sound in. */
export class ChannelStrip extends DeskStrip<Controls<'ch'>> {
  readonly #gain = this.controls.gain
  readonly #mute = this.controls.mute
  #gang: Controls<'gang'> | undefined
  #key: Planes | undefined

  constructor(heap: Heap, sampleRate: number) {
    super(heap, sampleRate, createControls('ch'), 2)
    this.inserts = processingInserts(this)
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0 || this.#gang?.solo.value === 1
  }

  configure(plan: ChannelPlan, gang: Controls<'gang'> | undefined, patch: Patch): void {
    const owner = `ch/${plan.id}`
    this.#gang = gang
    this.wire(owner, plan, plan.stereo ? 2 : 1, patch)
    this.gliding = [...patch.board.gliding(owner), ...patch.board.gliding(`gang/${plan.gang ?? ''}`)]
  }

  /** Where `offerKey` writes. */
  keyOut(): number {
    this.#key ??= new Planes(this.heap, 1)
    return this.#key.address
  }

  /** Gives side-chains its level after the trim, so that it keys them even when muted. Comes before any strip renders. */
  offerKey({ offset, frames }: Span): void {
    const { f32 } = this.heap
    const { lanes, stride, laneCount } = this.input
    const key = this.#key!.views[0]!
    const gain = lanes ? Math.exp(this.controls.trim.value * NEPERS_PER_DB) : 0
    const left = lanes >> 2
    const right = (lanes + (laneCount - 1) * stride) >> 2
    for (let frame = offset; frame < offset + frames; frame++) {
      key[frame] = gain && gain * Math.max(Math.abs(f32[left + frame]!), Math.abs(f32[right + frame]!))
    }
  }

  override render(span: Span): void {
    super.render(span)
    this.input.silence()
  }

  override dispose(): void {
    super.dispose()
    this.#key?.dispose()
  }

  /** levelDb, written out: see Reading. */
  protected readFader(): void {
    const gang = this.#gang
    const offsetDb = gang ? gang.offset.value : 0
    const off =
      Math.min(this.#gain.value, offsetDb) <= OFF_DB || this.#mute.value !== 0 || gang?.mute.value === 1
    this.faderDb = Math.min(this.#gain.value + offsetDb, TOP_DB)
    if (off) this.faderDb = OFF_DB
  }

  protected placeOutput({ objectTrack }: ChannelPlan): Placing {
    return new Placer(this.controls, this.room, this.input.laneCount, objectTrack !== undefined)
  }

  protected placeSend(pan: Reading): Placing {
    return SidePlacing.frontPair(pan, this.room, this.input.laneCount)
  }
}
