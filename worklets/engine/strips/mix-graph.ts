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

/** Changes that reach no strip but their own. */
const STRIP_LOCAL_ADDRESS = /^((?:ch|bus)\/[^/]+)\/(?!solo$)/

/** The strips and their controls: everything between the play handles and the outputs. */
export class MixGraph {
  readonly masterSection: MasterSection
  readonly registry = new ControlRegistry()
  /** In the plan's order. */
  channels: readonly ChannelStrip[] = []
  /** The channels and then the buses, which is the order of the signal. */
  strips: readonly Strip[] = []
  readonly #heap: WasmHeap
  readonly #sampleRate: number
  readonly #rampFrames: number
  /** By owner. It has the removed channels that are still fading out, too. */
  readonly #channels = new Map<string, ChannelStrip>()
  #buses = new Map<string, BusStrip>()
  #gangs = new Map<string, Controls<'gang'>>()
  #renderedChannels: readonly ChannelStrip[] = []
  /** Removed ones come first, while they fade. */
  #renderedBuses: readonly BusStrip[] = []
  #sidechainSources: readonly ChannelStrip[] = []

  constructor(heap: WasmHeap, sampleRate: number, outputs: number) {
    this.#heap = heap
    this.#sampleRate = sampleRate
    this.#rampFrames = Math.round(RAMP_SECONDS * sampleRate)
    this.masterSection = new MasterSection(heap, outputs)
  }

  /** Whether a bus is sounding by itself, as a reverb does. */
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

  /** Frees the strips of removed channels, but for those that still sound. */
  disposeRemovedChannels(sounding: ReadonlySet<ChannelStrip>): void {
    const kept = new Set([...this.channels, ...sounding])
    for (const [owner, strip] of this.#channels) {
      if (kept.has(strip)) continue
      strip.dispose()
      this.#channels.delete(owner)
    }
    this.#renderedChannels = [...kept]
  }

  /** Writes values, and ramps only the strips that they reach. */
  writeValues(values: ReadonlyMap<string, Value>, overrides: boolean, frame: number): void {
    this.registry.write(values, overrides)
    const owners = new Set([...values.keys()].map((address) => STRIP_LOCAL_ADDRESS.exec(address)?.[1]))
    if (owners.has(undefined)) this.update(frame, false)
    else for (const owner of owners) this.strip(owner!)?.update(frame, this.#rampFrames)
  }

  /** Takes every strip to where its controls stand at a frame: by a ramp, or at once where nothing sounds. */
  update(frame: number, atOnce: boolean): void {
    const { strips } = this
    const switches = this.registry.automatedSwitches
    const rampFrames = atOnce ? 0 : this.#rampFrames
    for (let each = 0; each < switches.length; each++) switches[each]!.applyAutomationAt(frame)
    applySolos(strips)
    for (let each = 0; each < strips.length; each++) strips[each]!.update(frame, rampFrames)
    this.masterSection.update(frame, rampFrames)
  }

  /** Frames until an automated switch may change, if within a block. Solo reaches every strip, so all stop there. */
  framesToNextSwitch(frame: number): number {
    let frames = BLOCK_FRAMES
    const switches = this.registry.automatedSwitches
    for (let each = 0; each < switches.length; each++) frames = switches[each]!.linearFrames(frame, frames)
    return frames
  }

  /** `quiet` says that nothing is sounding across the break, if the span follows one. */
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

  /** Applies the transport's fade to what the timeline has put in the channels. */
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
