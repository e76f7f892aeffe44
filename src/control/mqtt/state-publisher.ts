import { addressesOf, findParameter } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import type { MixClient, MixOutline } from '../../mixer/client.ts'
import { addressesRemoved } from '../../mixer/store/affected.ts'
import type { ChangeSet, Origin } from '../../mixer/store/command.ts'
import type { MixStore } from '../../mixer/store/mix-store.ts'
import type { BackgroundTimers } from './background-timers.ts'
import type { BrokerConnection } from './broker-connection.ts'
import { describeMix } from './describe-mix.ts'
import { positionOf, textOf } from './positions.ts'
import type { Sender, StatePayload } from './topics.ts'

const BATCH_MS = 20
/** The most messages that one batch takes from each of the two queues. */
const BATCH_SIZE = 150
const PLAYHEAD: Address = 'transport/position'
const PLAYHEAD_MS = 200

/**
 * Keeps the retained `mix` and `state` topics up to date. It queues addresses, not values, so it never sends a stale
 * value.
 */
export class StatePublisher {
  readonly #client: MixClient
  readonly #connection: BrokerConnection
  readonly #timers: BackgroundTimers
  readonly #guid: string
  readonly #stops: (() => void)[]
  readonly #changed = new Map<string, Sender>()
  /**
   * The low-priority queue, sent after `#changed`. An address is published, or its topic cleared if the mix lacks it.
   */
  readonly #backlog = new Set<string>()
  #lastDescription: { outline: MixOutline; lengthSeconds: number; text: string } | undefined
  #sender: Sender = {}
  #lastBatchMs = -Infinity
  #cancelBatch: (() => void) | undefined
  #cancelPlayhead: (() => void) | undefined
  #closed = false

  /** The store is needed for its change sets: a client's listeners are not told when an address is removed. */
  constructor(
    client: MixClient,
    store: Pick<MixStore, 'consume'>,
    connection: BrokerConnection,
    timers: BackgroundTimers,
    guid: string,
  ) {
    this.#client = client
    this.#connection = connection
    this.#timers = timers
    this.#guid = guid
    this.#stops = [
      client.subscribe('#', (address, _value, origin) => this.#onValue(address, origin)),
      store.consume((change) => this.#onChangeSet(change)),
    ]
    this.republish()
  }

  republish(): void {
    this.#lastDescription = undefined
    this.#publishDescription()
    for (const address of addressesOf(this.#client.mix.peek())) this.#backlog.add(address)
    this.#scheduleBatch()
  }

  /** Runs `write`. The state messages for whatever it changes carry the sender's `GUID` and `seq`. */
  withSender(sender: Sender, write: () => void): void {
    this.#sender = sender
    try {
      write()
    } finally {
      this.#sender = {}
    }
  }

  /** Publishes the current values with the sender's `GUID` and `seq`, even if its write changed nothing. */
  confirm(addresses: readonly string[], sender: Sender): void {
    this.#publishDescription()
    for (const address of addresses) if (this.#exists(address)) this.#changed.set(address, sender)
    this.#scheduleBatch()
  }

  /** Clears a retained state topic if this mix has no such address. An earlier mix may have left it. */
  clearIfStale(address: string): void {
    if (this.#exists(address)) return
    this.#backlog.add(address)
    this.#scheduleBatch()
  }

  /** Stops, after publishing the changed values that are still queued. */
  close(): void {
    for (const stop of this.#stops) stop()
    this.#closed = true
    this.#cancelBatch?.()
    this.#cancelPlayhead?.()
    this.#publishDescription()
    if (this.#cancelPlayhead) this.#publish(PLAYHEAD, {})
    for (const [address, sender] of this.#changed) this.#publish(address, sender)
  }

  #exists(address: string): boolean {
    return findParameter(this.#client.mix.peek(), address) !== undefined
  }

  /** Handles only removed addresses. Values come through `#onValue`, which gets derived and automated ones too. */
  #onChangeSet(change: ChangeSet): void {
    for (const address of addressesRemoved(change)) this.#backlog.add(address)
    this.#scheduleBatch()
  }

  #onValue(address: string, origin: Origin): void {
    if (address === PLAYHEAD && origin === 'transport') {
      this.#cancelPlayhead ??= this.#timers.after(PLAYHEAD_MS, () => {
        this.#cancelPlayhead = undefined
        if (!this.#changed.has(PLAYHEAD)) this.confirm([PLAYHEAD], {})
      })
      return
    }
    if (origin === 'load') this.#backlog.add(address)
    else this.#changed.set(address, origin === 'mqtt' ? this.#sender : {})
    this.#scheduleBatch()
  }

  #scheduleBatch(): void {
    if (this.#cancelBatch || this.#closed) return
    const waitMs = Math.max(0, Math.ceil(this.#lastBatchMs + BATCH_MS - performance.now()))
    this.#cancelBatch = this.#timers.after(waitMs, () => {
      this.#cancelBatch = undefined
      // A timer may fire a little early.
      if (performance.now() >= this.#lastBatchMs + BATCH_MS) this.#publishBatch()
      else this.#scheduleBatch()
    })
  }

  #publishBatch(): void {
    if (!this.#connection.congested) {
      this.#publishDescription()
      for (const address of firstBatch(this.#changed.keys()))
        this.#publish(address, this.#changed.get(address)!)
      for (const address of firstBatch(this.#backlog))
        if (!this.#changed.has(address)) this.#publish(address, {})
    }
    this.#lastBatchMs = performance.now()
    if (this.#changed.size || this.#backlog.size || this.#connection.congested) this.#scheduleBatch()
  }

  /** Publishes the `mix` topic if the mix's structure has changed. */
  #publishDescription(): void {
    const outline = this.#client.outline.peek()
    const last = this.#lastDescription
    if (last?.outline === outline) return
    const description = describeMix(this.#client, this.#guid)
    const text = JSON.stringify(description)
    if (text !== last?.text) this.#connection.publishRetained('mix', text)
    this.#lastDescription = { outline, lengthSeconds: description.lengthSeconds, text }
    // The playhead's `pos` is a fraction of the length.
    if (last?.lengthSeconds !== description.lengthSeconds) this.#backlog.add(PLAYHEAD)
  }

  #publish(address: string, { GUID = this.#guid, seq }: Sender): void {
    this.#changed.delete(address)
    this.#backlog.delete(address)
    const parameter = findParameter(this.#client.mix.peek(), address)
    if (!parameter) {
      this.#connection.publishRetained('state', '', address)
      return
    }
    const val = this.#client.get(address)
    const pos = Number(positionOf(parameter, val, this.#client.transport.lengthSeconds.peek()).toFixed(6))
    const state: StatePayload = { val, ts: Date.now() / 1000, GUID, pos, text: textOf(parameter, val), seq }
    this.#connection.publishRetained('state', JSON.stringify(state), address)
  }
}

function firstBatch(addresses: Iterable<string>): string[] {
  const batch: string[] = []
  for (const address of addresses) if (batch.push(address) === BATCH_SIZE) break
  return batch
}
