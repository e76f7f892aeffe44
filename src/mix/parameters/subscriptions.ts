import type { Value } from '../mix.ts'
import { UseCounts } from '../use-counts.ts'
import { type Parameter, parseAddress } from './address.ts'
import type { Address } from './builders.ts'
import { hasWildcard, matcher } from './pattern.ts'

export type ValueListener<Origin> = (address: Address, value: Value, origin: Origin) => void

interface Subscription<Origin> {
  readonly matches: (address: string) => boolean
  readonly listener: ValueListener<Origin>
}

/** The key under which subscriptions with wildcards are kept. */
const ANY = '#'
/** As in `ch/kick/send/hall/gain`. */
const SEND_LEVELS = 5

/** The bus whose sends a pattern listens to, or ANY if it may match those to any bus. Empty if it matches no send. */
function sendsHeardBy(pattern: string): string[] {
  if (hasWildcard(pattern))
    return pattern.endsWith('#') || pattern.split('/').length === SEND_LEVELS ? [ANY] : []
  const { bus } = parseAddress(pattern)!
  return bus ? [bus] : []
}

/** Notifies listeners of values that have changed since they were last published. */
export class Subscriptions<Origin> {
  readonly #byAddress = new Map<string, Set<Subscription<Origin>>>()
  readonly #sendsHeard = new UseCounts<string>()
  readonly #read: (parameter: Parameter) => Value | undefined
  /** The last published values, except defaults. Undefined marks a new address, whose value is always published. */
  readonly #lastValues = new Map<string, Value | undefined>()

  /** `read` gives undefined for a parameter that the mix no longer has. */
  constructor(read: (parameter: Parameter) => Value | undefined) {
    this.#read = read
  }

  get empty(): boolean {
    return this.#byAddress.size === 0
  }

  /** Whether any listener may want to hear of the sends to a bus. */
  hearsSendsTo(busId: string): boolean {
    return this.#sendsHeard.has(ANY) || this.#sendsHeard.has(busId)
  }

  /** Returns a function that unsubscribes. An address may be subscribed to before its channel has been added. */
  add(pattern: string, listener: ValueListener<Origin>): () => void {
    if (typeof listener !== 'function')
      throw new TypeError(`The listener for "${pattern}" must be a function.`)
    if (!hasWildcard(pattern) && !parseAddress(pattern)) throw new Error(`Unknown address "${pattern}".`)
    const subscription = { matches: matcher(pattern), listener }
    const key = hasWildcard(pattern) ? ANY : pattern
    const group = this.#byAddress.get(key) ?? new Set()
    this.#byAddress.set(key, group.add(subscription))
    const sends = sendsHeardBy(pattern)
    this.#sendsHeard.replace([], sends)
    return () => {
      if (!group.delete(subscription)) return
      if (!group.size) this.#byAddress.delete(key)
      this.#sendsHeard.replace(sends, [])
    }
  }

  /** Makes the next `publish` of these addresses notify listeners, even of default values. */
  markNew(addresses: Iterable<string>): void {
    for (const address of addresses) this.#lastValues.set(address, undefined)
  }

  publish(addresses: Iterable<string>, origin: Origin): void {
    for (const address of addresses) {
      // A listener may change the mix, so each value is read when its turn comes.
      const parameter = parseAddress(address)!
      const value = this.#read(parameter)
      if (value === undefined) this.#lastValues.delete(address)
      else if (value !== this.#lastValue(parameter)) this.#notify(parameter, value, origin)
    }
  }

  clear(): void {
    this.#byAddress.clear()
  }

  #lastValue({ address, descriptor }: Parameter): Value | undefined {
    return this.#lastValues.has(address) ? this.#lastValues.get(address) : descriptor.default
  }

  #notify(parameter: Parameter, value: Value, origin: Origin): void {
    const { address, descriptor } = parameter
    if (value === descriptor.default) this.#lastValues.delete(address)
    else this.#lastValues.set(address, value)
    for (const { matches, listener } of [
      ...(this.#byAddress.get(address) ?? []),
      ...(this.#byAddress.get(ANY) ?? []),
    ]) {
      // If an earlier listener wrote this address again, the remaining listeners have already received the newer value.
      if (!matches(address) || this.#lastValue(parameter) !== value) continue
      try {
        listener(address, value, origin)
      } catch (error) {
        // Node has no reportError.
        ;(globalThis.reportError ?? console.error)(error)
      }
    }
  }
}
