import type { Value } from '../../../src/mix/mix.ts'
import { type Parameter, parseAddress } from '../../../src/mix/parameters/address.ts'
import type { PlanUpdate } from '../../../src/mix/plan/plan.ts'
import { ControlRegistry } from '../controls/control-registry.ts'
import type { Control } from '../controls/controls.ts'
import { MasterSection } from '../master/master-section.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { BLOCK_FRAMES, RAMP_SECONDS, type Span } from '../timing.ts'
import type { BusStrip } from './bus-strip.ts'
import type { ChannelStrip } from './channel-strip.ts'
import { applySolos } from './solo.ts'
import type { Strip } from './strip.ts'
import { StripSet } from './strip-set.ts'

/** The part of a command that changes the graph. */
export interface GraphChange {
  /** The strips and lanes that an edit has changed. The first command must have one that builds the whole mix. */
  readonly update?: PlanUpdate
  readonly values?: ReadonlyMap<string, Value>
  /** Automated addresses that keep their written value from now on (true), or follow their lanes again (false). */
  readonly overrides?: ReadonlyMap<string, boolean>
}

/** The strips, their routing and their controls: everything between the sound sources and the outputs. */
export class MixGraph {
  readonly masterSection: MasterSection
  readonly strips: StripSet
  readonly #registry = new ControlRegistry()
  readonly #rampFrames: number
  #anySoloed = false

  constructor(heap: WasmHeap, sampleRate: number, outputs: number) {
    this.#rampFrames = Math.round(RAMP_SECONDS * sampleRate)
    this.masterSection = new MasterSection(heap, outputs)
    this.strips = new StripSet(heap, sampleRate, this.#registry)
    this.#registry.add('master', this.masterSection.controls)
    this.#registry.add('monitor', this.masterSection.monitorControls)
  }

  /** Whether any bus has a tail that is still playing, such as a reverb's. */
  get ringing(): boolean {
    return anyRings(this.strips.buses) || anyRings(this.strips.fadingBuses)
  }

  /**
   * Applies a change at a timeline frame, and recomputes the gains of only the strips that it reaches. Use `atOnce` to
   * skip the ramp while all is silent. Returns the channels that have been removed.
   */
  apply({ update, values, overrides }: GraphChange, frame: number, atOnce: boolean): ChannelStrip[] {
    const { strips, masterSection } = this
    const registry = this.#registry
    const touched = new Map<Control, Parameter>()
    const change = <T>(
      changes: Iterable<readonly [string, T]> = [],
      set: (control: Control, to: T, owner: string) => void,
    ): void => {
      for (const [address, to] of changes) {
        const parameter = parseAddress(address)!
        const control = registry.find(parameter)
        if (!control) continue
        set(control, to, parameter.owner)
        touched.set(control, parameter)
      }
    }

    if (update) strips.add(update)
    change(update?.automation, (control, curve, owner) => registry.automate(owner, control, curve))
    change(overrides, (control, held) => control.override(held))
    const removed = update ? strips.remove(update.removed, frame, this.#rampFrames) : []
    change(values, (control, value) => control.write(value))
    for (const control of touched.keys())
      if (control.automated && control.stepped) control.applyAutomationAt(frame)

    if (update) masterSection.configure(update.master, registry.automatedNumbers('master'))
    const stale = new Set<Strip>(update ? strips.connect(update, masterSection.master) : [])
    const owners = new Set<string>([...touched.values()].map(({ owner }) => owner))
    for (const owner of owners) for (const strip of strips.stripsOf(owner)) stale.add(strip)
    if (update) for (const strip of stale) strip.followLanes(registry)

    const maySolo = update !== undefined || [...touched.values()].some(({ name }) => name === 'solo')
    if (maySolo && (this.#anySoloed || [...stale].some(({ soloed }) => soloed))) {
      this.#anySoloed = applySolos(strips.channels, strips.buses)
      for (const list of [strips.channels, strips.buses])
        for (const strip of list) if (strip.soloChanged) stale.add(strip)
    }
    const rampFrames = atOnce ? 0 : this.#rampFrames
    for (const strip of stale) strip.update(frame, rampFrames)
    if (update?.master || owners.has('master') || owners.has('monitor'))
      masterSection.update(frame, rampFrames)
    return removed
  }

  /**
   * Frames until an automated switch may change, at most one block. The span ends there for every strip, because the
   * switch may be a solo.
   */
  framesToNextSwitch(frame: number): number {
    let frames = BLOCK_FRAMES
    const switches = this.#registry.automatedSwitches
    for (let each = 0; each < switches.length; each++) frames = switches[each]!.linearFrames(frame, frames)
    return frames
  }

  /**
   * Applies automated switches at the start of a span. If the span follows a break, `quiet` says that nothing is
   * audible across the break, so gains can jump.
   */
  applyAutomation(span: Span, quiet: boolean): void {
    const switches = this.#registry.automatedSwitches
    let switched = false
    for (let each = 0; each < switches.length; each++) {
      const before = switches[each]!.value
      switches[each]!.applyAutomationAt(span.startFrame)
      switched ||= switches[each]!.value !== before
    }
    if (switched || span.resumed)
      this.#updateAll(span.startFrame, span.resumed && quiet ? 0 : this.#rampFrames)
  }

  beginBlock(): void {
    const { buses, fadingBuses } = this.strips
    this.masterSection.beginBlock()
    for (let each = 0; each < buses.length; each++) buses[each]!.input.clear()
    for (let each = 0; each < fadingBuses.length; each++) {
      const bus = fadingBuses[each]!
      bus.input.clear()
      if (bus.fadeOutBlocksLeft > 0) bus.fadeOutBlocksLeft--
    }
  }

  /** Applies the transport's declick fade to the audio that clips have put in the channels. */
  declick(span: Span): void {
    if (span.fadeSlope === 0) return
    const { channels, fadingChannels } = this.strips
    for (let each = 0; each < channels.length; each++) channels[each]!.input.declick(span)
    for (let each = 0; each < fadingChannels.length; each++) fadingChannels[each]!.input.declick(span)
  }

  render(span: Span): void {
    const { sidechainSources, channels, fadingChannels, buses, fadingBuses } = this.strips
    for (let each = 0; each < sidechainSources.length; each++) sidechainSources[each]!.writeSidechain(span)
    for (let each = 0; each < channels.length; each++) channels[each]!.render(span)
    for (let each = 0; each < fadingChannels.length; each++) fadingChannels[each]!.render(span)
    for (let each = 0; each < fadingBuses.length; each++)
      if (fadingBuses[each]!.fadeOutBlocksLeft !== 0) fadingBuses[each]!.render(span)
    for (let each = 0; each < buses.length; each++) buses[each]!.render(span)
    this.masterSection.render(span)
  }

  #updateAll(frame: number, rampFrames: number): void {
    const { channels, buses } = this.strips
    this.#anySoloed = applySolos(channels, buses)
    for (let each = 0; each < channels.length; each++) channels[each]!.update(frame, rampFrames)
    for (let each = 0; each < buses.length; each++) buses[each]!.update(frame, rampFrames)
    this.masterSection.update(frame, rampFrames)
  }
}

/** A removed bus that has faded out is no longer rendered, so its tail would never end. */
function anyRings(buses: readonly BusStrip[]): boolean {
  for (let each = 0; each < buses.length; each++)
    if (buses[each]!.fadeOutBlocksLeft !== 0 && buses[each]!.ringing) return true
  return false
}
