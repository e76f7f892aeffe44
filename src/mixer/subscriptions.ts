import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import { hasWildcard, matcher } from '../mix/parameters/pattern.ts'

/**
 * Told of each change. `origin` says what caused it: `api`, `console`, `panel`, `mqtt`, `midi`, `scene`, `undo`,
 * `load`, `automation` or `transport`.
 */
export type Listener = (address: string, value: Value, origin: string) => void

interface Subscription {
  readonly matches: (address: string) => boolean
  readonly listener: Listener
}

/** Where those with wildcards are filed. */
const ANY = '#'

/** Tells listeners of the values that differ from what they last heard. */
export class Subscriptions {
  readonly #byAddress = new Map<string, Set<Subscription>>()
  readonly #read: (address: string) => Value
  #known = new Map<string, Value | undefined>()

  constructor(read: (address: string) => Value) {
    this.#read = read
  }

  add(pattern: string, listener: Listener): () => void {
    if (typeof listener !== 'function')
      throw new TypeError(`The listener for "${pattern}" must be a function.`)
    // An address may be listened to before its channel has been added.
    if (!hasWildcard(pattern) && !parseAddress(pattern)) throw new Error(`Unknown address "${pattern}".`)
    const subscription = { matches: matcher(pattern), listener }
    const key = hasWildcard(pattern) ? ANY : pattern
    const group = this.#byAddress.get(key) ?? new Set()
    this.#byAddress.set(key, group.add(subscription))
    return () => {
      if (group.delete(subscription) && !group.size) this.#byAddress.delete(key)
    }
  }

  /** For when addresses have come or gone: these are now all that there are. */
  publishAll(addresses: readonly string[], origin: string): void {
    this.#known = new Map(addresses.map((address) => [address, this.#known.get(address)]))
    this.publish(addresses, origin)
  }

  publish(addresses: Iterable<string>, origin: string): void {
    for (const address of addresses) {
      // A listener may have changed the mix, so each value is read when its turn comes.
      if (!this.#known.has(address)) continue
      const value = this.#read(address)
      if (value === this.#known.get(address)) continue
      this.#known.set(address, value)
      for (const { matches, listener } of [
        ...(this.#byAddress.get(address) ?? []),
        ...(this.#byAddress.get(ANY) ?? []),
      ]) {
        if (!matches(address) || this.#known.get(address) !== value) continue
        try {
          listener(address, value, origin)
        } catch (error) {
          // Node has no reportError.
          ;(globalThis.reportError ?? console.error)(error)
        }
      }
    }
  }

  clear(): void {
    this.#byAddress.clear()
  }
}
