import type { ReadonlySignal } from '@preact/signals-core'
import type { Parameter } from '../../../mix/parameters/address.ts'
import { busOf } from '../../../mix/plan/routing.ts'
import { clamp } from '../../../mix/scales/scale.ts'
import type { Gesture } from '../../../mixer/client.ts'
import { CLICKS, MAX_14_BIT, type Message } from '../messages.ts'
import { positionOf, turned, valueAtStep } from '../travel.ts'
import { MOVING_MS, type Writer } from '../writer.ts'
import { Meters } from './meters.ts'
import { cell, FIRST_POT, fader, light, MASTER, NOTE, ring, STRIPS } from './protocol.ts'
import { type Strip, stripsOf } from './strips.ts'

export interface ChannelSelection {
  readonly ids: ReadonlySignal<readonly string[]>
  readonly bus: ReadonlySignal<string | undefined>
  set(ids: readonly string[]): void
  pick(owner: string): void
}

/** How long the lower row shows a pot's value before it goes back to the level. */
const POT_TEXT_MS = 1000
const BANK_STEPS: Readonly<Record<number, number>> = {
  [NOTE.bankLeft]: -STRIPS,
  [NOTE.bankRight]: STRIPS,
  [NOTE.channelLeft]: -1,
  [NOTE.channelRight]: 1,
}

/** A Mackie Control: a window of eight strips onto the desk, the master, and the transport. */
export class MackieSurface {
  readonly #writer: Writer
  readonly #selection: ChannelSelection
  readonly #send: (bytes: number[]) => void
  readonly #meters: Meters
  /** A touched fader keeps its address, even if the bank changes under the finger. */
  readonly #touches = new Map<number, { address: string | undefined; gesture: Gesture }>()
  readonly #slidAtMs = new Map<number, number>()
  readonly #turnedAtMs = new Map<number, number>()
  /** What each motor, light and cell was last sent. */
  readonly #shown = new Map<string, string>()
  #all: { outline: unknown; strips: readonly Strip[] } | undefined
  #first = 0

  constructor(writer: Writer, selection: ChannelSelection, send: (bytes: number[]) => void) {
    this.#writer = writer
    this.#selection = selection
    this.#send = send
    this.#meters = new Meters(writer.client.meters)
  }

  receive({ kind, channel, number, value }: Message): void {
    const touched = number - NOTE.touch
    if (kind === 'bend') this.#slide(channel - 1, value)
    else if (kind === 'cc') this.#turn(number - FIRST_POT, CLICKS['sign-bit'](value))
    else if (touched >= 0 && touched <= MASTER) this.#touch(touched, value > 0)
    else if (value > 0) this.#press(number)
  }

  /** Sends whatever differs from what the surface shows. */
  refresh(): void {
    const strips = this.#window()
    for (let index = 0; index <= MASTER; index++) {
      if (this.#touches.has(index) || isRecent(this.#slidAtMs.get(index), MOVING_MS)) continue
      this.#show(`fader ${index}`, fader(index, this.#position(this.#level(index)) ?? 0))
    }
    for (let index = 0; index < STRIPS; index++) this.#showStrip(index, strips[index])
    this.#light(NOTE.play, this.#isOn('transport/playing'))
    this.#light(NOTE.stop, !this.#isOn('transport/playing'))
    this.#light(NOTE.loop, this.#isOn('transport/loop'))
    this.#light(NOTE.record, this.#isOn('transport/recording'))
    this.#meters.watch(strips)
    for (const bytes of this.#meters.messages()) this.#send(bytes)
  }

  /** The surface has come or gone: it shows nothing, and no finger is on it. */
  reset(): void {
    for (const index of [...this.#touches.keys()]) this.#touch(index, false)
    this.#slidAtMs.clear()
    this.#shown.clear()
  }

  /** Leaves the surface dark, and its faders where they are. */
  close(): void {
    this.reset()
    this.#meters.watch([])
    for (let index = 0; index < STRIPS; index++) this.#showStrip(index, undefined)
    for (const note of [NOTE.play, NOTE.stop, NOTE.loop, NOTE.record]) this.#light(note, false)
  }

  #strips(): readonly Strip[] {
    const { outline, mix } = this.#writer.client
    if (!this.#all || this.#all.outline !== outline.peek()) {
      this.#all = { outline: outline.peek(), strips: stripsOf(mix.peek()) }
      if (this.#first >= this.#all.strips.length) this.#first = Math.max(0, this.#all.strips.length - STRIPS)
    }
    return this.#all.strips
  }

  #window(): readonly Strip[] {
    return this.#strips().slice(this.#first, this.#first + STRIPS)
  }

  #level(index: number): Parameter | undefined {
    if (index === MASTER) return this.#writer.find('master/gain')
    const strip = this.#window()[index]
    return strip && this.#writer.find(`${strip.owner}/level`)
  }

  #pot(index: number): Parameter | undefined {
    const owner = this.#window()[index]?.owner
    if (!owner) return undefined
    return this.#writer.find(`${owner}/${this.#isOn(`${owner}/spatial`) ? 'azimuth' : 'pan'}`)
  }

  #isOn(address: string): boolean {
    return this.#writer.find(address) !== undefined && this.#writer.client.get(address) === true
  }

  #isSelected({ owner, channelIds }: Strip): boolean {
    if (busOf(owner)) return busOf(owner) === this.#selection.bus.peek()
    return channelIds.every((id) => this.#selection.ids.peek().includes(id))
  }

  #position(parameter: Parameter | undefined): number | undefined {
    return parameter && positionOf(parameter.descriptor, this.#writer.client.get(parameter.address))
  }

  #touch(index: number, down: boolean): void {
    const touch = this.#touches.get(index)
    if (down && !touch) {
      this.#writer.endMoves()
      const address = this.#level(index)?.address
      this.#touches.set(index, { address, gesture: this.#writer.client.beginGesture('touch') })
    } else if (!down && touch) {
      this.#touches.delete(index)
      this.#slidAtMs.delete(index)
      this.#shown.delete(`fader ${index}`)
      touch.gesture.end()
    }
  }

  #slide(index: number, step: number): void {
    const touch = this.#touches.get(index)
    const parameter = touch ? this.#writer.find(touch.address ?? '') : this.#level(index)
    this.#slidAtMs.set(index, performance.now())
    // A motor goes back to the last position that it was sent, so it must be sent this one when it rests.
    this.#shown.delete(`fader ${index}`)
    if (!parameter) return
    const value = valueAtStep(parameter.descriptor, step, MAX_14_BIT)
    if (touch) this.#writer.set(parameter.address, value, touch.gesture)
    else this.#writer.move(parameter.address, value)
  }

  #turn(index: number, clicks: number): void {
    const pot = this.#pot(index)
    if (!pot) return
    this.#turnedAtMs.set(index, performance.now())
    this.#writer.move(pot.address, turned(pot.descriptor, this.#writer.client.get(pot.address), clicks))
  }

  #press(note: number): void {
    const index = note % STRIPS
    const row = note - index
    const strip = this.#window()[index]
    if (note in BANK_STEPS) this.#shift(BANK_STEPS[note]!)
    else if (note === NOTE.play) this.#writer.press('transport/playing', true)
    else if (note === NOTE.stop) this.#stop()
    else if (note === NOTE.loop) this.#toggle('transport/loop')
    else if (note === NOTE.record) this.#toggle('transport/recording')
    else if (!strip) return
    else if (row === NOTE.mute) this.#toggle(`${strip.owner}/mute`)
    else if (row === NOTE.solo) this.#toggle(`${strip.owner}/solo`)
    else if (row === NOTE.select) this.#select(strip)
    else if (row === NOTE.pot) this.#centre(index)
  }

  #shift(by: number): void {
    const count = this.#strips().length
    if (this.#first + by < count) this.#first = clamp(this.#first + by, 0, count)
  }

  /** The first press pauses, and the second goes to the start. */
  #stop(): void {
    if (this.#isOn('transport/playing')) this.#writer.press('transport/playing', false)
    else this.#writer.press('transport/position', 0)
  }

  #toggle(address: string): void {
    if (this.#writer.find(address)) this.#writer.press(address, !this.#isOn(address))
  }

  #select(strip: Strip): void {
    const alone = this.#isSelected(strip) && this.#selection.ids.peek().length === strip.channelIds.length
    if (!alone && busOf(strip.owner)) this.#selection.pick(strip.owner)
    else this.#selection.set(alone ? [] : strip.channelIds)
  }

  #centre(index: number): void {
    const pot = this.#pot(index)
    this.#turnedAtMs.set(index, performance.now())
    if (pot) this.#writer.press(pot.address, pot.descriptor.default)
  }

  #showStrip(index: number, strip: Strip | undefined): void {
    const pot = strip && this.#pot(index)
    const told = pot && isRecent(this.#turnedAtMs.get(index), POT_TEXT_MS) ? pot : strip && this.#level(index)
    const text =
      told?.descriptor.type === 'number'
        ? told.descriptor.quantity.format(this.#writer.client.get(told.address) as number)
        : ''
    this.#light(NOTE.mute + index, !!strip && this.#isOn(`${strip.owner}/mute`))
    this.#light(NOTE.solo + index, !!strip && this.#isOn(`${strip.owner}/solo`))
    this.#light(NOTE.select + index, !!strip && this.#isSelected(strip))
    this.#show(`ring ${index}`, ring(index, this.#position(pot)))
    this.#show(`name ${index}`, cell(index, 0, strip?.name ?? ''))
    this.#show(`value ${index}`, cell(index, 1, text))
  }

  #light(note: number, on: boolean): void {
    this.#show(`light ${note}`, light(note, on))
  }

  #show(part: string, bytes: number[]): void {
    if (this.#shown.get(part) === bytes.join()) return
    this.#shown.set(part, bytes.join())
    this.#send(bytes)
  }
}

function isRecent(atMs: number | undefined, withinMs: number): boolean {
  return atMs !== undefined && performance.now() - atMs < withinMs
}
