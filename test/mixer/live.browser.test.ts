import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { removeChannels } from '../../src/mix/edits/channel-edits.ts'
import { allowSound, filesOf, listenTo, loadedMixer, newMixer, playThrough } from '../support/live.ts'
import { record } from '../support/recorder.js'
import {
  gainOf,
  largestError,
  largestStep,
  noise,
  peakOf,
  RATE,
  readWavBlob,
  sine,
  steady,
} from '../support/signals.ts'

const both = (plane) => [plane, plane]

/** Waits until the left output holds a value. */
const settlesAt = (recorder, value) =>
  expect.poll(async () => largestError((await recorder.take(1024))[0], () => value)).toBeLessThan(1e-6)

test('the live worklet gives the same samples as the export', async () => {
  const audio = { a: [noise(2 * RATE, 1), noise(2 * RATE, 2)], b: [noise(RATE, 3)] }
  const parts = await loadedMixer(audio, {
    gangs: [{ id: 'g', members: ['b'] }],
    automation: {
      'ch/b/pan': [
        [0, -80],
        [1, 60],
      ],
    },
  })
  const recorder = await listenTo(parts.mixer)
  parts.mixer.rig({ 'ch/a/gain': -4.3, 'ch/a/pan': 33, 'gang/g/offset': -2, 'master/gain': -1 })
  const heard = await playThrough(parts, recorder, 2 * RATE)
  const { planes } = await readWavBlob(await parts.mixer.render({ bits: '32f' }))
  for (const side of [0, 1]) expect(largestError(planes[side], (frame) => heard[side][frame])).toBe(0)
  await expect.poll(() => parts.mixer.get('transport/playing')).toBe(false)
  expect(parts.mixer.get('transport/position')).toBe(2)
})

/** Every kind of processing at once, on channel a. */
const everything = {
  buses: [{ id: 'group' }, { id: 'verb' }, { id: 'echo' }],
  values: {
    'ch/a/hp/on': true,
    'ch/a/hp/freq': 30,
    'ch/a/eq/2/gain': -4,
    'ch/a/gate/on': true,
    'ch/a/comp/on': true,
    'ch/a/comp/threshold': -9,
    'ch/a/output': 'bus/group',
    'ch/a/send/verb/gain': -20,
    'ch/a/send/echo/gain': -20,
    'bus/group/eq/3/gain': 2,
    'bus/verb/effect': 'reverb',
    'bus/verb/reverb/decay': 0.3,
    'bus/echo/effect': 'delay',
    'bus/echo/delay/time': 40,
    'master/limiter/on': true,
    'master/limiter/ceiling': -8,
  },
}

test('with all the processing on, the live worklet still gives the export’s samples, tails included', async () => {
  const automation = {
    'ch/a/eq/2/freq': [
      [0, 200],
      [0.5, 4000],
    ],
    'ch/a/gain': [
      [0, 0],
      [0.6, -6],
    ],
  }
  const { mixer } = await loadedMixer(
    { a: [noise(30_000, 1), noise(30_000, 2)] },
    { ...everything, automation },
  )
  const { planes } = await readWavBlob(await mixer.render({ bits: '32f' }))
  const first = planes[0].findIndex((sample, frame) => sample !== 0 || planes[1][frame] !== 0)
  const heard = await (await listenTo(mixer)).capture(planes[0].length - first, () => mixer.play())
  expect(peakOf(planes[0].subarray(31_000))).toBeGreaterThan(1e-3)
  for (const side of [0, 1])
    expect(largestError(heard[side], (frame) => planes[side][first + frame])).toBeLessThan(1e-6)
})

test('with all the processing on, no move of the transport or a switch makes a step above 0.02', async () => {
  const { mixer } = await loadedMixer({ a: both(sine(12_100, 100)), b: [steady(9, 0)] }, everything)
  const recorder = await listenTo(mixer)
  mixer.set('transport/loop', true)
  await recorder.capture(15_000, () => mixer.play())
  mixer.seek(0.1025)
  const switches = [
    'ch/a/mute',
    'ch/b/solo',
    'bus/verb/solo',
    'bus/group/mute',
    'ch/a/eq/bypass',
    'ch/a/hp/on',
  ]
  for (const address of [
    ...switches,
    'ch/a/gate/on',
    'ch/a/comp/on',
    'master/limiter/on',
    'transport/playing',
  ]) {
    for (let flip = 0; flip < 2; flip++) {
      mixer.set(address, !mixer.get(address))
      await recorder.take(3000)
    }
  }
  expect(peakOf(recorder.planes[0])).toBeGreaterThan(0.3)
  expect(largestStep(recorder.planes[0])).toBeLessThan(0.02)
})

test('a stem and its inverted copy cancel through 100 seeks, loops and an added track, and every seek lands', async () => {
  const stem = noise(4 * RATE, 4)
  // The right side carries the frame number.
  const ruler = stem.map((_, frame) => (frame + 1) / 2 ** 18)
  const silence = steady(stem.length, 0)
  const { mixer } = await loadedMixer(
    { a: [stem, ruler], b: [stem, silence] },
    { values: { 'ch/b/invert': true } },
  )
  const recorder = await listenTo(mixer)
  mixer.rig({ 'transport/loop': true, 'transport/playing': true })
  const targets = fc.sample(fc.integer({ min: 1, max: 4 * RATE - 3000 }), { seed: 1, numRuns: 100 })
  for (const [count, target] of targets.entries()) {
    if (count === 50) await mixer.addFiles(filesOf({ c: both(silence) }))
    const [, right = []] = recorder.planes
    let from = right.length
    mixer.seek(target / RATE)
    // The fade-in starts from nothing on the frame sought, and is over 144 frames later.
    await recorder.until(() => {
      const [, heard] = recorder.planes
      while (from + 144 < heard.length && !(heard[from] === 0 && heard[from + 144] === ruler[target + 144]))
        from++
      return from + 144 < heard.length
    })
  }
  mixer.seek(3.95)
  await expect.poll(() => mixer.get('transport/position')).toBeLessThan(3)
  expect(peakOf(recorder.planes[0])).toBeLessThan(gainOf(-120))
})

test('seeking, looping, stopping, muting and soloing a 100 Hz sine makes no step above 0.02', async () => {
  const { mixer } = await loadedMixer({ a: both(sine(12_100, 100)), b: [steady(9, 0)] })
  const recorder = await listenTo(mixer)
  mixer.set('transport/loop', true)
  await recorder.capture(15_000, () => mixer.play())
  const moves = [
    { 'transport/position': 0.1025 },
    { 'ch/a/mute': true },
    { 'ch/a/mute': false },
    { 'ch/b/solo': true },
    { 'ch/b/solo': false },
    { 'ch/a/invert': true },
    { 'transport/playing': false },
    { 'transport/playing': true },
    { 'transport/playing': false, 'transport/position': 0 },
  ]
  for (const move of moves) {
    mixer.rig(move)
    await recorder.take(4000)
  }
  expect(peakOf(recorder.planes[0])).toBeCloseTo(0.5, 4)
  expect(largestStep(recorder.planes[0])).toBeLessThan(0.02)
})

test('sound only on the right leaves the left silent, and moves only the right meters', async () => {
  const parts = await loadedMixer({ a: [steady(9000, 0), steady(9000, 0.25)] })
  const taps = ['ch/a', 'master'].map((owner) => parts.session.engine.meters.tap(owner))
  const [left, right] = await playThrough(parts, await listenTo(parts.mixer), 9000)
  expect([peakOf(left), peakOf(right)]).toEqual([0, 0.25])
  for (const tap of taps) {
    const peaks = new Float32Array(2)
    tap.read(peaks)
    expect([...peaks]).toEqual([0, 0.25])
  }
})

test('a muted channel stays silent while its fader and gang move, then comes back at the new level', async () => {
  const { mixer } = await loadedMixer(
    { a: both(steady(RATE, 0.5)) },
    { gangs: [{ id: 'g', members: ['a'] }] },
  )
  const recorder = await listenTo(mixer)
  mixer.rig({ 'ch/a/mute': true, 'transport/loop': true, 'transport/playing': true })
  for (const move of [{ 'ch/a/level': 3 }, { 'gang/g/offset': -9 }]) {
    mixer.rig(move)
    await recorder.take(4000)
  }
  expect(peakOf(recorder.planes[0])).toBe(0)
  mixer.set('ch/a/mute', false)
  await settlesAt(recorder, 0.5 * gainOf(-6))
})

test('after muting A, soloing B, adding C, saving, reloading and deleting B, only A is silent', async () => {
  const audio = { a: both(steady(RATE, 0.5)), b: both(steady(RATE, 0.25)), c: both(steady(RATE, 0.125)) }
  const first = newMixer().mixer
  await first.addFiles(filesOf({ a: audio.a, b: audio.b }))
  first.rig({ 'ch/a/mute': true, 'ch/b/solo': true })
  await first.addFiles(filesOf({ c: audio.c }))

  const { mixer, session } = newMixer()
  await mixer.load(JSON.parse(JSON.stringify(first)), { files: filesOf(audio) })
  const recorder = await listenTo(mixer)
  mixer.rig({ 'transport/loop': true, 'transport/playing': true })
  await settlesAt(recorder, 0.25)
  session.edit(() => removeChannels(session.mix.value, ['b']), 'api')
  await settlesAt(recorder, 0.125)
  expect(mixer.toJSON().values).toEqual({ 'ch/a/mute': true })
  mixer.undo()
  await settlesAt(recorder, 0.25)
})

test('NaN and infinity in a file leave the output finite and the other channels untouched', async () => {
  const good = noise(6000, 5)
  const bad = good.map((_, frame) => [NaN, Infinity, -Infinity, 3e38][frame % 4])
  const parts = await loadedMixer(
    { good: both(good), bad: [bad] },
    { values: { 'ch/bad/pan': -100, 'ch/bad/gain': 12 } },
  )
  const [left, right] = await playThrough(parts, await listenTo(parts.mixer), 6000)
  expect(left.every(Number.isFinite)).toBe(true)
  expect(largestError(right, (frame) => good[frame])).toBe(0)
})

test.each(['suspend', 'close'])(
  'when the context is made to %s, it is noticed, and recovering resumes in place',
  async (fault) => {
    const { mixer, session } = await loadedMixer({ a: both(steady(60 * RATE, 0.5)) })
    const { engine } = session
    await allowSound()
    mixer.seek(5)
    await mixer.play()
    await expect.poll(() => mixer.get('transport/position')).toBeGreaterThan(5.1)
    await mixer.output.context[fault]()
    await expect.poll(() => engine.interrupted.value).toBe(true)

    const stoppedAt = mixer.get('transport/position')
    const positions = []
    mixer.subscribe('transport/position', (_address, seconds) => positions.push(seconds))
    engine.recover()
    await engine.started
    await settlesAt(await record(mixer.output), 0.5)
    expect(Math.abs(positions[0] - stoppedAt)).toBeLessThan(0.05)
    await expect.poll(() => engine.interrupted.value).toBe(false)
  },
)

test('on a host’s context the mixer runs at its rate, and leaves it open', async () => {
  await allowSound()
  const context = new AudioContext({ sampleRate: 44100 })
  onTestFinished(() => context.close())
  const parts = await loadedMixer({ a: both(sine(RATE, 1000)) }, { sampleRate: RATE }, { context })
  const recorder = await listenTo(parts.mixer)
  expect(parts.mixer.output.context).toBe(context)
  const { rate, planes } = await readWavBlob(await parts.mixer.render({ bits: '32f' }))
  const expected = sine(44100, 1000, 0.5, 44100)
  expect([rate, planes[0].length]).toEqual([44100, 44100])
  expect(largestError(planes[0].subarray(500, 40_000), (frame) => expected[500 + frame])).toBeLessThan(1e-4)
  expect(peakOf((await playThrough(parts, recorder, 20_000))[0].slice(500))).toBeCloseTo(0.5, 3)
  await parts.mixer.dispose()
  expect(context.state).toBe('running')
})
