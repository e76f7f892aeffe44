import { idIn, ownerPath } from '../../../src/mix/parameters/builders.ts'
import type { ChannelPlan, PlanUpdate } from '../../../src/mix/plan/plan.ts'
import type { ControlRegistry } from '../controls/control-registry.ts'
import { createControls } from '../controls/controls.ts'
import type { MasterStrip } from '../master/master-strip.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { BLOCK_FRAMES } from '../timing.ts'
import { BusStrip } from './bus-strip.ts'
import { ChannelStrip, type Gang } from './channel-strip.ts'
import type { RoutingContext, Strip } from './strip.ts'

/** The channels, buses and gangs of the mix. It makes, connects and frees only those that a plan update names. */
export class StripSet {
  /** In rising order of rank. */
  readonly channels: ChannelStrip[] = []
  /** Each before those that it feeds. */
  buses: readonly BusStrip[] = []
  /** Removed strips, which are rendered until they have faded out. */
  fadingChannels: readonly ChannelStrip[] = []
  fadingBuses: readonly BusStrip[] = []
  /** The channels that some compressor listens to. */
  sidechainSources: readonly ChannelStrip[] = []
  readonly #heap: WasmHeap
  readonly #sampleRate: number
  readonly #registry: ControlRegistry
  readonly #channels = new Map<string, ChannelStrip>()
  readonly #buses = new Map<string, BusStrip>()
  readonly #gangs = new Map<string, Gang>()
  /** For each strip that has a side-chain, the channel that it listens to. */
  readonly #sidechains = new Map<Strip, ChannelStrip>()

  constructor(heap: WasmHeap, sampleRate: number, registry: ControlRegistry) {
    this.#heap = heap
    this.#sampleRate = sampleRate
    this.#registry = registry
  }

  channel(id: string): ChannelStrip | undefined {
    return this.#channels.get(id)
  }

  /** `owner` is `ch/ID` or `bus/ID`. */
  strip(owner: string): Strip | undefined {
    return this.#channels.get(idIn('ch', owner) ?? '') ?? this.#buses.get(idIn('bus', owner) ?? '')
  }

  /** The strips that an owner's controls act on: its own strip, or the members of a gang. */
  stripsOf(owner: string): Iterable<Strip> {
    const strip = this.strip(owner)
    return strip ? [strip] : (this.#gangs.get(idIn('gang', owner) ?? '')?.members ?? [])
  }

  /** Makes the strips and gangs that are new, so that their controls can be written before they are connected. */
  add({ channels, buses, gangs }: PlanUpdate): void {
    for (const { id } of channels) {
      if (this.#channels.has(id)) continue
      const strip = this.#revive(id) ?? new ChannelStrip(this.#heap, this.#sampleRate, id)
      this.#channels.set(id, strip)
      this.#registry.add(strip.owner, strip.controls)
    }
    for (const { id } of buses) {
      if (this.#buses.has(id)) continue
      const strip = new BusStrip(this.#heap, this.#sampleRate, id)
      this.#buses.set(id, strip)
      this.#registry.add(strip.owner, strip.controls)
    }
    for (const id of gangs) {
      const gang = {
        owner: ownerPath('gang', id),
        controls: createControls('gang'),
        members: new Set<ChannelStrip>(),
      }
      this.#gangs.set(id, gang)
      this.#registry.add(gang.owner, gang.controls)
    }
  }

  /** Takes owners out of the mix. Returns the channels among them, which `disposeSilent` frees later. */
  remove(owners: readonly string[], frame: number, rampFrames: number): ChannelStrip[] {
    const channels: ChannelStrip[] = []
    for (const owner of owners) {
      const strip = this.strip(owner)
      this.#registry.remove(owner)
      this.#gangs.delete(idIn('gang', owner) ?? '')
      if (strip) this.#setSidechain(strip, undefined)
      if (strip instanceof BusStrip) {
        this.#buses.delete(strip.id)
        strip.fadeOut(Math.ceil((2 * rampFrames) / BLOCK_FRAMES), frame, rampFrames)
        this.fadingBuses = [...this.fadingBuses, strip]
      } else if (strip instanceof ChannelStrip) {
        this.#channels.delete(strip.id)
        this.#unlist(strip)
        strip.leaveMix()
        channels.push(strip)
      }
    }
    if (channels.length) this.fadingChannels = [...this.fadingChannels, ...channels]
    return channels
  }

  /** Connects the strips that have changed, or all of them to a new master. Returns those strips. */
  connect(update: PlanUpdate, master: MasterStrip): Strip[] {
    const context: RoutingContext = {
      registry: this.#registry,
      master,
      bus: (id) => this.#buses.get(id)!,
      sidechainAddress: (listener, id) => {
        const source = this.#channels.get(id ?? '')
        this.#setSidechain(listener, source)
        return source?.sidechainOutputAddress() ?? 0
      },
    }
    this.#rank(update.channels)
    for (const plan of update.buses) this.#buses.get(plan.id)!.plan = plan
    if (update.busOrder) this.buses = update.busOrder.map((id) => this.#buses.get(id)!)
    const strips = update.master
      ? [...this.channels, ...this.buses]
      : [
          ...update.channels.map(({ id }) => this.#channels.get(id)!),
          ...update.buses.map(({ id }) => this.#buses.get(id)!),
        ]
    for (const strip of strips) strip.connect(context)
    return strips
  }

  /** Frees the removed strips, except buses that are still fading and channels that a source still plays into. */
  disposeSilent(sounding: ReadonlySet<ChannelStrip>): void {
    for (const strip of this.fadingChannels) if (!sounding.has(strip)) strip.dispose()
    for (const strip of this.fadingBuses) if (strip.fadeOutBlocksLeft === 0) strip.dispose()
    this.fadingChannels = this.fadingChannels.filter((strip) => sounding.has(strip))
    this.fadingBuses = this.fadingBuses.filter(({ fadeOutBlocksLeft }) => fadeOutBlocksLeft > 0)
  }

  /** An undo may bring a channel back before its strip has been freed. Its fading clips still play into that strip. */
  #revive(id: string): ChannelStrip | undefined {
    const strip = this.fadingChannels.find((each) => each.id === id)
    if (!strip) return undefined
    this.fadingChannels = this.fadingChannels.filter((each) => each !== strip)
    for (const control of Object.values(strip.controls)) control.reset()
    return strip
  }

  /** Gives channels their new plans, and puts them in their places. */
  #rank(plans: readonly ChannelPlan[]): void {
    for (const { id } of plans) this.#unlist(this.#channels.get(id)!)
    for (const plan of plans) {
      const strip = this.#channels.get(plan.id)!
      strip.setPlan(plan, this.#gangs.get(plan.gang ?? ''))
      this.channels.splice(this.#placeOf(plan.rank), 0, strip)
    }
  }

  #unlist(strip: ChannelStrip): void {
    const place = this.channels.indexOf(strip)
    if (place >= 0) this.channels.splice(place, 1)
  }

  #placeOf(rank: number): number {
    let [low, high] = [0, this.channels.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.channels[middle]!.plan.rank < rank) low = middle + 1
      else high = middle
    }
    return low
  }

  #setSidechain(listener: Strip, source: ChannelStrip | undefined): void {
    if (this.#sidechains.get(listener) === source) return
    if (source) this.#sidechains.set(listener, source)
    else this.#sidechains.delete(listener)
    this.sidechainSources = [...new Set(this.#sidechains.values())]
  }
}
