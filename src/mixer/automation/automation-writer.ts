import { withTake } from '../../mix/automation/takes.ts'
import type { Value } from '../../mix/mix.ts'
import { stillHolds } from '../../mix/parameters/address.ts'
import type { Session } from '../session.ts'
import { type AutomationMode, Hands, type Letting } from './hands.ts'

/** Settles between a session's writes and its automation: holds it off, records over it, and hands back to it. */
export class AutomationWriter {
  readonly #session: Session
  readonly #onRelease: () => void
  readonly #hands = new Hands()
  #lastSeconds = 0

  /** `onRelease` is called when automation has taken an address back. */
  constructor(session: Session, onRelease: () => void) {
    this.#session = session
    this.#onRelease = onRelease
  }

  overrides(address: string): boolean {
    return this.#hands.overridden.has(address)
  }

  /** A hand is on a control until the returned function is called. */
  grab(): () => void {
    const gesture = this.#hands.grab()
    return () => this.#letGo(this.#hands.letGo(gesture, this.#mode, this.#seconds))
  }

  /** Call before stored values are written. `breaks` says that the transport stops or jumps with them. */
  write(values: Iterable<readonly [string, Value]>, breaks: boolean): void {
    const session = this.#session
    const records = !breaks && session.playback.playing.peek() && this.#mode !== 'read'
    if (breaks) this.#endPasses(this.#seconds)
    for (const [address, value] of values) {
      this.#hands.claim(address)
      if (records) this.#hands.record(address, this.#seconds, session.get(address), value)
      if (session.mix.peek().automation.has(address)) this.#hands.overridden.add(address)
    }
  }

  /** Call whenever the playhead has moved. A pass ends where the mix stops or loops. */
  follow(): void {
    const seconds = this.#seconds
    const last = this.#lastSeconds
    this.#lastSeconds = seconds
    if (!this.#hands.recording) return
    if (!this.#session.playback.playing.peek() || seconds < last) this.#endPasses(Math.max(seconds, last))
    else if (this.#mode === 'touch') this.#letGo(this.#hands.lapse(seconds))
  }

  /** Drops every override and whatever is being recorded. Returns the addresses, for the engine. */
  releaseAll(): string[] {
    this.#hands.endPasses(this.#mode, 0)
    const addresses = [...this.#hands.overridden]
    this.#hands.overridden.clear()
    return addresses
  }

  get #mode(): AutomationMode {
    return this.#session.get('automation/mode') as AutomationMode
  }

  get #seconds(): number {
    return this.#session.playback.seconds.peek()
  }

  #endPasses(seconds: number): void {
    this.#letGo(this.#hands.endPasses(this.#mode, seconds))
  }

  #letGo({ takes, release }: Letting): void {
    const session = this.#session
    const mix = session.mix.peek()
    const live = takes.filter(({ address }) => stillHolds(mix, address, undefined))
    if (live.length) session.commit(live.reduce(withTake, mix), 'automation')
    // A control that is still held when its lane comes into being must go on holding it off.
    const held = live.filter(({ address }) => !release.includes(address))
    const values = new Map(held.map(({ address }) => [address, session.get(address)]))
    if (values.size || release.length) session.playback.command({ release, values, overrides: true })
    if (release.length) this.#onRelease()
  }
}
