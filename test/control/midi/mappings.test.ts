import { expect, test, vi } from 'vitest'
import { MidiControl } from '../../../src/control/midi/midi-control.ts'
import { bend, cc, dbAt, desk, tap, wait } from './desk.ts'

const on = (address, type, rest = {}) => ({ address, port: 'Box', type, channel: 1, number: 7, ...rest })
const panAt = (step) => (step / 127) * 200 - 100
const LEVEL = 'ch/a/level'
const MUTE = 'ch/a/mute'
const PAN = 'ch/a/pan'

test.each([
  ['a knob', LEVEL, cc(7, 10, 11, 13, 14), 'cc', 7],
  ['a knob that wavers round its middle', LEVEL, cc(7, 63, 64, 65, 64, 63), 'cc', 7],
  ['a 14-bit fader', LEVEL, [...cc(7, 3), ...cc(39, 5, 90), ...cc(7, 4), ...cc(39, 2)], 'cc14', 7],
  ['a touch-sensitive fader', LEVEL, [[0x90, 0x68, 127], 2000, bend(0, 9), [0x90, 0x68, 0]], 'bend', 0],
  ['a pad', MUTE, tap(36), 'note', 36],
  ['a CC button', MUTE, cc(64, 127, 0), 'cc-button', 64],
  ['an encoder in two’s complement', PAN, cc(16, 1, 1, 2, 127, 126), 'twos-complement', 16],
  ['an encoder turned slowly', PAN, [...cc(16, 1), 2000, ...cc(16, 1, 1)], 'twos-complement', 16],
  ['an encoder with a sign bit', PAN, cc(16, 1, 1, 2, 65, 66), 'sign-bit', 16],
  ['an encoder round 64', PAN, cc(16, 65, 65, 66, 63, 62), 'offset-64', 16],
  ['a knob among clock and a stray message', PAN, [[0xf8], ...cc(1, 5), ...cc(9, 1, 2, 3)], 'cc', 9],
])('learn recognises %s, and moves nothing meanwhile', async (_, address, steps, type, number) => {
  const { session, control, play } = await desk()
  control.learner.setActive(true)
  session.lastTouched.value = address
  for (const step of [...steps, 1000]) typeof step === 'number' ? wait(step) : play(step)
  expect(session.mix.value.rest.midi).toMatchObject([{ address, port: 'Box', type, channel: 1, number }])
  expect(session.mix.value.values.size).toBe(0)
})

test('learning a control again replaces its mapping, and undo brings the old one back', async () => {
  const { session, control, play } = await desk({ midi: [on(LEVEL, 'cc', { takeover: false })] })
  control.learner.setActive(true)
  session.lastTouched.value = PAN
  play(...cc(7, 1, 2, 3))
  wait(1000)
  expect(control.mappings.value).toMatchObject([{ address: PAN }])
  session.step('undo')
  play(...cc(7, 127))
  expect([session.get(LEVEL), session.get(PAN)]).toEqual([12, 0])
})

// Pan starts at the centre, step 63.5. A number is a step of the fader.
const pause = () => wait(2000)
const undo = (session) => session.step('undo')
const recall = (session) => session.write({ [PAN]: -80, [LEVEL]: -6 }, 'scene')
test.each([
  ['is ignored far from the value', [10, 20, 30], 0],
  ['is ignored just outside 3/128', [60], 0],
  ['takes over just inside 3/128', [61], panAt(61)],
  ['takes over from above', [70, 66], panAt(66)],
  ['takes over on crossing upwards', [40, 90], panAt(90)],
  ['takes over on crossing downwards', [90, 40], panAt(40)],
  ['has not crossed if it turns up on the other side much later', [40, pause, 90], 0],
  ['stays in charge through leaps and rests', [63, 5, pause, 120], panAt(120)],
  ['waits again after a recall', [63, 100, recall, 101, 90], -80],
  ['picks the recalled value up', [63, 100, recall, 90, 5], panAt(5)],
  ['waits again after undo', [63, 100, pause, undo, 101], 0],
])('with soft takeover, a fader %s', async (_, steps, expected) => {
  const { session, play } = await desk({ midi: [on(PAN, 'cc')] })
  for (const step of steps) {
    typeof step === 'number' ? play(...cc(7, step)) : step(session)
    wait(10)
  }
  expect(session.get(PAN)).toBeCloseTo(expected, 9)
})

test.each([
  ['cc', LEVEL, cc(7, 40), dbAt(40 / 127)],
  ['cc', LEVEL, cc(7, 0, 95), 0],
  ['cc', 'ch/a/azimuth', cc(7, 127), -180],
  ['cc', 'monitor/mode', cc(7, 64), 'downmix'],
  ['cc14', LEVEL, [...cc(7, 40), ...cc(39, 3)], dbAt((40 * 128 + 3) / 16383)],
  ['bend', LEVEL, [bend(0, 5000)], dbAt(5000 / 16383)],
  ['twos-complement', PAN, cc(7, 1, 125), -4],
  ['sign-bit', PAN, cc(7, 1, 67), -4],
  ['offset-64', PAN, cc(7, 65, 61), -4],
  ['offset-64', 'ch/a/azimuth', cc(7, 94, 94), 144],
  ['note', LEVEL, tap(7), -144],
])('%s sets %s', async (type, address, messages, expected) => {
  const { session, play } = await desk({ midi: [on(address, type, { takeover: false })] })
  play(...messages, [0xb1, 7, 1], [0xb0, 8, 1], [0xb0, 7])
  expect(session.get(address)).toEqual(typeof expected === 'number' ? expect.closeTo(expected, 2) : expected)
})

test('a 14-bit fade never steps backwards between its two halves', async () => {
  const { session, play } = await desk({ midi: [on(PAN, 'cc14', { takeover: false })] })
  play(...cc(7, 20), ...cc(39, 10))
  const pans = []
  session.subscribe(PAN, (_, pan) => pans.push(pan))
  play(...cc(7, 19), ...cc(39, 100), ...cc(7, 19), ...cc(39, 50))
  expect(pans).toEqual([127, 100, 50].map((low) => expect.closeTo(((19 * 128 + low) / 16383) * 200 - 100, 9)))
})

test.each([
  ['push', 50, false],
  ['push', 900, false],
  ['toggle', 50, true],
  ['toggle', 900, true],
  ['power-window', 50, true],
  ['power-window', 900, false],
  ['latching', 50, false],
  ['latching', 900, true],
])('a %s button held for %i ms is on while down, and then %s', async (button, ms, after) => {
  const { session, play } = await desk({ midi: [on(MUTE, 'note', { button })] })
  play([0x90, 7, 100])
  wait(ms)
  expect(session.get(MUTE)).toBe(true)
  play([0x80, 7, 64])
  expect(session.get(MUTE)).toBe(after)
})

test('a burst of moves is one undo step, and the next burst another', async () => {
  const { session, play } = await desk({ midi: [on(PAN, 'cc')] })
  play(...cc(7, 63, 50, 0))
  wait(1000)
  play(...cc(7, 10, 20, 30))
  session.step('undo')
  expect(session.get(PAN)).toBe(-100)
  session.step('undo')
  expect([session.get(PAN), session.history.next.undo.value]).toEqual([0, undefined])
})

test('feedback is rationed, ends on the last value, and never goes to a moving control', async () => {
  const { session, play, sent } = await desk({ midi: [on(PAN, 'cc', { feedback: true }), on(MUTE, 'note')] })
  expect(sent()).toEqual(cc(7, 64))
  for (let pan = 0; pan <= 100; pan++) {
    session.write({ [PAN]: pan }, 'api')
    wait(3)
  }
  const messages = sent()
  expect(messages.length).toBeLessThanOrEqual(303 / 30 + 2)
  expect(messages.at(-1)).toEqual([0xb0, 7, 127])

  play(...cc(7, 126, 110, 100))
  expect(sent(2000)).toEqual([])
  play(...cc(7, 99))
  session.write({ [PAN]: -100 }, 'api')
  expect(sent(250)).toEqual([])
  expect(sent(250)).toEqual(cc(7, 0))
})

test('unplugging lets go of a held button; replugging sends faders and lights again, and mappings work', async () => {
  const { session, midi, play, sent } = await desk({
    midi: [on(LEVEL, 'cc14', { feedback: true }), on(MUTE, 'note', { feedback: true, button: 'push' })],
    values: { 'ch/a/gain': 12 },
  })
  play([0x90, 7, 127])
  expect(sent().at(-1)).toEqual([0x90, 7, 127])
  midi.unplug('Box')
  expect([session.get(MUTE), sent()]).toEqual([false, []])
  midi.plug('Box')
  expect(sent()).toEqual([...cc(7, 127), ...cc(39, 127), [0x90, 7, 0]])
  play([0x90, 7, 127])
  expect(session.get(MUTE)).toBe(true)
})

test('moves, feedback and undo steps go on while no timer fires, as in a hidden tab', async () => {
  const { session, midi, play, sent } = await desk({
    midi: [on(PAN, 'cc'), on(PAN, 'bend', { feedback: true })],
  })
  sent()
  const now = vi.spyOn(performance, 'now')
  for (const [index, steps] of [[63, 0], [127]].entries()) {
    now.mockReturnValue(10_000 * (index + 1))
    play(...cc(7, ...steps))
  }
  expect(midi.sent.at(-1)).toEqual(bend(0, 16383))
  session.step('undo')
  expect(session.get(PAN)).toBe(-100)
  now.mockRestore()
})

test('bad entries are named, one for a missing channel is idle, and the rest work', async () => {
  const { session, play } = await desk({
    midi: [
      on('ch/a/nope', 'cc'),
      on(PAN, 'cc', { channel: 17 }),
      null,
      on('ch/gone/mute', 'note'),
      on(MUTE, 'note'),
    ],
  })
  expect(session.problems.list.value).toEqual([
    { name: 'MIDI mapping 1', reason: 'Its "address" names "ch/a/nope", which is unknown.' },
    { name: 'MIDI mapping 2', reason: 'Its "channel" must be a whole number from 1 to 16.' },
    { name: 'MIDI mapping 3', reason: 'It must be an object.' },
  ])
  play(...tap(7))
  expect(session.get(MUTE)).toBe(true)
})

test('a move that the mix refuses is explained', async () => {
  const { play, refusals } = await desk({
    midi: [on(LEVEL, 'cc')],
    gangs: [{ id: 'g', members: ['a'] }],
    values: { 'gang/g/offset': -144 },
  })
  play(...cc(7, 1))
  expect(refusals).toEqual([expect.stringContaining('gang is off')])
})

test('a refused permission and a browser without Web MIDI are each explained', async () => {
  const { session, control } = await desk({ ports: { allow: false } })
  expect(control.status.value.reason).toContain('site’s settings')
  const without = new MidiControl(session, { browser: {} })
  await without.connect()
  expect(without.status.value.reason).toContain('no Web MIDI')
})
