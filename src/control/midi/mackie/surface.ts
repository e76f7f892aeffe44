import type { ReadonlySignal } from '@preact/signals-core'
import type { Parameter } from '../../../mix/parameters/address.ts'
import { type Address, addressOf, ownerPath, type StripPath } from '../../../mix/parameters/builders.ts'
import { clamp } from '../../../mix/scales/scale.ts'
import type { Gesture } from '../../../mixer/client.ts'
import { positionOf, valueAfterClicks, valueAtStep } from '../control-values.ts'
import { DECODE_CLICKS, MAX_14_BIT, type MidiMessage } from '../messages.ts'
import { MOVING_MS, type ParameterAccess } from '../parameter-access.ts'
import { MackieMeters } from './meters.ts'
import {
  displayMessage,
  FIRST_VPOT_CC,
  faderMessage,
  ledMessage,
  MASTER_INDEX,
  NOTE,
  ringMessage,
  STRIP_COUNT,
} from './protocol.ts'
import { type MackieStrip, stripsOf } from './strips.ts'

export interface ChannelSelection {
  readonly ids: ReadonlySignal<readonly string[]>
  readonly bus: ReadonlySignal<string | undefined>
  set(ids: readonly string[]): void
  pick(owner: StripPath): void
}

/** How long the lower row shows a pot's value before it goes back to the level. */
const POT_TEXT_MS = 1000
const BANK_STEPS: Readonly<Record<number, number>> = {
  [NOTE.bankLeft]: -STRIP_COUNT,
  [NOTE.bankRight]: STRIP_COUNT,
  [NOTE.channelLeft]: -1,
  [NOTE.channelRight]: 1,
}

/** A Mackie Control surface: a bank of eight strips, the master fader and the transport buttons. */
export class MackieSurface {
  readonly #parameters: ParameterAccess
  readonly #selection: ChannelSelection
  readonly #send: (bytes: number[]) => void
  readonly #meters: MackieMeters
  /** A touched fader keeps its address, even if the bank changes under the finger. */
  readonly #touches = new Map<number, { address: Address | undefined; gesture: Gesture }>()
  readonly #faderMovedAtMs = new Map<number, number>()
  readonly #potTurnedAtMs = new Map<number, number>()
  /** The last message sent to each motor fader, LED and display cell. */
  readonly #lastSent = new Map<string, string>()
  #stripCache: { outline: unknown; strips: readonly MackieStrip[] } | undefined
  #bankStart = 0

  constructor(parameters: ParameterAccess, selection: ChannelSelection, send: (bytes: number[]) => void) {
    this.#parameters = parameters
    this.#selection = selection
    this.#send = send
    this.#meters = new MackieMeters(parameters.client.meters)
  }

  receive({ kind, channel, number, value }: MidiMessage): void {
    const touched = number - NOTE.touch
    if (kind === 'bend') this.#moveFader(channel - 1, value)
    else if (kind === 'cc') this.#turnPot(number - FIRST_VPOT_CC, DECODE_CLICKS['sign-bit'](value))
    else if (touched >= 0 && touched <= MASTER_INDEX) this.#touch(touched, value > 0)
    else if (value > 0) this.#press(number)
  }

  /** Sends whatever differs from what the surface shows. */
  refresh(): void {
    const strips = this.#bank()
    for (let index = 0; index <= MASTER_INDEX; index++) {
      if (this.#touches.has(index) || isRecent(this.#faderMovedAtMs.get(index), MOVING_MS)) continue
      this.#sendIfChanged(`fader ${index}`, faderMessage(index, this.#position(this.#level(index)) ?? 0))
    }
    for (let index = 0; index < STRIP_COUNT; index++) this.#showStrip(index, strips[index])
    this.#setLed(NOTE.play, this.#isOn('transport/playing'))
    this.#setLed(NOTE.stop, !this.#isOn('transport/playing'))
    this.#setLed(NOTE.loop, this.#isOn('transport/loop'))
    this.#setLed(NOTE.record, this.#isOn('transport/recording'))
    this.#meters.watch(strips)
    for (const bytes of this.#meters.messages()) this.#send(bytes)
  }

  /** Ends all touches and forgets what was sent, as when the surface is connected or disconnected. */
  reset(): void {
    for (const index of [...this.#touches.keys()]) this.#touch(index, false)
    this.#faderMovedAtMs.clear()
    this.#lastSent.clear()
  }

  /** Turns off the LEDs and clears the display. The faders stay where they are. */
  close(): void {
    this.reset()
    this.#meters.watch([])
    for (let index = 0; index < STRIP_COUNT; index++) this.#showStrip(index, undefined)
    for (const note of [NOTE.play, NOTE.stop, NOTE.loop, NOTE.record]) this.#setLed(note, false)
  }

  #strips(): readonly MackieStrip[] {
    const { outline, mix } = this.#parameters.client
    if (!this.#stripCache || this.#stripCache.outline !== outline.peek()) {
      this.#stripCache = { outline: outline.peek(), strips: stripsOf(mix.peek()) }
      if (this.#bankStart >= this.#stripCache.strips.length)
        this.#bankStart = Math.max(0, this.#stripCache.strips.length - STRIP_COUNT)
    }
    return this.#stripCache.strips
  }

  #bank(): readonly MackieStrip[] {
    return this.#strips().slice(this.#bankStart, this.#bankStart + STRIP_COUNT)
  }

  #level(index: number): Parameter | undefined {
    if (index === MASTER_INDEX) return this.#parameters.find('master/gain')
    const strip = this.#bank()[index]
    return strip && this.#parameters.find(addressOf(strip.kind, strip.id, 'level'))
  }

  #pot(index: number): Parameter | undefined {
    const strip = this.#bank()[index]
    if (!strip || strip.kind === 'gang') return undefined
    const { kind, id } = strip
    const spatial = kind === 'ch' && this.#isOn(addressOf(kind, id, 'spatial'))
    return this.#parameters.find(spatial ? addressOf(kind, id, 'azimuth') : addressOf(kind, id, 'pan'))
  }

  #isOn(address: Address): boolean {
    return this.#parameters.find(address) !== undefined && this.#parameters.client.get(address) === true
  }

  #isSelected({ kind, id, channelIds }: MackieStrip): boolean {
    if (kind === 'bus') return id === this.#selection.bus.peek()
    return channelIds.every((each) => this.#selection.ids.peek().includes(each))
  }

  #position(parameter: Parameter | undefined): number | undefined {
    return parameter && positionOf(parameter.descriptor, this.#parameters.client.get(parameter.address))
  }

  #touch(index: number, down: boolean): void {
    const touch = this.#touches.get(index)
    if (down && !touch) {
      this.#parameters.endMoves()
      const address = this.#level(index)?.address
      this.#touches.set(index, { address, gesture: this.#parameters.client.beginGesture('touch') })
    } else if (!down && touch) {
      this.#touches.delete(index)
      this.#faderMovedAtMs.delete(index)
      this.#lastSent.delete(`fader ${index}`)
      touch.gesture.end()
    }
  }

  #moveFader(index: number, step: number): void {
    const touch = this.#touches.get(index)
    const parameter = touch ? touch.address && this.#parameters.find(touch.address) : this.#level(index)
    this.#faderMovedAtMs.set(index, performance.now())
    // A motor fader returns to the last position that it was sent, so the new one must be sent when it stops moving.
    this.#lastSent.delete(`fader ${index}`)
    if (!parameter) return
    const value = valueAtStep(parameter.descriptor, step, MAX_14_BIT)
    if (touch) this.#parameters.set(parameter.address, value, touch.gesture)
    else this.#parameters.move(parameter.address, value)
  }

  #turnPot(index: number, clicks: number): void {
    const pot = this.#pot(index)
    if (!pot) return
    this.#potTurnedAtMs.set(index, performance.now())
    this.#parameters.move(
      pot.address,
      valueAfterClicks(pot.descriptor, this.#parameters.client.get(pot.address), clicks),
    )
  }

  #press(note: number): void {
    const index = note % STRIP_COUNT
    const row = note - index
    const strip = this.#bank()[index]
    if (note in BANK_STEPS) this.#shiftBank(BANK_STEPS[note]!)
    else if (note === NOTE.play) this.#parameters.press('transport/playing', true)
    else if (note === NOTE.stop) this.#stop()
    else if (note === NOTE.loop) this.#toggle('transport/loop')
    else if (note === NOTE.record) this.#toggle('transport/recording')
    else if (!strip) return
    else if (row === NOTE.mute) this.#toggle(addressOf(strip.kind, strip.id, 'mute'))
    else if (row === NOTE.solo) this.#toggle(addressOf(strip.kind, strip.id, 'solo'))
    else if (row === NOTE.select) this.#select(strip)
    else if (row === NOTE.pot) this.#resetPot(index)
  }

  #shiftBank(by: number): void {
    const count = this.#strips().length
    if (this.#bankStart + by < count) this.#bankStart = clamp(this.#bankStart + by, 0, count)
  }

  /** The first press pauses, and the second goes to the start. */
  #stop(): void {
    if (this.#isOn('transport/playing')) this.#parameters.press('transport/playing', false)
    else this.#parameters.press('transport/position', 0)
  }

  #toggle(address: Address): void {
    if (this.#parameters.find(address)) this.#parameters.press(address, !this.#isOn(address))
  }

  #select(strip: MackieStrip): void {
    const alone = this.#isSelected(strip) && this.#selection.ids.peek().length === strip.channelIds.length
    if (!alone && strip.kind === 'bus') this.#selection.pick(ownerPath('bus', strip.id))
    else this.#selection.set(alone ? [] : strip.channelIds)
  }

  #resetPot(index: number): void {
    const pot = this.#pot(index)
    this.#potTurnedAtMs.set(index, performance.now())
    if (pot) this.#parameters.press(pot.address, pot.descriptor.default)
  }

  #showStrip(index: number, strip: MackieStrip | undefined): void {
    const pot = strip && this.#pot(index)
    const displayed =
      pot && isRecent(this.#potTurnedAtMs.get(index), POT_TEXT_MS) ? pot : strip && this.#level(index)
    const text =
      displayed?.descriptor.type === 'number'
        ? displayed.descriptor.quantity.format(this.#parameters.client.get(displayed.address) as number)
        : ''
    this.#setLed(NOTE.mute + index, !!strip && this.#isOn(addressOf(strip.kind, strip.id, 'mute')))
    this.#setLed(NOTE.solo + index, !!strip && this.#isOn(addressOf(strip.kind, strip.id, 'solo')))
    this.#setLed(NOTE.select + index, !!strip && this.#isSelected(strip))
    this.#sendIfChanged(`ring ${index}`, ringMessage(index, this.#position(pot)))
    this.#sendIfChanged(`name ${index}`, displayMessage(index, 0, strip?.name ?? ''))
    this.#sendIfChanged(`value ${index}`, displayMessage(index, 1, text))
  }

  #setLed(note: number, on: boolean): void {
    this.#sendIfChanged(`light ${note}`, ledMessage(note, on))
  }

  #sendIfChanged(part: string, bytes: number[]): void {
    if (this.#lastSent.get(part) === bytes.join()) return
    this.#lastSent.set(part, bytes.join())
    this.#send(bytes)
  }
}

function isRecent(atMs: number | undefined, withinMs: number): boolean {
  return atMs !== undefined && performance.now() - atMs < withinMs
}
