import { addressesOf, findParameter } from '../../mix/parameters/address.ts'
import type { MixOutline } from '../../mixer/client.ts'
import type { Session } from '../../mixer/session.ts'
import { addressesRemoved } from '../../mixer/store/affected.ts'
import type { ChangeSet, Origin } from '../../mixer/store/command.ts'
import type { Clock } from './clock.ts'
import { describeMix } from './describe-mix.ts'
import { positionOf, textOf } from './positions.ts'
import type { Sender, StatePayload } from './topics.ts'
import type { Wire } from './wire.ts'

const ROUND_MS = 20
/** Messages in a round, for each of what has moved and what is merely due. */
const ROUND_SIZE = 150
const PLAYHEAD = 'transport/position'
const PLAYHEAD_MS = 200

/** Keeps the retained `mix` and `state` topics true. It queues addresses, not values, so nothing sent is stale. */
export class StatePublisher {
  readonly #session: Session
  readonly #wire: Wire
  readonly #clock: Clock
  readonly #guid: string
  readonly #stops: (() => void)[]
  readonly #moved = new Map<string, Sender>()
  /** To be published, or cleared if the mix has no such address. Moves overtake these. */
  readonly #due = new Set<string>()
  #described: { outline: MixOutline; lengthSeconds: number; text: string } | undefined
  #sender: Sender = {}
  #lastRoundMs = -Infinity
  #cancelRound: (() => void) | undefined
  #cancelPlayhead: (() => void) | undefined
  #closed = false

  constructor(session: Session, wire: Wire, clock: Clock, guid: string) {
    this.#session = session
    this.#wire = wire
    this.#clock = clock
    this.#guid = guid
    this.#stops = [
      session.subscribe('#', (address, _value, origin) => this.#hear(address, origin)),
      session.store.consume((change) => this.#follow(change)),
    ]
    this.republish()
  }

  republish(): void {
    this.#described = undefined
    this.#describe()
    for (const address of addressesOf(this.#session.mix.peek())) this.#due.add(address)
    this.#wake()
  }

  /** What `write` changes is put down to the sender. */
  attribute(sender: Sender, write: () => void): void {
    this.#sender = sender
    try {
      write()
    } finally {
      this.#sender = {}
    }
  }

  /** Tells a sender the true values, even if its write changed nothing. */
  confirm(addresses: readonly string[], sender: Sender): void {
    this.#describe()
    for (const address of addresses) if (this.#exists(address)) this.#moved.set(address, sender)
    this.#wake()
  }

  /** The broker holds state at this address, which an earlier mix may have left. */
  found(address: string): void {
    if (this.#exists(address)) return
    this.#due.add(address)
    this.#wake()
  }

  /** Sends the last values of what was moving. */
  close(): void {
    for (const stop of this.#stops) stop()
    this.#closed = true
    this.#cancelRound?.()
    this.#cancelPlayhead?.()
    this.#describe()
    if (this.#cancelPlayhead) this.#publish(PLAYHEAD, {})
    for (const [address, sender] of this.#moved) this.#publish(address, sender)
  }

  #exists(address: string): boolean {
    return findParameter(this.#session.mix.peek(), address) !== undefined
  }

  /** Values come through `#hear`, which is told of derived and automated ones too. */
  #follow(change: ChangeSet): void {
    for (const address of addressesRemoved(change)) this.#due.add(address)
    this.#wake()
  }

  #hear(address: string, origin: Origin): void {
    if (address === PLAYHEAD && origin === 'transport') {
      this.#cancelPlayhead ??= this.#clock.after(PLAYHEAD_MS, () => {
        this.#cancelPlayhead = undefined
        if (!this.#moved.has(PLAYHEAD)) this.confirm([PLAYHEAD], {})
      })
      return
    }
    if (origin === 'load') this.#due.add(address)
    else this.#moved.set(address, origin === 'mqtt' ? this.#sender : {})
    this.#wake()
  }

  #wake(): void {
    if (this.#cancelRound || this.#closed) return
    const waitMs = Math.max(0, Math.ceil(this.#lastRoundMs + ROUND_MS - performance.now()))
    this.#cancelRound = this.#clock.after(waitMs, () => {
      this.#cancelRound = undefined
      // A timer may ring a little early.
      if (performance.now() >= this.#lastRoundMs + ROUND_MS) this.#round()
      else this.#wake()
    })
  }

  #round(): void {
    if (!this.#wire.congested) {
      this.#describe()
      for (const address of first(this.#moved.keys())) this.#publish(address, this.#moved.get(address)!)
      for (const address of first(this.#due)) if (!this.#moved.has(address)) this.#publish(address, {})
    }
    this.#lastRoundMs = performance.now()
    if (this.#moved.size || this.#due.size || this.#wire.congested) this.#wake()
  }

  /** Follows any change to the mix other than to its values. */
  #describe(): void {
    const outline = this.#session.outline.peek()
    const last = this.#described
    if (last?.outline === outline) return
    const description = describeMix(this.#session, this.#guid)
    const text = JSON.stringify(description)
    if (text !== last?.text) this.#wire.retain('mix', text)
    this.#described = { outline, lengthSeconds: description.lengthSeconds, text }
    // The playhead's `pos` is a fraction of the length.
    if (last?.lengthSeconds !== description.lengthSeconds) this.#due.add(PLAYHEAD)
  }

  #publish(address: string, { GUID = this.#guid, seq }: Sender): void {
    this.#moved.delete(address)
    this.#due.delete(address)
    const parameter = findParameter(this.#session.mix.peek(), address)
    if (!parameter) {
      this.#wire.retain('state', '', address)
      return
    }
    const val = this.#session.get(address)
    const pos = Number(positionOf(parameter, val, this.#session.transport.lengthSeconds.peek()).toFixed(6))
    const state: StatePayload = { val, ts: Date.now() / 1000, GUID, pos, text: textOf(parameter, val), seq }
    this.#wire.retain('state', JSON.stringify(state), address)
  }
}

function first(addresses: Iterable<string>): string[] {
  const some: string[] = []
  for (const address of addresses) if (some.push(address) === ROUND_SIZE) break
  return some
}
