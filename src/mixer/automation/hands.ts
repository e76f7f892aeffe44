import type { Take } from '../../mix/automation/takes.ts'
import type { Breakpoint, Value } from '../../mix/mix.ts'
import { isAutomatable, parseAddress } from '../../mix/parameters/address.ts'

/** Hardware that cannot tell when it is touched is taken to have been let go after this long. */
const LET_GO_SECONDS = 0.6
/** After a longer pause, a move starts from where the control rested instead of sloping all the way from it. */
const PAUSE_SECONDS = 0.1
const MOVE_SECONDS = 0.02

export type AutomationMode = 'read' | 'touch' | 'latch'

interface Pass {
  readonly restingValue: Value
  readonly points: Breakpoint[]
}

/** What has to happen when hands come off. */
export interface Letting {
  readonly takes: readonly Take[]
  /** Addresses whose automation takes over again. */
  readonly release: readonly string[]
}

/** Which addresses are under a hand, or otherwise held against their automation, and what is being recorded of them. */
export class Hands {
  readonly overridden = new Set<string>()
  /** Each is the addresses that it has written. */
  readonly #gestures: Set<string>[] = []
  readonly #passes = new Map<string, Pass>()

  get recording(): boolean {
    return this.#passes.size > 0
  }

  grab(): Set<string> {
    this.#gestures.push(new Set())
    return this.#gestures.at(-1)!
  }

  /** A gesture's first write comes straight after it begins, so an address that none holds is the newest one's. */
  claim(address: string): void {
    if (!this.#isHeld(address)) this.#gestures.at(-1)?.add(address)
  }

  record(address: string, seconds: number, from: Value, to: Value): void {
    if (!isAutomatable(parseAddress(address)!) || (from === to && !this.#passes.has(address))) return
    const pass = this.#passes.get(address) ?? {
      restingValue: from,
      points: [[Math.max(0, seconds - MOVE_SECONDS), from]],
    }
    const [lastSeconds, last] = pass.points.at(-1)!
    if (seconds - lastSeconds > PAUSE_SECONDS) pass.points.push([seconds - MOVE_SECONDS, last])
    // The clock moves in steps, and of the writes within one step the last stands.
    if (seconds <= lastSeconds && pass.points.length > 1) pass.points.pop()
    pass.points.push([Math.max(seconds, lastSeconds), to])
    this.#passes.set(address, pass)
  }

  /** In latch, what is being recorded goes on until the transport stops. */
  letGo(gesture: Set<string>, mode: AutomationMode, seconds: number): Letting {
    if (this.#gestures.includes(gesture)) this.#gestures.splice(this.#gestures.indexOf(gesture), 1)
    const addresses = [...gesture].filter((address) => mode !== 'latch' || !this.#passes.has(address))
    gesture.clear()
    return this.#end(addresses, seconds, false)
  }

  /** In touch, ends the passes of hardware that has gone quiet. */
  lapse(seconds: number): Letting {
    const quiet = [...this.#passes].filter(
      ([address, { points }]) => !this.#isHeld(address) && seconds - points.at(-1)![0] > LET_GO_SECONDS,
    )
    return this.#end(
      quiet.map(([address]) => address),
      seconds,
      false,
    )
  }

  /** Ends every pass, as the transport stops or jumps. A control that is still held stays with its hand. */
  endPasses(mode: AutomationMode, seconds: number): Letting {
    return this.#end([...this.#passes.keys()], seconds, mode === 'latch')
  }

  #isHeld(address: string): boolean {
    return this.#gestures.some((gesture) => gesture.has(address))
  }

  #end(addresses: readonly string[], seconds: number, holds: boolean): Letting {
    const takes = addresses.flatMap((address): Take[] => {
      const pass = this.#passes.get(address)
      if (!pass) return []
      const [lastSeconds, last] = pass.points.at(-1)!
      this.#passes.delete(address)
      this.overridden.add(address)
      return [
        {
          address,
          holds,
          restingValue: pass.restingValue,
          points: [...pass.points, [Math.max(seconds, lastSeconds), last]],
        },
      ]
    })
    const release = addresses.filter((address) => !this.#isHeld(address) && this.overridden.delete(address))
    return { takes, release }
  }
}
