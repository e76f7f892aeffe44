import type { Value } from '../../mix/mix.ts'
import { hasOwner, type Parameter, parseAddress } from '../../mix/parameters/address.ts'
import { linearScale } from '../../mix/scales/scale.ts'
import { reasonOf } from '../../mixer/problems.ts'
import type { Session } from '../../mixer/session.ts'

export const ORIGIN = 'midi'
/** A control counts as moving for this long after its last message. */
export const MOVING_MS = 300
const BURST_MS = 500

/** The hardware's way into the session. */
export class Writer {
  readonly session: Session
  readonly #onRefusal: (reason: string) => void
  #endBurst: (() => void) | undefined
  #movedAtMs = 0

  constructor(session: Session, onRefusal: (reason: string) => void) {
    this.session = session
    this.#onRefusal = onRefusal
  }

  /** Undefined where the mix has no such thing now. */
  find(address: string): Parameter | undefined {
    const parameter = parseAddress(address)
    if (!parameter || !hasOwner(this.session.mix.peek(), parameter)) return undefined
    const { descriptor } = parameter
    if (address !== 'transport/position' || descriptor.type !== 'number') return parameter
    // The playhead's range is a whole day, but a knob should span the mix.
    const scale = linearScale(0, this.session.playback.lengthSeconds.peek() || 1)
    return { ...parameter, descriptor: { ...descriptor, quantity: { ...descriptor.quantity, scale } } }
  }

  /** Moves that follow closely on each other are one undo step. */
  move(address: string, value: Value): void {
    this.settle()
    this.#movedAtMs = performance.now()
    this.#endBurst ??= this.session.holdUndoStep()
    this.set(address, value)
  }

  /** A press is no part of the moves before it. */
  press(address: string, value: Value): void {
    this.endBurst()
    this.set(address, value)
  }

  set(address: string, value: Value): void {
    try {
      this.session.rig({ [address]: value }, ORIGIN)
    } catch (error) {
      this.#onRefusal(reasonOf(error))
    }
  }

  /** Ends a burst that has come to rest. It goes by the clock, as a hidden tab's timers are late. */
  settle(): void {
    if (performance.now() - this.#movedAtMs >= BURST_MS) this.endBurst()
  }

  endBurst(): void {
    this.#endBurst?.()
    this.#endBurst = undefined
  }
}
