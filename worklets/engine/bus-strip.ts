import type { StripPlan } from '../../src/mix/plan/plan.ts'
import { OFF_DB } from '../../src/mix/scales/decibels.ts'
import { MAX_SPEAKERS } from '../../src/mix/spatial/layouts.ts'
import type { Reading } from '../dsp/reading.ts'
import { type Controls, createControls } from './controls.ts'
import { DeskStrip, type Patch } from './desk-strip.ts'
import type { Heap } from './heap.ts'
import { effectInserts, processingInserts } from './inserts.ts'
import { type Placing, SidePlacing } from './placing.ts'

/** A strip that others are added into. It has a lane for each speaker, so its sources keep their places. */
export class BusStrip extends DeskStrip<Controls<'bus'>> {
  /** Once removed from the mix, how much longer it must be kept for the ramps into and out of it. */
  blocksLeft = -1

  constructor(heap: Heap, sampleRate: number) {
    super(heap, sampleRate, createControls('bus'), MAX_SPEAKERS)
    this.inserts = [...effectInserts(this), ...processingInserts(this)]
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0
  }

  configure(plan: StripPlan, patch: Patch): void {
    const owner = `bus/${plan.id}`
    this.wire(owner, plan, patch.master.room.speakers, patch)
    this.gliding = patch.board.gliding(owner)
  }

  retire(blocks: number, frame: number, rampFrames: number): void {
    this.blocksLeft = blocks
    for (const outlet of this.outlets) outlet.open = false
    this.gliding = []
    this.update(frame, rampFrames)
  }

  protected readFader(): void {
    this.faderDb = this.controls.gain.value
    if (this.controls.mute.value) this.faderDb = OFF_DB
  }

  protected placeOutput({ output }: StripPlan): Placing {
    const { room } = this
    return output === 'lfe' || output === 'lfe2'
      ? SidePlacing.toLfe(room, room[output])
      : this.placeSend(this.controls.pan)
  }

  protected placeSend(pan: Reading): Placing {
    return SidePlacing.balance(pan, this.room)
  }
}
