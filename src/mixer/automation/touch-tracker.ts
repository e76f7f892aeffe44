import type { Pass } from '../../mix/automation/passes.ts'
import type { Breakpoint, Value } from '../../mix/mix.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import type { Transaction } from '../store/command.ts'

/** Hardware that cannot sense touch counts as released this long after its last move. */
const RELEASE_SECONDS = 0.6
/** After a pause longer than this, a hold point is added, so that the lane stays flat during the pause. */
const PAUSE_SECONDS = 0.1
const MOVE_SECONDS = 0.02

export type AutomationMode = 'read' | 'touch' | 'latch'

interface OpenPass {
  readonly restingValue: Value
  readonly points: Breakpoint[]
}

/** The result of releasing controls: passes to write into the lanes, and overrides to update. */
export interface AutomationRelease {
  readonly passes: readonly Pass[]
  /** True for an address that is still being touched, and false for one whose automation takes over again. */
  readonly overrides: ReadonlyMap<Address, boolean>
}

/** Tracks which addresses are being touched, and collects their recorded moves. */
export class TouchTracker {
  /** The addresses that each open gesture has written. */
  readonly #touches = new Map<Transaction, Set<Address>>()
  readonly #passes = new Map<Address, OpenPass>()

  get recording(): boolean {
    return this.#passes.size > 0
  }

  touch(gesture: Transaction, address: Address): void {
    this.#touches.set(gesture, (this.#touches.get(gesture) ?? new Set<Address>()).add(address))
  }

  record(address: Address, seconds: number, from: Value, to: Value): void {
    if (from === to && !this.#passes.has(address)) return
    const pass = this.#passes.get(address) ?? {
      restingValue: from,
      points: [[Math.max(0, seconds - MOVE_SECONDS), from]],
    }
    const [lastSeconds, last] = pass.points.at(-1)!
    if (seconds - lastSeconds > PAUSE_SECONDS) pass.points.push([seconds - MOVE_SECONDS, last])
    // The playhead moves only with the engine's reports. Of the writes between two reports, the last is kept.
    if (seconds <= lastSeconds && pass.points.length > 1) pass.points.pop()
    pass.points.push([Math.max(seconds, lastSeconds), to])
    this.#passes.set(address, pass)
  }

  /** Ends a gesture's passes. In latch mode, they go on recording until the transport stops. */
  release(gesture: Transaction, mode: AutomationMode, seconds: number): AutomationRelease {
    const touched = [...(this.#touches.get(gesture) ?? [])]
    this.#touches.delete(gesture)
    const addresses = touched.filter(
      (address) => !this.#isTouched(address) && (mode !== 'latch' || !this.#passes.has(address)),
    )
    return this.#end(addresses, seconds, false)
  }

  /** For touch mode: ends the passes of hardware that has stopped moving. */
  releaseIdle(seconds: number): AutomationRelease {
    const idle = [...this.#passes].flatMap(([address, { points }]) =>
      !this.#isTouched(address) && seconds - points.at(-1)![0] > RELEASE_SECONDS ? [address] : [],
    )
    return this.#end(idle, seconds, false)
  }

  /** Ends every pass, as the transport stops or jumps. A control that is being touched keeps its value. */
  endPasses(mode: AutomationMode, seconds: number): AutomationRelease {
    return this.#end([...this.#passes.keys()], seconds, mode === 'latch')
  }

  discardPasses(): void {
    this.#passes.clear()
  }

  #isTouched(address: Address): boolean {
    return [...this.#touches.values()].some((addresses) => addresses.has(address))
  }

  #end(addresses: readonly Address[], seconds: number, keepsLastValue: boolean): AutomationRelease {
    const passes = addresses.flatMap((address): Pass[] => {
      const pass = this.#passes.get(address)
      if (!pass) return []
      const [lastSeconds, last] = pass.points.at(-1)!
      this.#passes.delete(address)
      const points: Breakpoint[] = [...pass.points, [Math.max(seconds, lastSeconds), last]]
      return [{ address, keepsLastValue, restingValue: pass.restingValue, points }]
    })
    return { passes, overrides: new Map(addresses.map((address) => [address, this.#isTouched(address)])) }
  }
}
