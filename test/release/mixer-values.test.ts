import { expect, test } from 'vitest'
import { usePages } from '../e2e/embed-site.ts'
import { CASES } from './mixes.ts'
import { BAND, program } from './program.ts'
import { ADDRESSES, addressIn } from './surface.ts'

const newPage = usePages()
const open = async (mix?) => program(await newPage(), mix)
const run = async (script, mix?) => (await open(mix)).evaluate(script)

test('every released address has its default, and takes its range and its choices', async () => {
  const page = await open()
  const all = ADDRESSES.map((each) => ({ ...each, address: addressIn(each.kind) }))
  const defaults = Object.fromEntries(all.map(({ address, initial }) => [address, initial]))
  const withSecondBus = { ...BAND, buses: [...BAND.buses, { id: 'y' }] }
  await page.evaluate((mix) => loadMix(mix), withSecondBus)
  expect(await page.evaluate(() => mixer.nab('#'))).toMatchObject(defaults)

  // An angle wraps, and a gang stops where its loudest member reaches +12 dB.
  const writes = all.flatMap(({ address, limits, choices, stored, initial }) => {
    if (!stored && !/^(generator|automation)\//.test(address)) return []
    if (/azimuth|angle/.test(address)) return [[address, 190, -170]]
    if (!limits) return (choices.length ? choices : [!initial]).map((value) => [address, value, value])
    return [
      [address, limits[0] - 1, limits[0]],
      [address, limits[1] + 1, address === 'gang/g/offset' ? 12 : limits[1]],
    ]
  })
  const read = await page.evaluate(
    (each) =>
      each.map(([address, value]) => {
        mixer.set(address, value)
        const got = mixer.get(address)
        mixer.undo()
        return [address, value, got]
      }),
    writes,
  )
  expect(read).toEqual(writes)
})

test('a wrong address, type or routing throws at once, names the address, and changes nothing', async () => {
  const result = await run(() => {
    const messages = []
    const calls = callsOf(() =>
      messages.push(
        thrownBy(() => mixer.get('ch/tuba/pan')),
        thrownBy(() => mixer.nab(['ch/tuba/pan'])),
        thrownBy(() => mixer.set('ch/tuba/pan', 0)),
        thrownBy(() => mixer.set('ch/a/pan', 'left')),
        thrownBy(() => mixer.set('ch/a/pan', Number.NaN)),
        thrownBy(() => mixer.set('ch/a/mute', 1)),
        thrownBy(() => mixer.set('master/layout', 'mono')),
        thrownBy(() => mixer.rig({ 'ch/a/pan': 50, 'ch/b/pna': 50 })),
        thrownBy(() => mixer.rig({ 'ch/a/pan': 50, 'bus/x/output': 'bus/x' })),
        thrownBy(() => mixer.set('transport/recording', true)),
        thrownBy(() => mixer.subscribe('ch/a/pna', () => {})),
      ),
    )
    return { messages, calls, pan: mixer.get('ch/a/pan') }
  })
  const named =
    'ch/tuba/pan ch/tuba/pan ch/tuba/pan ch/a/pan ch/a/pan ch/a/mute master/layout ch/b/pna'.split(' ')
  expect(result).toEqual({
    messages: [
      ...named.map((address) => expect.stringContaining(address)),
      expect.any(String),
      expect.any(String),
      expect.stringContaining('ch/a/pna'),
    ],
    calls: [],
    pan: 0,
  })
})

test('nab takes one address, any iterable of them, and wildcards', async () => {
  expect(
    await run(() => [
      mixer.nab('ch/a/pan'),
      mixer.nab(new Set(['master/gain', 'ch/+/mute'])),
      mixer.nab('ch/a/hp/#'),
      mixer.nab('ch/tuba/#'),
      Object.keys(mixer.nab('ch/+/level')),
    ]),
  ).toMatchObject([
    { 'ch/a/pan': 0 },
    { 'master/gain': 0, 'ch/a/mute': false, 'ch/b/mute': false, 'ch/c/mute': false },
    { 'ch/a/hp/on': false, 'ch/a/hp/freq': 80 },
    expect.toSatisfy((values) => Object.keys(values).length === 0),
    ['ch/a/level', 'ch/b/level', 'ch/c/level'],
  ])
})

test('set tells the listeners before it returns: the stored address, then those derived from it', async () => {
  expect(
    await run(() => [
      callsOf(() => mixer.set('ch/c/pan', 30)),
      callsOf(() => mixer.set('ch/c/pan', 30)),
      callsOf(() => mixer.set('ch/a/level', -6)),
      callsOf(() => mixer.set('gang/g/level', -5)),
      callsOf(() => mixer.set('bus/x/level', -1)),
      callsOf(() => mixer.set('knob/k/value', 1)),
    ]),
  ).toEqual([
    [['ch/c/pan', 30, 'api']],
    [],
    [
      ['ch/a/gain', -6, 'api'],
      ['ch/a/level', -6, 'api'],
      ['gang/g/level', -3, 'api'],
    ],
    [
      ['gang/g/offset', -2, 'api'],
      ['gang/g/level', -5, 'api'],
      ['ch/a/level', -8, 'api'],
      ['ch/b/level', -2, 'api'],
    ],
    [
      ['bus/x/gain', -1, 'api'],
      ['bus/x/level', -1, 'api'],
    ],
    [
      ['ch/c/pan', 100, 'api'],
      ['knob/k/value', 1, 'api'],
    ],
  ])
})

test('a rig is whole before any listener hears of it, applies stored addresses first, and is one undo step', async () => {
  const result = await run(() => {
    const seen = []
    mixer.subscribe('ch/c/pan', () => seen.push(mixer.get('master/gain')))
    const calls = callsOf(() => mixer.rig({ 'ch/c/pan': 10, 'ch/c/mute': true, 'master/gain': -2 }))
    const undone = callsOf(() => mixer.undo())
    const redone = callsOf(() => mixer.redo())
    mixer.rig({ 'ch/a/level': -10, 'gang/g/offset': -4 })
    return { calls, undone, redone, seen, values: mixer.nab(['ch/a/gain', 'ch/a/level']) }
  })
  const changes = (origin, pan, mute, gain) => [
    ['ch/c/pan', pan, origin],
    ['ch/c/mute', mute, origin],
    ['master/gain', gain, origin],
  ]
  expect(result).toEqual({
    calls: changes('api', 10, true, -2),
    undone: changes('undo', 0, false, 0),
    redone: changes('undo', 10, true, -2),
    seen: [-2, 0, -2],
    values: { 'ch/a/gain': -6, 'ch/a/level': -10 },
  })
})

test('each set is an undo step, an edit ends redo, 200 steps are kept, and undo leaves the transport', async () => {
  const trace = await run(() => {
    const after = (...actions) =>
      actions.map((action) => {
        action()
        return mixer.get('ch/a/pan')
      })
    const pan = (value) => () => mixer.set('ch/a/pan', value)
    const [undo, redo] = [() => mixer.undo(), () => mixer.redo()]
    const steps = after(undo, pan(1), pan(2), pan(2), undo, undo, undo, redo, pan(5), redo)
    mixer.rig({ 'transport/position': 3, 'transport/loop': true, 'generator/freq': 440 })
    const passing = [
      ...after(undo),
      ...Object.values(mixer.nab(['transport/position', 'transport/loop', 'generator/freq'])),
    ]
    for (let step = 1; step <= 200; step++) mixer.set('ch/a/pan', -step / 2)
    for (let step = 1; step <= 200; step++) mixer.undo()
    return [steps, passing, mixer.get('ch/a/pan')]
  })
  expect(trace).toEqual([[0, 1, 2, 2, 1, 0, 0, 1, 5, 5], [1, 3, true, 440], 1])
})

test('a listener may set and then get, and no listener is left with a stale value', async () => {
  const result = await run(() => {
    const inside = []
    mixer.subscribe('ch/a/pan', (_address, value) => {
      mixer.set('ch/b/pan', -value)
      if (value > 50) mixer.set('ch/a/pan', 50)
      inside.push(mixer.get('ch/b/pan'))
    })
    const linked = callsOf(() => mixer.set('ch/a/pan', 20))
    const limited = callsOf(() => mixer.set('ch/a/pan', 90), 'ch/a/pan')
    return { linked, limited, inside, values: mixer.nab(['ch/a/pan', 'ch/b/pan']) }
  })
  expect(result).toEqual({
    linked: [
      ['ch/b/pan', -20, 'api'],
      ['ch/a/pan', 20, 'api'],
    ],
    limited: [['ch/a/pan', 50, 'api']],
    inside: [-20, -50, -50],
    values: { 'ch/a/pan': 50, 'ch/b/pan': -50 },
  })
})

test('a listener that throws is reported to the page, and stops neither the write nor other listeners', async () => {
  const result = await run(() => {
    const reported = []
    addEventListener('error', (event) => {
      event.preventDefault()
      reported.push(event.error.message)
    })
    mixer.subscribe('ch/a/pan', failingListener)
    const calls = callsOf(() => mixer.set('ch/a/pan', 5), 'ch/a/pan')
    return { calls, reported, pan: mixer.get('ch/a/pan') }
  })
  expect(result).toEqual({ calls: [['ch/a/pan', 5, 'api']], reported: ['Faulty listener'], pan: 5 })
})

test('listeners to one pattern are called in the order that they came, until they unsubscribe', async () => {
  const order = await run(() => {
    const calls = []
    const stops = ['first', 'second'].map((name) =>
      mixer.subscribe('ch/+/pan', (address) => calls.push(`${name} ${address}`)),
    )
    mixer.rig({ 'ch/a/pan': 1, 'ch/a/trim': 1 })
    stops[0]()
    stops[0]()
    mixer.set('ch/b/pan', 1)
    return calls
  })
  expect(order).toEqual(['first ch/a/pan', 'second ch/a/pan', 'second ch/b/pan'])
})

test('a trigger is heard as true and then false, and is no undo step', async () => {
  const result = await run(() => {
    mixer.set('ch/a/pan', 9)
    const calls = callsOf(() => {
      for (const name of ['hit', 'hit', 'stop']) mixer.set(`pad/p/${name}`, true)
    })
    mixer.undo()
    return [calls, mixer.get('pad/p/hit'), mixer.get('ch/a/pan')]
  })
  const fired = (name) => [true, false].map((value) => [`pad/p/${name}`, value, 'api'])
  expect(result).toEqual([['hit', 'hit', 'stop'].flatMap(fired), false, 0])
})

test('a scene with no fade is recalled at once, resets only its own strips, and is one undo step', async () => {
  const result = await run(() => {
    mixer.rig({ 'ch/a/pan': 40, 'ch/c/pan': 40 })
    const before = mixer.toJSON()
    const calls = callsOf(() => mixer.set('scene/s/recall', true))
    const { values } = mixer.toJSON()
    mixer.undo()
    return { calls, values, before, undone: mixer.toJSON() }
  })
  const of = (origin) =>
    result.calls.filter((call) => call[2] === origin).map(([address, value]) => [address, value])
  expect(of('api')).toEqual([
    ['scene/s/recall', true],
    ['scene/s/recall', false],
  ])
  expect(of('scene').sort()).toEqual([
    ['ch/c/gain', -9],
    ['ch/c/level', -9],
    ['ch/c/mute', true],
    ['ch/c/pan', 0],
  ])
  expect(result.calls.length).toBe(6)
  expect(result.calls.at(-1)).toEqual(['scene/s/recall', false, 'api'])
  expect(result.values).toEqual({ 'ch/a/pan': 40, 'ch/c/gain': -9, 'ch/c/mute': true })
  expect(result.undone).toEqual(result.before)
})

test('a scene with a fade moves its numbers one way, closes its mutes at the end, and is one undo step', async () => {
  const page = await open(CASES.controls.mix)
  const atOnce = await page.evaluate(() => {
    window.calls = []
    mixer.subscribe('ch/+/gain', (_address, value, origin) => calls.push({ value, origin }))
    mixer.set('scene/quiet/recall', true)
    return mixer.get('ch/b/mute')
  })
  expect(atOnce).toBe(false)
  await expect.poll(() => page.evaluate(() => mixer.get('ch/b/mute'))).toBe(true)
  const calls = await page.evaluate(() => calls)
  const gains = calls.map(({ value }) => value)
  expect(gains).toEqual(gains.toSorted((a, b) => b - a))
  expect(gains.at(-1)).toBe(-20)
  expect(new Set(calls.map(({ origin }) => origin))).toEqual(new Set(['scene']))
  await page.evaluate(() => mixer.undo())
  expect(await page.evaluate(() => mixer.toJSON().values)).toEqual(CASES.controls.mix.values)
})

test('a super knob moves its addresses by each type of link', async () => {
  const positions = await run(
    () =>
      [0, 0.25, 0.75, 1].map((value) => {
        mixer.set('knob/k/value', value)
        return ['ch/a/pan', 'ch/b/pan', 'ch/a/trim', 'ch/b/trim'].map((address) => mixer.get(address) + 0)
      }),
    CASES.controls.mix,
  )
  expect(positions).toEqual([
    [100, -100, -24, 24],
    [50, 0, -24, 0],
    [-50, 100, 0, 0],
    [-100, 100, 24, 24],
  ])
})

test('get and the listeners follow automation to wherever the playhead is put', async () => {
  const mix = {
    ...BAND,
    automation: {
      'ch/c/gain': [
        [0, 0],
        [10, -20],
      ],
      'ch/c/mute': [
        [0, false],
        [4, true],
      ],
    },
  }
  const result = await run(
    () => [callsOf(() => mixer.seek(5)), mixer.get('ch/c/level'), mixer.toJSON().values ?? {}],
    mix,
  )
  expect(result).toEqual([
    [
      ['transport/position', 5, 'api'],
      ['ch/c/gain', -10, 'automation'],
      ['ch/c/level', -10, 'automation'],
      ['ch/c/mute', true, 'automation'],
    ],
    -10,
    {},
  ])
})
