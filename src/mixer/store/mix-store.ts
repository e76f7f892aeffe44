import { batch, type ReadonlySignal, signal } from '@preact/signals-core'
import { diffMixes } from '../../mix/diff.ts'
import { RECORDING } from '../../mix/edits/input-edits.ts'
import { EMPTY_MIX, type Mix, type Value } from '../../mix/mix.ts'
import { findParameter, type Parameter, parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { checkWrites, type Lookup, readValue, storedWrites, withValues } from '../../mix/parameters/values.ts'
import { busOrder, rewiresBuses } from '../../mix/plan/routing.ts'
import type { ChangeSet, Command, EditCommand, TransportRequest, WriteCommand } from './command.ts'

/** What the store has to ask of the transport and the engine. */
export interface StoreContext {
  isPlaying(): boolean
  /** The value of an address's lane at the playhead; undefined if it has no lane. */
  automatedValue(address: string): Value | undefined
  /** Called last before a write is applied. It may throw to refuse it. */
  admit(values: ReadonlyMap<Address, Value>, transport: TransportRequest): void
  /** Called when the command queue is empty, so that listeners can be notified, and can write. */
  onIdle(): void
}

/** It is called for each change set, in the order of `consume`. A command that it dispatches waits its turn. */
export type Consumer = (change: ChangeSet) => void

type ErrorHandler = (error: unknown) => void

/** The state of one open mix. Commands are its only way to change: it applies them one at a time. */
export class MixStore {
  readonly #mix = signal(EMPTY_MIX)
  /** The transient values that are not at their defaults. */
  readonly #transient = new Map<Address, Value>()
  /** Automated addresses that have been written since play began, and keep the written value. */
  readonly #overridden = new Set<string>()
  readonly #context: StoreContext
  readonly #consumers = new Set<Consumer>()
  readonly #queue: (readonly [Command, ErrorHandler | undefined])[] = []
  #busy = false

  constructor(context: StoreContext) {
    this.#context = context
  }

  get mix(): ReadonlySignal<Mix> {
    return this.#mix
  }

  get transient(): ReadonlyMap<Address, Value> {
    return this.#transient
  }

  get overridden(): ReadonlySet<string> {
    return this.#overridden
  }

  /** The current value, with automation applied. Transport parameters are read from `Transport` instead. */
  read(parameter: Parameter): Value {
    return readValue(this.#mix.peek(), parameter, this.#lookup)
  }

  /** Returns the function that removes the consumer. */
  consume(consumer: Consumer): () => void {
    this.#consumers.add(consumer)
    return () => void this.#consumers.delete(consumer)
  }

  /**
   * Applies a command synchronously, or queues it if called from a consumer. A rejected command changes nothing. Its
   * error goes to `onError`, or else is thrown from the outermost `dispatch` call.
   */
  dispatch(command: Command, onError?: ErrorHandler): void {
    this.#queue.push([command, onError])
    if (this.#busy) return
    const errors: unknown[] = []
    // The batch holds back the effects of signals until the queue is empty.
    batch(() => {
      this.#busy = true
      for (let next = this.#queue.shift(); next; next = this.#queue.shift()) {
        try {
          this.#run(...next)
        } catch (error) {
          errors.push(error)
        }
      }
      this.#busy = false
    })
    this.#context.onIdle()
    if (errors.length) throw errors[0]
  }

  readonly #lookup: Lookup = (address) =>
    (this.#overridden.has(address) ? undefined : this.#context.automatedValue(address)) ??
    this.#mix.peek().values.get(address) ??
    this.#transient.get(address)

  #run(command: Command, onError: ErrorHandler | undefined): void {
    let change: ChangeSet
    try {
      change = command.type === 'write' ? this.#planWrite(command) : this.#planEdit(command)
      if (rewiresBuses(change)) busOrder(change.after)
      if (command.type === 'write') this.#context.admit(change.values, change.transport)
    } catch (error) {
      if (!onError) throw error
      onError(error)
      return
    }
    this.#commit(change)
    for (const consumer of this.#consumers) consumer(change)
  }

  #planWrite({ type, origin, transaction, values: given, exact }: WriteCommand): ChangeSet {
    const before = this.#mix.peek()
    const checked = checkWrites(before, given)
    const writes = checked.filter(([{ descriptor }]) => !descriptor.transport)
    const transport: TransportRequest = Object.fromEntries(
      checked.filter(([{ descriptor }]) => descriptor.transport).map(([{ name }, value]) => [name, value]),
    )
    const values = exact
      ? new Map(writes.map(([{ address }, value]) => [address, value]))
      : storedWrites(before, writes, this.#lookup)
    const parameters = [...values.keys()].map((address) => parseAddress(address)!)
    const stored = parameters.filter(({ descriptor }) => descriptor.stored)
    const after = withValues(
      before,
      stored.map(({ address }) => [address, values.get(address)!]),
    )
    const overrides =
      transport.playing && !this.#context.isPlaying() ? this.#releaseAll() : new Map<string, boolean>()
    for (const { address } of stored) if (before.automation.has(address)) overrides.set(address, true)
    const previous = new Map(parameters.map((parameter) => [parameter.address, this.read(parameter)]))
    const diff = diffMixes(before, after)
    return {
      type,
      origin,
      transaction,
      before,
      after,
      diff,
      values,
      previous,
      overrides,
      transport,
      audioChanged: false,
    }
  }

  #planEdit({
    type,
    origin,
    transaction,
    change,
    audioChanged = false,
    overrides: asked,
  }: EditCommand): ChangeSet {
    const before = this.#mix.peek()
    const after = change(before)
    const diff = diffMixes(before, after)
    const values = new Map<Address, Value>()
    // An address that loses its lane goes back to its stored value, so that counts as changed.
    for (const changed of [...diff.values, ...diff.automation]) {
      const parameter = findParameter(after, changed)
      if (parameter) values.set(parameter.address, after.values.get(changed) ?? parameter.descriptor.default)
    }
    if (type === 'load') {
      // Arming, input monitoring and recording belong to the mix that is being closed.
      for (const address of this.#transient.keys()) {
        const parameter = findParameter(after, address)
        if (parameter && (parameter.id || address === RECORDING))
          values.set(address, parameter.descriptor.default)
      }
    }
    const overrides = type === 'load' ? this.#releaseAll() : new Map<string, boolean>()
    // Editing a lane cancels any override of it, so that the edit can be heard.
    for (const address of diff.automation) if (this.#overridden.has(address)) overrides.set(address, false)
    for (const [address, held] of asked ?? []) overrides.set(address, held && after.automation.has(address))
    const transport = type === 'load' ? { playing: false, position: 0 } : {}
    return {
      type,
      origin,
      transaction,
      before,
      after,
      diff,
      values,
      previous: new Map(),
      overrides,
      transport,
      audioChanged,
    }
  }

  #releaseAll(): Map<string, boolean> {
    return new Map([...this.#overridden].map((address) => [address, false]))
  }

  #commit({ after, diff, values, overrides }: ChangeSet): void {
    this.#mix.value = after
    for (const [address, value] of values) {
      const { descriptor } = parseAddress(address)!
      if (descriptor.transient && !descriptor.trigger && value !== descriptor.default)
        this.#transient.set(address, value)
      else this.#transient.delete(address)
    }
    if (diff.channels.length)
      for (const address of this.#transient.keys())
        if (!findParameter(after, address)) this.#transient.delete(address)
    for (const [address, held] of overrides) {
      if (held) this.#overridden.add(address)
      else this.#overridden.delete(address)
    }
  }
}
