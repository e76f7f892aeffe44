import { sceneChanges } from '../../mix/edits/scene-edits.ts'
import type { Mix, Value } from '../../mix/mix.ts'
import { isValidIn, parseAddress } from '../../mix/parameters/address.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { storedValue } from '../../mix/parameters/values.ts'
import { faderScale, TOP_DB } from '../../mix/scales/decibels.ts'
import { turnDegrees } from '../../mix/spatial/position.ts'
import { type Problems, reasonOf } from '../problems.ts'
import type { ChangeSet, Transaction } from '../store/command.ts'
import type { MixStore } from '../store/mix-store.ts'

/** Equal to the engine's parameter ramp time, so that successive steps form a continuous fade. */
const STEP_MS = 10

interface Fade {
  readonly transaction: Transaction
  readonly startMs: number
  readonly lengthMs: number
  readonly moves: Map<string, readonly [from: Value, to: Value]>
  readonly timer: ReturnType<typeof setInterval>
}

/**
 * The value at `fraction` of a fade. Numbers are linear in control position. Switches and choices change at the start,
 * except that a mute switches on at the end.
 */
function interpolate(address: string, from: Value, to: Value, fraction: number): Value {
  const { descriptor } = parseAddress(address)!
  if (fraction >= 1) return to
  if (descriptor.type !== 'number')
    return descriptor.type === 'switch' && descriptor.onAfterFade && to ? from : to
  const [a, b] = [from as number, to as number]
  if (descriptor.wraps) return a + turnDegrees(a, b) * fraction
  const scale = descriptor.behindFader && Math.max(a, b) <= TOP_DB ? faderScale : descriptor.quantity.scale
  return scale.fromPosition(scale.toPosition(a) + (scale.toPosition(b) - scale.toPosition(a)) * fraction)
}

/** Recalls scenes, at once or over their fade times. Each recall is a transaction of its own. */
export class SceneFader {
  readonly #store: MixStore
  readonly #problems: Problems
  #fade: Fade | undefined
  /** The moves of fades that were undone before they had ended. */
  readonly #unfinished = new WeakMap<Transaction, Fade['moves']>()

  constructor(store: MixStore, problems: Problems) {
    this.#store = store
    this.#problems = problems
  }

  handleChange({ type, transaction, after, values }: ChangeSet): void {
    const fade = this.#fade
    if (fade && transaction === fade.transaction) {
      if (type !== 'undo') return
      this.#unfinished.set(transaction, fade.moves)
      this.stop()
      return
    }
    if (type === 'load') this.stop()
    // An address leaves the fade if something else writes it, or if an edit removes its strip.
    for (const address of values.keys()) fade?.moves.delete(address)
    if (fade && type !== 'write')
      for (const [address, [, to]] of fade.moves)
        if (!isValidIn(after, address, to)) fade.moves.delete(address)
    if (type === 'redo' && transaction) this.#finish(transaction)
    for (const [address, value] of values) {
      const { kind, id, descriptor } = parseAddress(address)!
      if (kind === 'scene' && descriptor.trigger && value) this.#recall(after, id)
    }
  }

  /** Called by a timer, and with each of the engine's reports, because a hidden tab's timers are slow. */
  step(): void {
    const fade = this.#fade
    if (!fade) return
    const fraction = fade.lengthMs ? (performance.now() - fade.startMs) / fade.lengthMs : 1
    if (fraction >= 1) this.stop()
    this.#write(fade.transaction, fade.moves, fraction)
  }

  stop(): void {
    clearInterval(this.#fade?.timer)
    this.#fade = undefined
  }

  /** A redo brings back the whole scene, and not just the part of its fade that had run. */
  #finish(transaction: Transaction): void {
    const moves = this.#unfinished.get(transaction)
    this.#unfinished.delete(transaction)
    if (moves) this.#write(transaction, moves, 1)
  }

  #write(transaction: Transaction, moves: Fade['moves'], fraction: number): void {
    const values = Object.fromEntries(
      [...moves].map(([address, [from, to]]) => [address, interpolate(address, from, to, fraction)]),
    )
    this.#store.dispatch({ type: 'write', origin: 'scene', transaction, values, exact: true }, (error) =>
      this.#fail(error),
    )
  }

  #recall(mix: Mix, id: string): void {
    this.stop()
    try {
      const changes = [...sceneChanges(mix, mix.scenes.get(id)!)]
      this.#fade = {
        transaction: {},
        startMs: performance.now(),
        lengthMs: 1000 * (storedValue(mix, addressOf('scene', id, 'fade')) as number),
        moves: new Map(
          changes.map(([address, to]) => [address, [this.#store.read(parseAddress(address)!), to]]),
        ),
        timer: setInterval(() => this.step(), STEP_MS),
      }
      this.step()
    } catch (error) {
      this.#fail(error)
    }
  }

  #fail(error: unknown): void {
    this.stop()
    this.#problems.add({ name: 'Scene', reason: reasonOf(error) })
  }
}
