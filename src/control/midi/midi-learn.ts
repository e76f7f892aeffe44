import { batch, signal } from '@preact/signals-core'
import { findParameter, type Parameter } from '../../mix/parameters/address.ts'
import type { Session } from '../../mixer/session.ts'
import { detectControl, type PortMessage } from './detect-control.ts'
import { addMapping, entriesOf, type Mapping, readMapping } from './mappings.ts'

/** A control is identified after this long with no message. It leaves time to turn an encoder back the other way. */
const IDLE_MS = 700
/** A control that never stops sending is identified after this many messages. */
const MAX_MESSAGES = 400

/**
 * MIDI learn: maps the next hardware control that moves to the address last touched on the screen. It needs the session
 * and not a `MixClient`, because adding a mapping edits the mix's structure.
 */
export class MidiLearn {
  readonly active = signal(false)
  /** Messages have arrived, and it is waiting for them to stop. */
  readonly receiving = signal(false)
  readonly learnt = signal<Mapping | undefined>(undefined)
  readonly #session: Session
  #messages: PortMessage[] = []
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(session: Session) {
    this.#session = session
    const stop = session.lastTouched.subscribe(() => this.#clearMessages())
    session.disposeSignal.addEventListener('abort', () => {
      stop()
      this.#clearMessages()
    })
  }

  get target(): Parameter | undefined {
    const address = this.active.value ? this.#session.lastTouched.value : undefined
    return address && findParameter(this.#session.mix.peek(), address)
  }

  setActive(active: boolean): void {
    batch(() => {
      this.active.value = active
      this.learnt.value = undefined
      this.#session.lastTouched.value = undefined
    })
  }

  /** Returns whether the message was used for learning, in which case it must not change the mix. */
  receive(message: PortMessage): boolean {
    if (!this.target) return false
    this.receiving.value = true
    clearTimeout(this.#timer)
    if (this.#messages.push(message) >= MAX_MESSAGES) this.#createMapping()
    else this.#timer = setTimeout(() => this.#createMapping(), IDLE_MS)
    return true
  }

  #createMapping(): void {
    const { target } = this
    const control = target && detectControl(this.#messages, target.descriptor)
    if (!control) return
    const mix = this.#session.mix.peek()
    // Feedback sent to a synthesiser would play notes, so it is on only if this port's last mapping has it on.
    const feedback = entriesOf(mix.rest.midi)
      .map(readMapping)
      .findLast((each): each is Mapping => typeof each !== 'string' && each.port === control.port)?.feedback
    const mapping: Mapping = {
      address: target.address,
      ...control,
      button: target.descriptor.trigger ? 'push' : 'toggle',
      takeover: true,
      feedback: feedback ?? false,
    }
    this.#session.edit((now) => addMapping(now, mapping), 'midi')
    batch(() => {
      this.learnt.value = mapping
      this.#session.lastTouched.value = undefined
    })
  }

  #clearMessages(): void {
    clearTimeout(this.#timer)
    this.#messages = []
    this.receiving.value = false
  }
}
