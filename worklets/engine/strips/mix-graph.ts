import type { Value } from '../../../src/mix/mix.ts'
import type { Plan } from '../../../src/mix/plan/plan.ts'
import { ControlRegistry } from '../controls/control-registry.ts'
import { type Control, type Controls, createControls } from '../controls/controls.ts'
import { MasterSection } from '../master/master-section.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { BLOCK_FRAMES, RAMP_SECONDS, type Span } from '../timing.ts'
import { BusStrip } from './bus-strip.ts'
import { ChannelStrip } from './channel-strip.ts'
import { applySolos } from './solo.ts'
import type { RoutingContext, Strip } from './strip.ts'

/** Matches an address whose change affects only its own strip, and captures that strip. A solo affects every strip. */
const STRIP_LOCAL_ADDRESS = /^((?:ch|bus)\/[^/]+)\/(?!solo$)/

/** The strips, their routing and their controls: everything between the sound sources and the outputs. */
export class MixGraph {
  readonly masterSection: MasterSection
  readonly registry = new ControlRegistry()
  /** In the plan's order. */
  channels: readonly ChannelStrip[] = []
  /** The channels and then the buses, in signal order. */
  strips: readonly Strip[] = []
  readonly #heap: WasmHeap
  readonly #sampleRate: number
  readonly #rampFrames: number
  /** Keyed by owner, such as `ch/kick`. It includes removed channels that are still fading out. */
  readonly #channels = new Map<string, ChannelStrip>()
  #buses = new Map<string, BusStrip>()
  #gangs = new Map<string, Controls<'gang'>>()
  #renderedChannels: readonly ChannelStrip[] = []
  /** Removed buses come first, while they fade out. */
  #renderedBuses: readonly BusStrip[] = []
  #sidechainSources: readonly ChannelStrip[] = []

  constructor(heap: WasmHeap, sampleRate: number, outputs: number) {
    this.#heap = heap
    this.#sampleRate = sampleRate
    this.#rampFrames = Math.round(RAMP_SECONDS * sampleRate)
    this.masterSection = new MasterSection(heap, outputs)
  }

  /** Whether any bus has a tail that is still playing, such as a reverb's. */
  get ringing(): boolean {
    for (let each = 0; each < this.#renderedBuses.length; each++)
      if (this.#renderedBuses[each]!.ringing) return true
    return false
  }

  /** `owner` is `ch/ID` or `bus/ID`. */
  strip(owner: string): Strip | undefined {
    return this.#channels.get(owner) ?? this.#buses.get(owner)
  }

  configure(plan: Plan, frame: number): void {
    const { registry, masterSection } = this
    const owners = new Map<string, Readonly<Record<string, Control>>>([
      ['master', masterSection.controls],
      ['monitor', masterSection.monitorControls],
    ])
    this.channels = plan.channels.map(({ id }) => {
      const strip = this.#channels.get(`ch/${id}`) ?? new ChannelStrip(this.#heap, this.#sampleRate)
      this.#channels.set(`ch/${id}`, strip)
      owners.set(`ch/${id}`, strip.controls)
      return strip
    })
    this.#replaceBuses(plan, frame)
    this.#gangs = new Map(plan.gangs.map((id) => [id, this.#gangs.get(id) ?? createControls('gang')]))
    for (const [id, gang] of this.#gangs) owners.set(`gang/${id}`, gang)
    for (const [owner, bus] of this.#buses) owners.set(owner, bus.controls)
    registry.configure(owners, plan)
    masterSection.configure(plan, registry.automatedNumbers('master'))

    const sidechainSources = new Set<ChannelStrip>()
    const context: RoutingContext = {
      registry,
      master: masterSection.master,
      bus: (id) => this.#buses.get(`bus/${id}`)!,
      sidechainAddress: (id) => {
        sidechainSources.add(this.#channels.get(`ch/${id}`)!)
        return this.#channels.get(`ch/${id}`)!.sidechainOutputAddress()
      },
    }
    for (const [index, channel] of plan.channels.entries()) {
      this.channels[index]!.configure(channel, this.#gangs.get(channel.gang ?? ''), context)
    }
    for (const bus of plan.buses) this.#buses.get(`bus/${bus.id}`)!.configure(bus, context)
    this.#sidechainSources = [...sidechainSources]
    this.strips = [...this.channels, ...this.#buses.values()]
  }

  /** Frees the strips of removed channels, except those in `sounding`, which a source is still playing into. */
  disposeRemovedChannels(sounding: ReadonlySet<ChannelStrip>): void {
    const kept = new Set([...this.channels, ...sounding])
    for (const [owner, strip] of this.#channels) {
      if (kept.has(strip)) continue
      strip.dispose()
      this.#channels.delete(owner)
    }
    this.#renderedChannels = [...kept]
  }

  /** Writes values to the controls, and ramps only the strips that they affect. */
  writeValues(values: ReadonlyMap<string, Value>, overrides: boolean, frame: number): void {
    this.registry.write(values, overrides)
    const owners = new Set([...values.keys()].map((address) => STRIP_LOCAL_ADDRESS.exec(address)?.[1]))
    if (owners.has(undefined)) this.update(frame, false)
    else for (const owner of owners) this.strip(owner!)?.update(frame, this.#rampFrames)
  }

  /**
   * Moves every strip to its controls' values at a timeline frame. Use `atOnce` to skip the ramp while all is silent.
   */
  update(frame: number, atOnce: boolean): void {
    const { strips } = this
    const switches = this.registry.automatedSwitches
    const rampFrames = atOnce ? 0 : this.#rampFrames
    for (let each = 0; each < switches.length; each++) switches[each]!.applyAutomationAt(frame)
    applySolos(strips)
    for (let each = 0; each < strips.length; each++) strips[each]!.update(frame, rampFrames)
    this.masterSection.update(frame, rampFrames)
  }

  /**
   * Frames until an automated switch may change, at most one block. The span ends there for every strip, because the
   * switch may be a solo.
   */
  framesToNextSwitch(frame: number): number {
    let frames = BLOCK_FRAMES
    const switches = this.registry.automatedSwitches
    for (let each = 0; each < switches.length; each++) frames = switches[each]!.linearFrames(frame, frames)
    return frames
  }

  /**
   * Applies automated switches at the start of a span. If the span follows a break, `quiet` says that nothing is
   * audible across the break, so gains can jump.
   */
  applyAutomation(span: Span, quiet: boolean): void {
    const switches = this.registry.automatedSwitches
    let switched = false
    for (let each = 0; each < switches.length; each++) {
      const before = switches[each]!.value
      switches[each]!.applyAutomationAt(span.startFrame)
      switched ||= switches[each]!.value !== before
    }
    if (switched || span.resumed) this.update(span.startFrame, span.resumed && quiet)
  }

  beginBlock(): void {
    this.masterSection.beginBlock()
    for (let each = 0; each < this.#renderedBuses.length; each++) {
      const bus = this.#renderedBuses[each]!
      bus.input.clear()
      if (bus.fadeOutBlocksLeft > 0) bus.fadeOutBlocksLeft--
    }
  }

  /** Applies the transport's declick fade to the audio that clips have put in the channels. */
  declick(span: Span): void {
    if (span.fadeSlope === 0) return
    for (let each = 0; each < this.#renderedChannels.length; each++)
      this.#renderedChannels[each]!.input.declick(span)
  }

  render(span: Span): void {
    const buses = this.#renderedBuses
    for (let each = 0; each < this.#sidechainSources.length; each++)
      this.#sidechainSources[each]!.writeSidechain(span)
    for (let each = 0; each < this.#renderedChannels.length; each++)
      this.#renderedChannels[each]!.render(span)
    for (let each = 0; each < buses.length; each++)
      if (buses[each]!.fadeOutBlocksLeft !== 0) buses[each]!.render(span)
    this.masterSection.render(span)
  }

  #replaceBuses(plan: Plan, frame: number): void {
    const before = this.#buses
    const busFor = (owner: string): BusStrip =>
      before.get(owner) ?? new BusStrip(this.#heap, this.#sampleRate)
    this.#buses = new Map(plan.buses.map(({ id }) => [`bus/${id}`, busFor(`bus/${id}`)]))
    for (const [owner, bus] of before) {
      if (!this.#buses.has(owner))
        bus.fadeOut(Math.ceil((2 * this.#rampFrames) / BLOCK_FRAMES), frame, this.#rampFrames)
    }
    for (const bus of this.#renderedBuses) if (bus.fadeOutBlocksLeft === 0) bus.dispose()
    this.#renderedBuses = [
      ...this.#renderedBuses.filter(({ fadeOutBlocksLeft }) => fadeOutBlocksLeft > 0),
      ...this.#buses.values(),
    ]
  }
}
