import { batch, signal } from '@preact/signals'
import { DEFAULT_RATE } from '../mix/limits.ts'
import { MeterTaps } from '../mix/meter-taps.ts'
import { byId, EMPTY_MIX, type Mix, type Value, withGang } from '../mix/mix.ts'
import {
  addressesOf,
  checkValue,
  findParameter,
  hasOwner,
  isValidIn,
  type Parameter,
  parseAddress,
  resolve,
} from '../mix/parameters/address.ts'
import { type Address, idIn } from '../mix/parameters/builders.ts'
import { Subscriptions } from '../mix/parameters/subscriptions.ts'
import {
  checkWrites,
  type Lookup,
  readValue,
  storedWrites,
  withDependants,
  withValues,
} from '../mix/parameters/values.ts'
import { playedLayoutOf } from '../mix/plan/planner.ts'
import { busOrder } from '../mix/plan/routing.ts'
import type { MixOutline, Values } from '../mixer/client.ts'
import type { Origin } from '../mixer/store/command.ts'
import type { MixerMessage } from './messages.ts'

function routesBus(address: Address): boolean {
  const { kind, descriptor } = parseAddress(address)!
  return kind === 'bus' && descriptor.routing === true
}

/** A remote's replica of the mixer's strips, values, transport and meters. It has no clips and no history. */
export class RemoteMix {
  readonly mix = signal(EMPTY_MIX)
  readonly outline = signal<MixOutline>({ sampleRate: DEFAULT_RATE, layout: 'stereo', isStereo: () => false })
  readonly transport = {
    playing: signal(false),
    loop: signal(false),
    seconds: signal(0),
    lengthSeconds: signal(0),
    // The mixer publishes neither of these.
    buffering: signal(false),
    dropouts: signal(0),
  }
  readonly meters = new MeterTaps()
  /** The scenes and pads. The mixer publishes only their ids and names, so they are kept outside `mix`. */
  readonly cues = signal<Pick<MixerMessage<'mix'>, 'scenes' | 'pads'>>({ scenes: [], pads: [] })
  readonly subscriptions = new Subscriptions<Origin>((parameter) =>
    hasOwner(this.mix.peek(), parameter) ? this.#read(parameter) : undefined,
  )
  /** The last value received for each address. It may arrive before the `mix` message that describes its strip. */
  readonly #received = new Map<string, unknown>()
  /** The current values of addresses that a mix does not store, such as the transport's. */
  readonly #unstored = new Map<string, Value>()
  /**
   * A routing change arrives one address at a time, and part of one may form a loop. That part waits here for the rest.
   */
  #deferredRouting: readonly Address[] = []

  get receivedAddresses(): Iterable<string> {
    return this.#received.keys()
  }

  get(address: string): Value {
    return this.#read(resolve(this.mix.peek(), address))
  }

  /**
   * Applies a write before the mixer confirms it, and returns the addresses that it set. Throws if the write is
   * invalid.
   */
  applyOptimistically(given: Values): Address[] {
    const mix = this.mix.peek()
    const values = storedWrites(mix, checkWrites(mix, given), this.#lookup)
    this.#checkRouting(values)
    this.#apply(values, 'console')
    return [...values.keys()]
  }

  /** Records a value from the mixer without applying it. Undefined means that its topic was cleared. */
  receive(address: string, value: unknown): void {
    if (value === undefined) this.#received.delete(address)
    else this.#received.set(address, value)
  }

  /**
   * Applies the last value received for each address. Unknown addresses, as from another version of the mixer, are
   * skipped.
   */
  applyReceived(addresses: Iterable<string>): void {
    const values = new Map(
      [...addresses, ...this.#deferredRouting].flatMap((address) => this.#checked(address)),
    )
    this.#deferredRouting = []
    try {
      this.#checkRouting(values)
    } catch {
      this.#deferredRouting = [...values.keys()].filter(routesBus)
    }
    for (const address of this.#deferredRouting) values.delete(address)
    this.#apply(values, 'mqtt')
  }

  /** Rebuilds the strips from a `mix` message. Current values are kept, since the user may be moving one. */
  setDescription({
    name,
    sampleRate,
    lengthSeconds,
    channels,
    buses,
    gangs,
    knobs,
    ...cues
  }: MixerMessage<'mix'>): void {
    const before = this.mix.peek()
    const stereo = new Set(channels.flatMap((channel) => (channel.stereo ? [channel.id] : [])))
    const strips = gangs.reduce<Mix>(withGang, {
      ...EMPTY_MIX,
      name,
      channels: byId(channels.map(({ id, name, color }) => ({ id, name, color, clips: [] }))),
      buses: byId(buses),
      knobs: byId(knobs.map((knob) => ({ ...knob, links: [] }))),
    })
    const mix = withValues(
      strips,
      [...before.values].filter(([address, value]) => isValidIn(strips, address, value)),
    )
    for (const address of this.#unstored.keys())
      if (!findParameter(mix, address)) this.#unstored.delete(address)
    batch(() => {
      this.cues.value = cues
      this.mix.value = mix
      this.outline.value = { sampleRate, layout: playedLayoutOf(mix), isStereo: (id) => stereo.has(id) }
      this.transport.lengthSeconds.value = lengthSeconds
    })
    this.subscriptions.publish(new Set([...addressesOf(mix), ...addressesOf(before)]), 'mqtt')
  }

  setMeters({ master, ch, bus, loudness }: MixerMessage<'meters'>): void {
    this.meters.loudness = (loudness ?? []).map((value) => value ?? -Infinity)
    const own = (levels: Record<string, number[]>, id = ''): number[] | undefined =>
      Object.hasOwn(levels, id) ? levels[id] : undefined
    this.meters.updatePeaks((source) =>
      source === 'master' ? master : (own(ch, idIn('ch', source)) ?? own(bus, idIn('bus', source))),
    )
  }

  readonly #lookup: Lookup = (address) => this.mix.peek().values.get(address) ?? this.#unstored.get(address)

  #read(parameter: Parameter): Value {
    return readValue(this.mix.peek(), parameter, this.#lookup)
  }

  #withStored(values: ReadonlyMap<Address, Value>): Mix {
    const stored = [...values].filter(([address]) => parseAddress(address)!.descriptor.stored)
    return withValues(this.mix.peek(), stored)
  }

  /** Throws if these values would close a loop. */
  #checkRouting(values: ReadonlyMap<Address, Value>): void {
    if ([...values.keys()].some(routesBus)) busOrder(this.#withStored(values))
  }

  #apply(values: ReadonlyMap<Address, Value>, origin: Origin): void {
    const [before, mix] = [this.mix.peek(), this.#withStored(values)]
    const layout = playedLayoutOf(mix)
    for (const [address, value] of values) {
      const { stored, trigger } = parseAddress(address)!.descriptor
      if (!stored && !trigger) this.#unstored.set(address, value)
    }
    batch(() => {
      this.mix.value = mix
      if (mix.references !== before.references || layout !== this.outline.peek().layout)
        this.outline.value = { ...this.outline.peek(), layout }
      this.transport.playing.value = this.get('transport/playing') as boolean
      this.transport.loop.value = this.get('transport/loop') as boolean
      this.transport.seconds.value = this.get('transport/position') as number
    })
    this.subscriptions.publish(withDependants(mix, values.keys()), origin)
  }

  #checked(address: string): [Address, Value][] {
    const mix = this.mix.peek()
    const parameter = findParameter(mix, address)
    if (!parameter || parameter.descriptor.derived) return []
    try {
      return [[parameter.address, checkValue(mix, parameter, this.#received.get(address))]]
    } catch {
      return []
    }
  }
}
