import { expect, test } from 'vitest'
import { setChannelAppearance } from '../../../src/mix/edits/channel-edits.ts'
import { REPORT, STRIP_METERS } from '../../../worklets/engine/protocol.ts'
import { bend, cc, dbAt, desk, tap, wait } from './desk.ts'

// The strips are a, the GCA, b, c … j: eleven in all.
const mackie = (rest = {}) =>
  desk({ mackie: 'Box', channels: [...'abcdefghij'], gangs: [{ id: 'gca', members: ['b', 'c'] }], ...rest })
const faders = (messages) => messages.filter(([status]) => status >> 4 === 0xe)

/** The two rows, after these messages. */
function display(messages) {
  const screen = new Array(112).fill(' ')
  for (const bytes of messages.filter(([status]) => status === 0xf0)) {
    expect([...bytes.slice(0, 6), bytes.at(-1)]).toEqual([0xf0, 0, 0, 0x66, 0x14, 0x12, 0xf7])
    screen.splice(bytes[6], bytes.length - 8, ...String.fromCharCode(...bytes.slice(7, -1)))
  }
  return [screen.slice(0, 0x38).join(''), screen.slice(0x38).join('')]
}

test('faders follow the taper both ways, for a channel, a GCA and the master', async () => {
  const { session, play, sent } = await mackie({ values: { 'ch/d/gain': -20 } })
  expect(sent()).toContainEqual(bend(4, Math.round((124 / 156) ** 3.594 * 16383)))
  play(bend(0, 4000), bend(1, 8000), bend(8, 16383))
  expect(session.get('ch/a/level')).toBeCloseTo(dbAt(4000 / 16383), 2)
  expect(session.get('ch/c/level')).toBeCloseTo(dbAt(8000 / 16383), 2)
  expect(session.get('master/gain')).toBe(12)
})

test('a touched fader is sent nothing, gets the final value on release, and is one undo step of its own', async () => {
  const { session, play, sent } = await mackie()
  sent()
  play([0x90, 0x68, 127], bend(0, 9000))
  wait(3000)
  play(bend(0, 5000))
  session.write({ 'ch/a/level': 12 }, 'api')
  expect(faders(sent(3000))).toEqual([])
  play([0x90, 0x68, 0])
  expect(faders(sent())).toEqual([bend(0, 16383)])
  session.step('undo')
  expect(session.get('ch/a/level')).toBeCloseTo(dbAt(5000 / 16383), 2)
  session.step('undo')
  expect([session.get('ch/a/level'), session.history.next.undo.value]).toEqual([0, undefined])
})

test('pots turn pan or azimuth, show it on the ring and the display, and centre when pressed', async () => {
  const { session, play, sent } = await mackie({ values: { 'ch/b/spatial': true } })
  sent()
  play(...cc(0x10, 0x40 + 50), ...cc(0x11, 5), ...cc(0x12, 25))
  expect([session.get('ch/a/pan'), session.get('ch/b/azimuth')]).toEqual([-100, -90])
  const messages = sent()
  expect(messages).toEqual(expect.arrayContaining([...cc(0x30, 1), ...cc(0x32, 9)]))
  expect(display(messages)[1]).toMatch(/^L100 /)
  play(...tap(0x20))
  expect([session.get('ch/a/pan'), sent()]).toEqual([0, expect.arrayContaining(cc(0x30, 6))])
})

test('mute, solo, select and the transport act, and light', async () => {
  const { session, selection, play, sent } = await mackie()
  sent()
  play(...[0x10, 0x09, 0x19, 0x56, 0x5e].flatMap(tap))
  for (const address of ['ch/a/mute', 'gang/gca/solo', 'transport/loop', 'transport/playing'])
    expect(session.get(address), address).toBe(true)
  expect(selection.ids.value).toEqual(['b', 'c'])
  const lit = sent().filter(([, , velocity]) => velocity === 127)
  expect(new Set(lit.map(([, note]) => note))).toEqual(new Set([0x10, 0x09, 0x19, 0x1a, 0x1b, 0x56, 0x5e]))
  play(...tap(0x5d))
  expect(sent()).toEqual([
    [0x90, 0x5e, 0],
    [0x90, 0x5d, 127],
  ])
})

test('banks and channel steps move along the desk, but not from under a finger', async () => {
  const { session, play, sent } = await mackie()
  const seen = []
  const names = () => {
    seen.push(...sent())
    return display(seen)[0].trim().split(/ +/).join(' ')
  }
  expect(names()).toBe('a gca b c d e f g')
  play([0x90, 0x68, 127], ...tap(0x2f), ...tap(0x2f), bend(0, 0))
  expect(names()).toBe('h i j')
  expect([session.get('ch/a/level'), session.get('ch/h/level')]).toEqual([-144, 0])
  expect(seen).toContainEqual(bend(7, 0))
  play(...tap(0x30))
  expect(names()).toBe('g h i j')
  play(...tap(0x2e), ...tap(0x31))
  expect(names()).toBe('gca b c d e f g h')
})

test('names and levels are seven ASCII characters', async () => {
  const { session, sent } = await mackie({ values: { 'ch/a/gain': -12, 'ch/b/gain': -144 } })
  const renamed = setChannelAppearance(session.mix.value, ['a'], { name: 'Flûte à bec' })
  session.edit(() => setChannelAppearance(renamed, ['b'], { name: '太鼓' }), 'console')
  expect(display(sent()).map((row) => row.slice(0, 21))).toEqual([
    'Fluteabgca    b      ',
    '-12.0dB0.0 dB -inf dB',
  ])
})

test('meters show each strip’s peak, and a GCA its loudest member', async () => {
  const { session, sent } = await mackie()
  sent()
  const report = new Float64Array(REPORT.peaks + 2 + 10 * STRIP_METERS)
  report[REPORT.revision] = session.plan.value.revision
  report[REPORT.speakers] = 2
  const sides = [
    [0, 1],
    [10 ** (-45 / 20), 0],
    [0, 10 ** (-9 / 20)],
  ]
  for (const [place, peaks] of sides.entries()) report.set(peaks, REPORT.peaks + 2 + place * STRIP_METERS)
  session.engine.meters.receive(report)
  expect(sent()).toEqual([0x0c, 0x17, 0x22, 0x37].map((level) => [0xd0, level]))
})

test('a bus comes after the channels, with its fader, mute, select and meter', async () => {
  const { session, selection, play, sent } = await desk({ mackie: 'Box', buses: [{ id: 'verb' }] })
  expect(display(sent())[0].split(/ +/).filter(Boolean)).toEqual(['a', 'b', 'verb'])
  play(bend(2, 16383), ...tap(0x12), ...tap(0x1a))
  expect(['level', 'mute'].map((name) => session.get(`bus/verb/${name}`))).toEqual([12, true])
  expect(selection.bus.value).toBe('verb')
  expect(sent()).toContainEqual([0x90, 0x1a, 127])
  const report = new Float64Array(REPORT.peaks + 3 * STRIP_METERS)
  report[REPORT.revision] = session.plan.value.revision
  report[REPORT.peaks + 2 * STRIP_METERS] = 1
  session.engine.meters.receive(report)
  expect(sent()).toEqual([[0xd0, 0x2c]])
})

test('without SysEx all but the display works', async () => {
  const { session, control, play, sent } = await mackie({ ports: { allowSysex: false } })
  play(...tap(0x10))
  expect(sent()).toContainEqual([0x90, 0x10, 127])
  expect([control.status.value, session.get('ch/a/mute')]).toEqual([{ state: 'on', sysex: false }, true])
})

test('a surface that is pulled out mid-touch is sent everything when it comes back', async () => {
  const { midi, play, sent } = await mackie({ values: { 'ch/a/mute': true } })
  const first = new Set(sent().map(String))
  play([0x90, 0x68, 127])
  midi.unplug('Box')
  wait(1000)
  midi.plug('Box')
  const again = sent()
  expect(new Set(again.map(String))).toEqual(first)
  expect(faders(again)).toHaveLength(9)
})
