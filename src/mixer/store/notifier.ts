import type { Mix, Value } from '../../mix/mix.ts'
import { type Parameter, parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { Subscriptions } from '../../mix/parameters/subscriptions.ts'
import { withDependants } from '../../mix/parameters/values.ts'
import { addressesAdded, addressesTouched } from './affected.ts'
import type { ChangeSet, Origin } from './command.ts'

const TRANSPORT: readonly Address[] = ['transport/playing', 'transport/position', 'transport/loop']

/**
 * Turns change sets into calls of the listeners to addresses. It waits until the store's queue is empty, so that a
 * listener can write, and read back what it wrote, like any other caller.
 */
export class Notifier {
  readonly subscriptions: Subscriptions<Origin>
  readonly #pending: { readonly change: ChangeSet; readonly added: readonly Address[] }[] = []
  /** The triggers whose listeners are being told that they have fired. */
  readonly #firing = new Set<string>()

  /** `read` gives undefined for a parameter that the mix does not have. */
  constructor(read: (parameter: Parameter) => Value | undefined) {
    this.subscriptions = new Subscriptions(
      (parameter) => this.#firing.has(parameter.address) || read(parameter),
    )
  }

  isFiring(address: string): boolean {
    return this.#firing.has(address)
  }

  record(change: ChangeSet): void {
    // A new bus adds a send to every strip, which is worth listing only if someone listens.
    const added = change.type === 'write' || this.subscriptions.empty ? [] : addressesAdded(change)
    this.subscriptions.markNew(added)
    this.#pending.push({ change, added })
  }

  flush(): void {
    for (let next = this.#pending.shift(); next; next = this.#pending.shift())
      this.#publish(next.change, next.added)
  }

  /** The playhead has moved by itself, and the automated values with it. */
  publishPlayhead(mix: Mix): void {
    this.subscriptions.publish(TRANSPORT, 'transport')
    this.subscriptions.publish(withDependants(mix, mix.automation.keys()), 'automation')
  }

  #publish(change: ChangeSet, added: readonly Address[]): void {
    const { subscriptions } = this
    const { origin, before, after, diff, values, overrides, transport } = change
    const triggers = [...values.keys()].filter(
      (address) => values.get(address) && parseAddress(address)!.descriptor.trigger,
    )
    for (const address of triggers) this.#firing.add(address)
    subscriptions.publish([...addressesTouched(change), ...added, ...TRANSPORT], origin)
    // A trigger reads true until listeners have heard of all that it set off.
    if (triggers.length > 0) this.flush()
    for (const address of triggers) this.#firing.delete(address)
    subscriptions.publish(triggers, origin)
    if (change.type !== 'write') {
      // Publishing an address that has been removed makes the subscriptions forget it.
      subscriptions.publish(withDependants(before, [...diff.values, ...diff.automation]), origin)
    }
    if (transport.position !== undefined || transport.playing !== undefined) this.publishPlayhead(after)
    else subscriptions.publish(withDependants(after, overrides.keys()), 'automation')
  }
}
