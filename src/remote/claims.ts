import type { Mix } from '../mix/mix.ts'
import { hasOwner, parseAddress } from '../mix/parameters/address.ts'
import { withDependants } from '../mix/parameters/values.ts'

interface Claim {
  /** Of the last command that set it. */
  readonly seq: number
  readonly gesture: symbol | undefined
}

/**
 * The addresses on which the surface shows its own value rather than the mixer's: from a move until the hand has
 * left and the mixer has answered.
 */
export class Claims {
  readonly #claims = new Map<string, Claim>()
  readonly #gestures = new Set<symbol>()

  /** Returns the gesture's end. */
  beginGesture(): () => void {
    const gesture = Symbol()
    this.#gestures.add(gesture)
    return () => void this.#gestures.delete(gesture)
  }

  /** A control grabs just before its first move, so a number that no hand holds yet is the newest hand's. */
  add(address: string, seq: number): void {
    const earlier = this.#claims.get(address)
    const newest =
      parseAddress(address)!.descriptor.type === 'number' ? [...this.#gestures].at(-1) : undefined
    this.#claims.set(address, { seq, gesture: earlier && this.#isHeld(earlier) ? earlier.gesture : newest })
  }

  /** Whether a value at this address would move a claimed control, as a gang's offset moves its members' levels. */
  covers(mix: Mix, address: string): boolean {
    if (!this.#claims.size || !hasOwner(mix, parseAddress(address)!)) return false
    return [...withDependants(mix, [address])].some((each) => this.#claims.has(each))
  }

  /** Those that no hand holds. */
  released(): string[] {
    return [...this.#claims].filter(([, claim]) => !this.#isHeld(claim)).map(([address]) => address)
  }

  /** Gives up these addresses, except any that have moved again since `seq`. */
  settle(addresses: readonly string[], seq: number): void {
    for (const address of addresses) {
      if ((this.#claims.get(address)?.seq ?? 0) < seq) this.#claims.delete(address)
    }
  }

  clear(): void {
    this.#claims.clear()
  }

  #isHeld({ gesture }: Claim): boolean {
    return gesture !== undefined && this.#gestures.has(gesture)
  }
}
