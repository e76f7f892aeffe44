import type { Mix } from '../mix/mix.ts'
import { findParameter } from '../mix/parameters/address.ts'
import { withDependants } from '../mix/parameters/values.ts'

interface PendingMove {
  /** The sequence number of the last command that set the address. */
  readonly seq: number
  /** The gesture that is moving the address, until it ends. */
  readonly gesture?: object
}

/**
 * Tracks optimistic updates: the addresses at which a remote shows its own value and not the mixer's. An address is
 * pending until its gesture has ended and the mixer has replied, so that a late echo never pulls a fader back.
 */
export class PendingMoves {
  readonly #moves = new Map<string, PendingMove>()

  add(address: string, seq: number, gesture: object | undefined): void {
    this.#moves.set(address, { seq, gesture: gesture ?? this.#moves.get(address)?.gesture })
  }

  endGesture(gesture: object): void {
    for (const [address, move] of this.#moves)
      if (move.gesture === gesture) this.#moves.set(address, { seq: move.seq })
  }

  /** Whether a value at this address would move a pending control, as a gang's offset moves its members' levels. */
  covers(mix: Mix, address: string): boolean {
    if (!this.#moves.size || !findParameter(mix, address)) return false
    return [...withDependants(mix, [address])].some((each) => this.#moves.has(each))
  }

  /** The pending addresses whose gestures have ended. */
  released(): string[] {
    return [...this.#moves].flatMap(([address, { gesture }]) => (gesture ? [] : [address]))
  }

  /** Call this when the mixer has replied for these addresses. Any that have moved again since `seq` stay pending. */
  settle(addresses: readonly string[], seq: number): void {
    for (const address of addresses) {
      if ((this.#moves.get(address)?.seq ?? 0) < seq) this.#moves.delete(address)
    }
  }

  clear(): void {
    this.#moves.clear()
  }
}
