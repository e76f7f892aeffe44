import { sceneChanges } from '../mix/edits/scene-edits.ts'
import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import { faderScale, TOP_DB } from '../mix/scales/decibels.ts'
import { turnDegrees } from '../mix/spatial/position.ts'
import { reasonOf } from './problems.ts'
import type { Session } from './session.ts'

const ORIGIN = 'scene'
/** As long as the engine's ramp, so that the steps join into one line. */
const STEP_MS = 10

interface Fade {
  readonly startMs: number
  readonly lengthMs: number
  readonly moves: Map<string, readonly [from: Value, to: Value]>
  readonly end: () => void
}

/** Numbers move as a hand would move their controls. A mute closes at the end; all other switches change at the start. */
function between(address: string, from: Value, to: Value, share: number): Value {
  const { descriptor, name, kind } = parseAddress(address)!
  if (share >= 1) return to
  if (descriptor.type !== 'number') return name === 'mute' && to ? from : to
  const [a, b] = [from as number, to as number]
  if (descriptor.wraps) return a + turnDegrees(a, b) * share
  const behindFader = (name === 'offset' || (kind === 'ch' && name === 'gain')) && Math.max(a, b) <= TOP_DB
  const scale = behindFader ? faderScale : descriptor.quantity.scale
  return scale.fromPosition(scale.toPosition(a) + (scale.toPosition(b) - scale.toPosition(a)) * share)
}

/** Recalls scenes, at once or over their fade times. A recall is one undo step. */
export class ScenePlayer {
  readonly #session: Session
  #fade: Fade | undefined

  constructor(session: Session) {
    this.#session = session
    session.subscriptions.add('#', (address, value, origin) => {
      const [, id] = /^scene\/([^/]+)\/recall$/.exec(address) ?? []
      if (id && value) this.#recall(id)
      else if (origin === 'undo' || origin === 'load') this.stop()
      // A hand takes a control out of the fade.
      else if (origin !== ORIGIN) this.#fade?.moves.delete(address)
    })
  }

  /** Called by a timer, and with each of the engine's reports, because a hidden tab's timers are slow. */
  step(): void {
    const fade = this.#fade
    if (!fade) return
    const share = fade.lengthMs ? (performance.now() - fade.startMs) / fade.lengthMs : 1
    try {
      const values = [...fade.moves].map(
        ([address, [from, to]]) => [address, between(address, from, to, share)] as const,
      )
      this.#session.restore(new Map(values), ORIGIN)
      if (share >= 1) this.stop()
    } catch (error) {
      this.stop()
      this.#session.problems.add({ name: 'Scene', reason: reasonOf(error) })
    }
  }

  stop(): void {
    this.#fade?.end()
    this.#fade = undefined
  }

  #recall(id: string): void {
    const session = this.#session
    const mix = session.mix.peek()
    this.stop()
    try {
      const changes = [...sceneChanges(mix, mix.scenes.get(id)!)]
      const endStep = session.holdUndoStep()
      const timer = setInterval(() => this.step(), STEP_MS)
      this.#fade = {
        startMs: performance.now(),
        lengthMs: 1000 * (session.get(`scene/${id}/fade`) as number),
        moves: new Map(changes.map(([address, to]) => [address, [session.get(address), to]])),
        end() {
          clearInterval(timer)
          endStep()
        },
      }
      this.step()
    } catch (error) {
      session.problems.add({ name: 'Scene', reason: reasonOf(error) })
    }
  }
}
