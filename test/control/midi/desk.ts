import { computed } from '@preact/signals-core'
import { expect, onTestFinished, vi } from 'vitest'
import { Selection } from '../../../src/console/selection.ts'
import { MidiControl } from '../../../src/control/midi/midi-control.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { Session } from '../../../src/mixer/session.ts'
import { fakeMidi } from '../../support/fake-midi.js'
import { mixOf } from '../../support/signals.ts'

/** The fader's taper, as the manual gives it. */
export const dbAt = (position) => 156 * position ** (1 / 3.594) - 144
export const wait = (ms) => vi.advanceTimersByTime(ms)
export const cc = (number, ...values) => values.map((value) => [0xb0, number, value])
export const bend = (strip, value) => [0xe0 + strip, value & 0x7f, value >> 7]
export const tap = (note) => [
  [0x90, note, 127],
  [0x90, note, 0],
]

/** A real session with no sound, under MIDI control from a port named Box, on a fake clock. */
export async function desk({ channels = ['a', 'b'], mackie = '', ports = {}, ...rest } = {}) {
  vi.useFakeTimers()
  const host = { started: Promise.resolve(), send() {}, close() {} }
  const session = new Session({ shapeOf: () => undefined, createHost: () => host })
  session.load(readMix(mixOf(channels, rest)))
  const midi = fakeMidi(ports)
  const selection = new Selection(
    computed(() => session.mix.value.channels),
    computed(() => session.mix.value.buses),
  )
  const refusals = []
  const control = new MidiControl(session, { browser: midi, selection, onRefusal: (it) => refusals.push(it) })
  control.useMackie(mackie)
  onTestFinished(async () => {
    await session.dispose()
    expect([midi.faults, vi.getTimerCount()]).toEqual([[], 0])
    vi.useRealTimers()
  })
  await control.connect()
  return {
    ...{ session, midi, control, selection, refusals },
    play: (...messages) => midi.play('Box', ...messages),
    /** What has been sent since the last call, once so much more time has passed. */
    sent(ms = 100) {
      wait(ms)
      return midi.sent.splice(0)
    },
  }
}
