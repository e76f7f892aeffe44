import type { Value } from '../../mix/mix.ts'
import type { Parameter } from '../../mix/parameters/address.ts'
import { stateOnPress, stateOnRelease } from '../../mix/scales/button-behaviours.ts'
import type { Gesture } from '../../mixer/client.ts'
import { buttonStateOf, buttonStates, positionOf, valueAfterClicks, valueAtStep } from './control-values.ts'
import { isButton, kindOf, type Mapping } from './mappings.ts'
import {
  DECODE_CLICKS,
  encode,
  isRelativeMode,
  LOW_BITS_OFFSET,
  MAX_7_BIT,
  MAX_14_BIT,
  type MidiMessage,
} from './messages.ts'
import { MOVING_MS, type ParameterAccess } from './parameter-access.ts'
import { SoftTakeover } from './soft-takeover.ts'

interface ActivePress {
  readonly before: Value
  readonly startMs: number
  readonly gesture: Gesture
}

/** The runtime state of one mapping. It turns the control's messages into writes, and the value into feedback. */
export class Binding {
  readonly mapping: Mapping
  readonly #parameters: ParameterAccess
  readonly #lastStep: number
  #takeover = new SoftTakeover()
  #activePress: ActivePress | undefined
  #movedAtMs = -Infinity
  /** The last position received from the control, and the position that its motor or LED is believed to show. */
  #receivedStep: number | undefined
  #displayedStep: number | undefined

  constructor(mapping: Mapping, parameters: ParameterAccess) {
    this.mapping = mapping
    this.#parameters = parameters
    this.#lastStep = mapping.type === 'cc14' || mapping.type === 'bend' ? MAX_14_BIT : MAX_7_BIT
  }

  receive(message: MidiMessage): void {
    const { address, type } = this.mapping
    // Some buttons light themselves while down, so the light is sent again after each edge.
    this.#displayedStep = undefined
    if (isButton(type) && message.value === 0) {
      this.#release()
      return
    }
    const parameter = this.#parameters.find(address)
    if (!parameter) return
    const value = this.#parameters.client.get(address)
    if (isButton(type)) {
      this.#press(parameter, value)
      return
    }
    this.#movedAtMs = performance.now()
    if (!isRelativeMode(type)) this.#moveAbsolute(parameter, value, message)
    else if (DECODE_CLICKS[type](message.value))
      this.#parameters.move(
        address,
        valueAfterClicks(parameter.descriptor, value, DECODE_CLICKS[type](message.value)),
      )
  }

  /** The messages that bring the motor or light up to date; none while the control is moving. */
  feedback(): number[][] {
    const { address, type, channel, number, feedback } = this.mapping
    if (!feedback || performance.now() - this.#movedAtMs < MOVING_MS) return []
    const step = this.#stepFor(this.#parameters.find(address))
    if (step === this.#displayedStep) return []
    this.#displayedStep = step
    const kind = kindOf(type)
    if (type !== 'cc14') return [encode({ kind, channel, number, value: step })]
    return [
      encode({ kind, channel, number, value: step >> 7 }),
      encode({ kind, channel, number: number + LOW_BITS_OFFSET, value: step & 0x7f }),
    ]
  }

  /** Forgets the control's position and releases its button, as when the controller is connected or disconnected. */
  reset(): void {
    this.#release()
    this.#takeover = new SoftTakeover()
    this.#receivedStep = undefined
    this.#displayedStep = undefined
  }

  #stepFor(parameter: Parameter | undefined): number {
    if (!parameter) return 0
    const value = this.#parameters.client.get(parameter.address)
    if (isButton(this.mapping.type)) return buttonStateOf(parameter.descriptor, value) > 0 ? MAX_7_BIT : 0
    return Math.round(positionOf(parameter.descriptor, value) * this.#lastStep)
  }

  #moveAbsolute({ address, descriptor }: Parameter, value: Value, message: MidiMessage): void {
    const step = this.mapping.type === 'cc14' ? this.#combine14Bit(message) : message.value
    if (step === undefined) return
    this.#receivedStep = step
    this.#displayedStep = step
    const needsPickup = this.mapping.takeover && descriptor.type === 'number'
    if (needsPickup && !this.#takeover.allows(step / this.#lastStep, value, positionOf(descriptor, value)))
      return
    this.#parameters.move(address, valueAtStep(descriptor, step, this.#lastStep))
    this.#takeover.recordWrite(this.#parameters.client.get(address))
  }

  /**
   * Joins a 14-bit controller's MSB and LSB. Until the LSB arrives, a new MSB gives the value in its range that is
   * nearest the last one, so that a fade never steps backwards.
   */
  #combine14Bit({ number, value }: MidiMessage): number | undefined {
    const before = this.#receivedStep
    if (number !== this.mapping.number) return before === undefined ? undefined : (before & ~0x7f) | value
    return Math.min(Math.max(before ?? 0, value << 7), (value << 7) | 0x7f)
  }

  #press({ address, descriptor }: Parameter, before: Value): void {
    const states = buttonStates(descriptor)
    const gesture = this.#parameters.client.beginGesture('press')
    this.#parameters.endMoves()
    this.#activePress = { before, startMs: performance.now(), gesture }
    const state = stateOnPress(this.mapping.button, buttonStateOf(descriptor, before), states.length)
    this.#parameters.set(address, states[state]!, gesture)
    // A toggle does not wait for the release, which some buttons never send.
    if (this.mapping.button === 'toggle') this.#release()
  }

  #release(): void {
    const press = this.#activePress
    const { address, button } = this.mapping
    const descriptor = this.#parameters.find(address)?.descriptor
    this.#activePress = undefined
    if (press && descriptor) {
      const states = buttonStates(descriptor)
      const before = buttonStateOf(descriptor, press.before)
      const after = stateOnRelease(button, before, states.length, performance.now() - press.startMs)
      if (after !== stateOnPress(button, before, states.length))
        this.#parameters.set(address, after === before ? press.before : states[after]!, press.gesture)
    }
    press?.gesture.end()
  }
}
