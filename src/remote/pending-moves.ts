import type { Mix } from '../mix/mix.ts'
import { findParameter } from '../mix/parameters/address.ts'
import { withDependants } from '../mix/parameters/values.ts'

interface PendingMove {
  /** Of the last command that set it. */
  readonly seq: number
  /** The gesture that holds it; absent once that has ended. */
  readonly gesture?: object
}

/**
 * The addresses at which a remote shows its own value and not the mixer's. That lasts from a move until the finger
 * has lifted and the mixer has answered, so that a late echo never pulls a fader back.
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

  /** Those that no gesture holds. */
  released(): string[] {
    return [...this.#moves].flatMap(([address, { gesture }]) => (gesture ? [] : [address]))
  }

  /** The mixer has answered for these addresses. Any that have moved again since `seq` stay pending. */
  settle(addresses: readonly string[], seq: number): void {
    for (const address of addresses) {
      if ((this.#moves.get(address)?.seq ?? 0) < seq) this.#moves.delete(address)
    }
  }

  clear(): void {
    this.#moves.clear()
  }
}
