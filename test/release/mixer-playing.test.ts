import { expect, test } from 'vitest'
import { expectHeard, stem, usePages } from '../e2e/embed-site.ts'
import { gainOf, mixOf } from '../support/signals.ts'
import { CASES } from './mixes.ts'
import { program } from './program.ts'
import { expectSameSound, reference } from './references.ts'

const newPage = usePages()
const FILES = { 'a.wav': stem(0.25), 'hit.wav': stem(0.125, { seconds: 20 }) }
const STEADY = mixOf(['a'], { sampleRate: 48000, pads: [{ id: 'p', src: 'hit.wav', channel: 'a' }] })
const open = async (mix = STEADY) => program(await newPage(), mix, FILES)
const valueAt = (page, address) => expect.poll(() => page.evaluate((each) => mixer.get(each), address))

test('play, pause and seek take effect at once, and the playhead is then heard as `transport`', async () => {
  const page = await open()
  const start = await page.evaluate(async () => {
    window.calls = []
    mixer.subscribe('transport/#', (...call) => calls.push(call))
    const before = mixer.output
    mixer.set('transport/loop', true)
    mixer.seek(0.5)
    const playing = mixer.play()
    const atOnce = [...calls]
    await playing
    return { before, atOnce, isNode: mixer.output instanceof AudioNode }
  })
  expect(start).toEqual({
    before: null,
    atOnce: [
      ['transport/loop', true, 'api'],
      ['transport/position', 0.5, 'api'],
      ['transport/playing', true, 'api'],
    ],
    isNode: true,
  })
  await expect
    .poll(() => page.evaluate(() => calls[3]))
    .toEqual(['transport/position', expect.any(Number), 'transport'])
  expect(await page.evaluate(() => callsOf(() => mixer.pause(), 'transport/playing'))).toEqual([
    ['transport/playing', false, 'api'],
  ])
  await expectHeard(page, [0], 'mixer')
  expect(await page.evaluate(() => mixer.get('transport/position'))).toBeGreaterThan(0)

  await page.evaluate(() => {
    mixer.rig({ 'transport/loop': false, 'transport/position': 1.9 })
    return mixer.play()
  })
  await valueAt(page, 'transport/playing').toBe(false)
  expect(await page.evaluate(() => calls.findLast(([address]) => address === 'transport/playing'))).toEqual([
    'transport/playing',
    false,
    'transport',
  ])
})

test('the output plays the samples of the export, from the first', async () => {
  const page = await open(CASES['automation-faders'].mix)
  const expected = reference('automation-faders')
  const planes = await page.evaluate(async (frames) => {
    await mixer.play()
    mixer.pause()
    mixer.seek(0)
    return (await record(mixer.output)).capture(frames, () => mixer.play())
  }, 2000)
  expectSameSound(
    { rate: 48000, planes },
    { rate: 48000, planes: expected.planes.map((plane) => plane.subarray(0, 2000)) },
  )
})

test('a set, an undo, a pad and the dim are heard while the mix loops', async () => {
  const page = await open()
  const hearAfter = async (action, level) => {
    await page.evaluate(action)
    await expectHeard(page, [level], 'mixer')
  }
  await page.evaluate(() => mixer.set('transport/loop', true))
  await hearAfter(() => mixer.play(), 0.25)
  await hearAfter(() => mixer.set('ch/a/level', -6), 0.25 * gainOf(-6))
  await hearAfter(() => mixer.undo(), 0.25)
  await hearAfter(() => mixer.rig({ 'pad/p/gain': -6, 'pad/p/hit': true }), 0.25 + 0.125 * gainOf(-6))
  await hearAfter(() => mixer.set('pad/p/stop', true), 0.25)
  await hearAfter(() => mixer.set('monitor/dim', true), 0.025)
})

test('a mixer on the page’s context plays there, and leaves it open when it is disposed of', async () => {
  const page = await open(null)
  await page.evaluate(async (mix) => {
    window.context = new AudioContext({ sampleRate: 44100 })
    mixer = createMixer({ context })
    await loadMix(mix)
    mixer.set('transport/loop', true)
    await mixer.play()
  }, STEADY)
  await expectHeard(page, [0.25], 'mixer')
  const result = await page.evaluate(async () => {
    const same = mixer.output.context === context
    await mixer.dispose()
    return [same, context.state]
  })
  expect(result).toEqual([true, 'running'])
})

test('dispose closes the mixer’s own context, ends its work, refuses more, and may be repeated', async () => {
  const page = await open()
  const result = await page.evaluate(async (mix) => {
    await mixer.play()
    window.context = mixer.output.context
    const outcome = (promise) =>
      promise.then(
        () => 'done',
        ({ name }) => name,
      )
    const rendering = outcome(mixer.render())
    await mixer.dispose()
    await mixer.dispose()
    const later = [mixer.play(), mixer.render(), loadMix(mix), mixer.addFiles(['low.wav'])].map(outcome)
    return [await Promise.all([rendering, ...later]), thrownBy(() => mixer.set('master/gain', -1))]
  }, STEADY)
  expect(result).toEqual([Array(5).fill('AbortError'), expect.stringContaining('disposed')])
  await expect.poll(() => page.evaluate(() => context.state)).toBe('closed')
})
