import { batch, signal } from '@preact/signals-core'
import { hasOwner, type Parameter, parseAddress } from '../../mix/parameters/address.ts'
import type { Session } from '../../mixer/session.ts'
import { addMapping, entriesOf, type Mapping, readMapping } from './mappings.ts'
import { type Heard, recognise } from './recognise.ts'

/** Long enough for a hand to turn an encoder back the other way. */
const REST_MS = 700
/** A control that never rests is judged on this many messages. */
const MAX_HEARD = 400

/** Pairs the address last touched on the screen with the next control that moves. */
export class Learner {
  readonly active = signal(false)
  /** Messages have come, and it is waiting for the control to rest. */
  readonly hearing = signal(false)
  readonly learnt = signal<Mapping | undefined>(undefined)
  readonly #session: Session
  #heard: Heard[] = []
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(session: Session) {
    this.#session = session
    const stop = session.lastTouched.subscribe(() => this.#forget())
    session.life.addEventListener('abort', () => {
      stop()
      this.#forget()
    })
  }

  get target(): Parameter | undefined {
    const parameter = this.active.value ? parseAddress(this.#session.lastTouched.value ?? '') : undefined
    return parameter && hasOwner(this.#session.mix.peek(), parameter) ? parameter : undefined
  }

  setActive(active: boolean): void {
    batch(() => {
      this.active.value = active
      this.learnt.value = undefined
      this.#session.lastTouched.value = undefined
    })
  }

  /** Returns whether it took the message. */
  hear(message: Heard): boolean {
    if (!this.target) return false
    this.hearing.value = true
    clearTimeout(this.#timer)
    if (this.#heard.push(message) >= MAX_HEARD) this.#decide()
    else this.#timer = setTimeout(() => this.#decide(), REST_MS)
    return true
  }

  #decide(): void {
    const { target } = this
    const control = target && recognise(this.#heard, target.descriptor)
    if (!control) return
    const mix = this.#session.mix.peek()
    // Feedback would play a synthesiser, so it is on only where this port's last mapping has it.
    const feedback = entriesOf(mix.rest.midi)
      .map(readMapping)
      .findLast((each): each is Mapping => typeof each !== 'string' && each.port === control.port)?.feedback
    const mapping: Mapping = {
      address: target.address,
      ...control,
      button: 'trigger' in target.descriptor ? 'push' : 'toggle',
      takeover: true,
      feedback: feedback ?? false,
    }
    this.#session.edit((now) => addMapping(now, mapping), 'midi')
    batch(() => {
      this.learnt.value = mapping
      this.#session.lastTouched.value = undefined
    })
  }

  #forget(): void {
    clearTimeout(this.#timer)
    this.#heard = []
    this.hearing.value = false
  }
}
