import type { Value } from '../../mix/mix.ts'
import type { Parameter } from '../../mix/parameters/address.ts'
import { stateOnPress, stateOnRelease } from '../../mix/scales/button-behaviours.ts'
import type { Gesture } from '../../mixer/client.ts'
import { isButton, kindOf, type Mapping } from './mappings.ts'
import { CLICKS, encode, isCoding, LOW_BITS_OFFSET, MAX_7_BIT, MAX_14_BIT, type Message } from './messages.ts'
import { Takeover } from './takeover.ts'
import { buttonStates, positionOf, stateOf, turned, valueAtStep } from './travel.ts'
import { MOVING_MS, type Writer } from './writer.ts'

interface Stroke {
  readonly before: Value
  readonly startMs: number
  readonly gesture: Gesture
}

/** One mapping at work: its control's messages in, and its feedback out. */
export class Binding {
  readonly mapping: Mapping
  readonly #writer: Writer
  readonly #lastStep: number
  #takeover = new Takeover()
  #stroke: Stroke | undefined
  #movedAtMs = -Infinity
  /** Where the control last said that it was, and what it is thought to show. */
  #heardStep: number | undefined
  #shownStep: number | undefined

  constructor(mapping: Mapping, writer: Writer) {
    this.mapping = mapping
    this.#writer = writer
    this.#lastStep = mapping.type === 'cc14' || mapping.type === 'bend' ? MAX_14_BIT : MAX_7_BIT
  }

  receive(message: Message): void {
    const { address, type } = this.mapping
    // Some buttons light themselves while down, so the light is sent again after each edge.
    this.#shownStep = undefined
    if (isButton(type) && message.value === 0) {
      this.#release()
      return
    }
    const parameter = this.#writer.find(address)
    if (!parameter) return
    const value = this.#writer.client.get(address)
    if (isButton(type)) {
      this.#press(parameter, value)
      return
    }
    this.#movedAtMs = performance.now()
    if (!isCoding(type)) this.#slide(parameter, value, message)
    else if (CLICKS[type](message.value))
      this.#writer.move(address, turned(parameter.descriptor, value, CLICKS[type](message.value)))
  }

  /** The messages that bring the motor or light up to date; none while the control is moving. */
  feedback(): number[][] {
    const { address, type, channel, number, feedback } = this.mapping
    if (!feedback || performance.now() - this.#movedAtMs < MOVING_MS) return []
    const step = this.#stepFor(this.#writer.find(address))
    if (step === this.#shownStep) return []
    this.#shownStep = step
    const kind = kindOf(type)
    if (type !== 'cc14') return [encode({ kind, channel, number, value: step })]
    return [
      encode({ kind, channel, number, value: step >> 7 }),
      encode({ kind, channel, number: number + LOW_BITS_OFFSET, value: step & 0x7f }),
    ]
  }

  /** The controller has come or gone: nothing is known of it, and no button of it is down. */
  reset(): void {
    this.#release()
    this.#takeover = new Takeover()
    this.#heardStep = undefined
    this.#shownStep = undefined
  }

  #stepFor(parameter: Parameter | undefined): number {
    if (!parameter) return 0
    const value = this.#writer.client.get(parameter.address)
    if (isButton(this.mapping.type)) return stateOf(parameter.descriptor, value) > 0 ? MAX_7_BIT : 0
    return Math.round(positionOf(parameter.descriptor, value) * this.#lastStep)
  }

  #slide({ address, descriptor }: Parameter, value: Value, message: Message): void {
    const step = this.mapping.type === 'cc14' ? this.#join(message) : message.value
    if (step === undefined) return
    this.#heardStep = step
    this.#shownStep = step
    const guarded = this.mapping.takeover && descriptor.type === 'number'
    if (guarded && !this.#takeover.allows(step / this.#lastStep, value, positionOf(descriptor, value))) return
    this.#writer.move(address, valueAtStep(descriptor, step, this.#lastStep))
    this.#takeover.keep(this.#writer.client.get(address))
  }

  /** Until its low bits follow, a new high half goes only as far as it must, so that no fade steps backwards. */
  #join({ number, value }: Message): number | undefined {
    const before = this.#heardStep
    if (number !== this.mapping.number) return before === undefined ? undefined : (before & ~0x7f) | value
    return Math.min(Math.max(before ?? 0, value << 7), (value << 7) | 0x7f)
  }

  #press({ address, descriptor }: Parameter, before: Value): void {
    const states = buttonStates(descriptor)
    const gesture = this.#writer.client.beginGesture('press')
    this.#writer.endMoves()
    this.#stroke = { before, startMs: performance.now(), gesture }
    const state = stateOnPress(this.mapping.button, stateOf(descriptor, before), states.length)
    this.#writer.set(address, states[state]!, gesture)
    // A toggle is done now. Some buttons never send their release.
    if (this.mapping.button === 'toggle') this.#release()
  }

  #release(): void {
    const stroke = this.#stroke
    const { address, button } = this.mapping
    const descriptor = this.#writer.find(address)?.descriptor
    this.#stroke = undefined
    if (stroke && descriptor) {
      const states = buttonStates(descriptor)
      const before = stateOf(descriptor, stroke.before)
      const after = stateOnRelease(button, before, states.length, performance.now() - stroke.startMs)
      if (after !== stateOnPress(button, before, states.length))
        this.#writer.set(address, after === before ? stroke.before : states[after]!, stroke.gesture)
    }
    stroke?.gesture.end()
  }
}
