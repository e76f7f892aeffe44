import type { MasterPlan } from '../../../src/mix/plan/plan.ts'
import type { LayoutName } from '../../../src/mix/spatial/layouts.ts'
import { type Control, createControls } from '../controls/controls.ts'
import { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { SpeakerLayout } from '../spatial/speaker-layout.ts'
import { BLOCK_FRAMES, type Span } from '../timing.ts'
import { MasterStrip } from './master-strip.ts'
import { Monitor } from './monitor.ts'

/** How long a replaced chain keeps running: longer than a ramp and any tail after it. */
const FADE_OUT_SECONDS = 0.05

interface Chain {
  readonly master: MasterStrip
  readonly monitor: Monitor
  /** Counts down to 0 once the chain has been replaced; −1 while it is the current one. */
  fadeOutBlocksLeft: number
}

/**
 * The master strip and the monitor. A new layout gets a new chain of the two, and the old chain keeps playing while the
 * channels crossfade to the new one, so that the change makes no click.
 */
export class MasterSection {
  readonly controls = createControls('master')
  readonly monitorControls = createControls('monitor')
  readonly outputs: Planes
  readonly #heap: WasmHeap
  readonly #speakerLayouts = new Map<LayoutName, SpeakerLayout>()
  /** The current chain comes first. */
  #chains: Chain[] = []

  constructor(heap: WasmHeap, outputs: number) {
    this.#heap = heap
    this.outputs = new Planes(heap, outputs)
  }

  get master(): MasterStrip {
    return this.#chains[0]!.master
  }

  /** With no plan, the current chain stays. */
  configure(plan: MasterPlan | undefined, automatedNumbers: readonly Control[]): void {
    for (const { master, monitor, fadeOutBlocksLeft } of this.#chains) {
      if (fadeOutBlocksLeft !== 0) continue
      master.dispose()
      monitor.dispose()
    }
    this.#chains = this.#chains.filter(({ fadeOutBlocksLeft }) => fadeOutBlocksLeft !== 0)
    const [current] = this.#chains
    if (plan) {
      if (current) current.fadeOutBlocksLeft = Math.ceil((FADE_OUT_SECONDS * plan.sampleRate) / BLOCK_FRAMES)
      this.#chains.unshift(this.#build(plan))
      if (current) this.master.takeOverFrom(current.master)
    }
    for (const { master } of this.#chains) master.automatedNumbers = automatedNumbers
  }

  update(frame: number, rampFrames: number): void {
    for (let each = 0; each < this.#chains.length; each++) {
      this.#chains[each]!.master.update(frame, rampFrames)
      this.#chains[each]!.monitor.update(rampFrames)
    }
  }

  beginBlock(): void {
    this.outputs.clear()
    for (let each = 0; each < this.#chains.length; each++) this.#chains[each]!.master.clear()
  }

  render(span: Span): void {
    for (let each = 0; each < this.#chains.length; each++) {
      if (this.#chains[each]!.fadeOutBlocksLeft !== 0) this.#chains[each]!.master.render(span)
    }
  }

  endBlock(): void {
    for (let each = 0; each < this.#chains.length; each++) {
      const chain = this.#chains[each]!
      if (chain.fadeOutBlocksLeft !== 0) chain.monitor.render()
      if (chain.fadeOutBlocksLeft > 0) chain.fadeOutBlocksLeft--
    }
  }

  #build(plan: MasterPlan): Chain {
    const speakerLayout = this.#speakerLayouts.get(plan.layout) ?? new SpeakerLayout(plan.layout)
    this.#speakerLayouts.set(plan.layout, speakerLayout)
    const master = new MasterStrip(this.#heap, this.controls, speakerLayout, plan)
    const monitor = new Monitor(this.#heap, this.monitorControls, master, this.outputs, plan)
    // The new bus is still silent, so its gains can jump to their values. Only the channels need to ramp.
    master.update(0, 0)
    monitor.update(0)
    return { master, monitor, fadeOutBlocksLeft: -1 }
  }
}
