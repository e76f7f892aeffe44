import { type OwnerPath, ownerPath } from '../../../src/mix/parameters/builders.ts'
import type { StripPlan } from '../../../src/mix/plan/plan.ts'
import { OFF_DB } from '../../../src/mix/scales/decibels.ts'
import { MAX_SPEAKERS } from '../../../src/mix/spatial/layouts.ts'
import type { NumberRef } from '../../dsp/number-ref.ts'
import { type Controls, createControls } from '../controls/controls.ts'
import { effectInserts, processingInserts } from '../inserts/insert-chains.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { LeftRightMatrix, type PanMatrix } from '../spatial/pan-matrix.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'
import { Strip } from './strip.ts'

/** A strip that other strips are mixed into. It has a plane for each speaker, so its sources keep their positions. */
export class BusStrip extends Strip<Controls<'bus'>> {
  readonly id: string
  readonly owner: OwnerPath<'bus'>
  plan!: StripPlan
  /**
   * Once the bus is removed, the blocks left until the ramps into and out of it have ended. −1 while it is in the mix.
   */
  fadeOutBlocksLeft = -1

  constructor(heap: WasmHeap, sampleRate: number, id: string) {
    super(heap, sampleRate, createControls('bus'), MAX_SPEAKERS)
    this.id = id
    this.owner = ownerPath('bus', id)
    this.inserts = [...effectInserts(this), ...processingInserts(this)]
  }

  get soloed(): boolean {
    return this.controls.solo.value !== 0
  }

  fadeOut(blocks: number, frame: number, rampFrames: number): void {
    this.fadeOutBlocksLeft = blocks
    for (const destination of this.destinations) destination.open = false
    this.automatedNumbers = []
    this.update(frame, rampFrames)
  }

  protected readFader(): void {
    this.faderDb = this.controls.gain.value
    if (this.controls.mute.value) this.faderDb = OFF_DB
  }

  protected planeCountFor({ speakerCount }: SpeakerLayout): number {
    return speakerCount
  }

  protected createOutputMatrix(): PanMatrix {
    const { output } = this.plan
    const { speakerLayout } = this
    return output === 'lfe' || output === 'lfe2'
      ? LeftRightMatrix.toLfe(speakerLayout, speakerLayout[output])
      : this.createSendMatrix(this.controls.pan)
  }

  protected createSendMatrix(pan: NumberRef): PanMatrix {
    return LeftRightMatrix.balance(pan, this.speakerLayout)
  }
}
