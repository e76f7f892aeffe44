import type { Mix, Value } from '../../mix/mix.ts'
import { type Parameter, parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { Subscriptions } from '../../mix/parameters/subscriptions.ts'
import { withDependants } from '../../mix/parameters/values.ts'
import { addressesAdded, addressesTouched } from './affected.ts'
import type { ChangeSet, Origin } from './command.ts'

const TRANSPORT: readonly Address[] = ['transport/playing', 'transport/position', 'transport/loop']

/**
 * Notifies address subscribers of change sets. It waits until the store's queue is empty, so that a listener can write,
 * and read back what it wrote, like any other caller.
 */
export class Notifier {
  readonly subscriptions: Subscriptions<Origin>
  readonly #pending: { readonly change: ChangeSet; readonly added: readonly Address[] }[] = []
  /** The triggers whose listeners are being notified now. */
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
    const { subscriptions } = this
    const added =
      change.type === 'write' || subscriptions.empty
        ? []
        : addressesAdded(change, (id) => subscriptions.hearsSendsTo(id))
    subscriptions.markNew(added)
    this.#pending.push({ change, added })
  }

  flush(): void {
    for (let next = this.#pending.shift(); next; next = this.#pending.shift())
      this.#publish(next.change, next.added)
  }

  /** Publishes the transport state and the automated values after the playhead has moved. */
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
    // A trigger reads as true until every change that it caused has been published.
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
