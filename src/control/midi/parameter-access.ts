import type { Value } from '../../mix/mix.ts'
import { findParameter, type Parameter } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { linearScale } from '../../mix/scales/scale.ts'
import type { Gesture, MixClient } from '../../mixer/client.ts'
import { reasonOf } from '../../mixer/problems.ts'

/** A control counts as moving for this long after its last message. */
export const MOVING_MS = 300

/** Looks up and writes parameters for MIDI hardware, and groups the writes into undo steps. */
export class ParameterAccess {
  readonly client: MixClient
  readonly #onRefusal: (reason: string) => void
  #moves: Gesture | undefined

  constructor(client: MixClient, onRefusal: (reason: string) => void) {
    this.client = client
    this.#onRefusal = onRefusal
  }

  /** Undefined if the mix does not have this address at present. */
  find(address: Address): Parameter | undefined {
    const parameter = findParameter(this.client.mix.peek(), address)
    if (!parameter) return undefined
    const { descriptor } = parameter
    if (address !== 'transport/position' || descriptor.type !== 'number') return parameter
    // The playhead's range is a whole day, but a knob should span the mix.
    const scale = linearScale(0, this.client.transport.lengthSeconds.peek() || 1)
    return { ...parameter, descriptor: { ...descriptor, quantity: { ...descriptor.quantity, scale } } }
  }

  /** Writes a fader's or a knob's value. Moves in quick succession make one undo step. */
  move(address: Address, value: Value): void {
    this.#moves ??= this.client.beginGesture('moves')
    this.set(address, value, this.#moves)
  }

  /** Writes a button's value as an undo step of its own. The next move begins a new step. */
  press(address: Address, value: Value): void {
    this.endMoves()
    this.set(address, value)
  }

  set(address: Address, value: Value, gesture?: Gesture): void {
    try {
      ;(gesture ?? this.client).write({ [address]: value })
    } catch (error) {
      this.#onRefusal(reasonOf(error))
    }
  }

  endMoves(): void {
    this.#moves = undefined
  }
}
