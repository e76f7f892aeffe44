import { expect, onTestFinished, test } from 'vitest'
import { listenTo, loadedMixer, newMixer } from '../support/live.ts'
import { largestError, RATE, readWavBlob, steady, wavFile } from '../support/signals.ts'

const stereo = (value, seconds = 60) => [steady(seconds * RATE, value), steady(seconds * RATE, value)]

function urlOf(planes, options) {
  const url = URL.createObjectURL(wavFile('added.wav', planes, options))
  onTestFinished(() => URL.revokeObjectURL(url))
  return url
}

const rendered = async (mixer) => (await readWavBlob(await mixer.render({ bits: '32f' }))).planes[0]

test('a channel is added, routed and removed while the mix plays, and the rest sounds on', async () => {
  const { mixer, session } = await loadedMixer({ a: stereo(0.25) })
  const recorder = await listenTo(mixer)
  await recorder.capture(4096, () => mixer.play())

  async function addAndUndo() {
    const start = recorder.planes[0].length
    const listenFor = (value) => recorder.until(() => recorder.planes[0].at(-1) === value)
    const result = await mixer.edit((mix) => {
      mix.channels.push({ id: 'b', clips: [{ src: urlOf(stereo(0.5)) }] })
      mix.buses.push({ id: 'group' })
      mix.values['ch/b/output'] = 'bus/group'
    })
    expect(result).toEqual({ added: ['b'], failed: [], warnings: [] })
    await listenFor(0.75)
    mixer.undo()
    await listenFor(0.25)
    return recorder.planes[0].slice(start)
  }

  // A machine that is too busy makes the disk late, which is counted; then the edit is made again.
  let heard: number[]
  for (
    let attempt = 0, dropouts = -1;
    attempt < 5 && dropouts !== session.transport.dropouts.value;
    attempt++
  ) {
    dropouts = session.transport.dropouts.value
    heard = await addAndUndo()
    await recorder.take(2048)
  }
  expect(largestError(heard, () => 0.5)).toBe(0.25)
  expect(mixer.toJSON()).not.toHaveProperty('buses')
})

test('an edit with no new audio is made before the call returns, and listeners hear of its values', async () => {
  const { mixer } = await loadedMixer({ a: stereo(0.25, 1) })
  const calls = []
  mixer.subscribe('ch/a/pan', (...call) => calls.push(call))
  void mixer.edit(({ values }) => Object.assign(values, { 'ch/a/pan': 20 }))
  expect(calls).toEqual([['ch/a/pan', 20, 'api']])
})

test('edits that are not awaited are made in order, each on the result of the one before', async () => {
  const { mixer } = newMixer()
  const src = urlOf(stereo(0.25, 1), { rate: 44100 })
  void mixer.edit(({ channels }) => channels.push({ id: 'a', clips: [{ src }] }))
  await mixer.edit(({ channels }) => channels.push({ ...channels[0], id: 'b' }))
  expect(mixer.toJSON().sampleRate).toBe(44100)
  expect(largestError(await rendered(mixer), () => 0.5)).toBe(0)
  mixer.undo()
  mixer.undo()
  expect(mixer.toJSON().channels).toEqual([])
  mixer.redo()
  expect(largestError(await rendered(mixer), () => 0.25)).toBe(0)
})

test('audio that cannot be fetched is named, and the rest of the edit is made', async () => {
  const { mixer } = await loadedMixer({ a: stereo(0.25, 1) })
  const src = URL.createObjectURL(new Blob(['no audio']))
  const { added, failed } = await mixer.edit(({ channels }) => channels.push({ id: 'b', clips: [{ src }] }))
  expect(added).toEqual(['b'])
  expect(failed).toMatchObject([{ src, reason: expect.stringMatching(/audio|format/) }])
})

test.each([
  ['throws', () => JSON.parse('{'), 'JSON'],
  ['is async', async (mix) => mix.channels.pop(), 'must not be async'],
  ['changes the rate', (mix) => Object.assign(mix, { sampleRate: 96000 }), 'sample rate'],
  [
    'makes a loop',
    ({ buses, values }) => {
      buses.push({ id: 'x' }, { id: 'y' })
      Object.assign(values, { 'bus/x/output': 'bus/y', 'bus/y/output': 'bus/x' })
    },
    'loop',
  ],
])('an edit that %s rejects, and leaves the mix and its history alone', async (_, change, cause) => {
  const { mixer } = await loadedMixer({ a: stereo(0.25, 1) })
  mixer.set('ch/a/pan', 10)
  const before = mixer.toJSON()
  await expect(mixer.edit(change)).rejects.toThrow(cause)
  expect(mixer.toJSON()).toEqual(before)
  mixer.undo()
  expect(mixer.get('ch/a/pan')).toBe(0)
})
