import { expect, test } from 'vitest'
import { LocalClient } from '../../src/mixer/local-client.ts'
import { filesOf, loadedMixer, newMixer } from '../support/live.ts'
import {
  gainOf,
  largestError,
  mixOf,
  noise,
  RATE,
  readWav,
  readWavBlob,
  steady,
  wavBytes,
  wavFile,
} from '../support/signals.ts'

const short = { a: [steady(1000, 0.5)], b: [steady(1000, 0.25)] }
const ganged = { gangs: [{ id: 'g', members: ['a', 'b'] }] }

test('a 24-bit stereo file at unity comes out bit for bit, with no gesture and no context', async () => {
  const planes = [noise(70_001, 1, 1), noise(70_001, 2, 1)]
  planes[0].set([-1, 1 - 2 ** -23])
  const bytes = wavBytes(planes, { bits: 24, rate: 44100 })
  const { mixer } = newMixer()
  await mixer.addFiles([new File([bytes], 'song.wav')])
  const exported = readWav(new Uint8Array(await (await mixer.render()).arrayBuffer()))
  expect([exported.rate, exported.bits, exported.data.length]).toEqual([44100, 24, bytes.length - 44])
  expect(exported.data.findIndex((byte, at) => byte !== bytes[44 + at])).toBe(-1)
  expect(mixer.output).toBeNull()
})

test('a file that cannot be read is named with the reason, and the rest load as one undo step', async () => {
  const { mixer } = newMixer()
  const [a, b] = filesOf(short)
  const { added, failed } = await mixer.addFiles([new File(['not audio at all'], 'notes.wav'), a, b, a])
  expect(added).toEqual(['a', 'b', 'a-2'])
  expect(failed).toEqual([{ name: 'notes.wav', reason: expect.stringMatching(/WAV/) }])
  mixer.undo()
  expect(mixer.toJSON().channels).toEqual([])
  mixer.redo()
  const { planes } = await readWavBlob(await mixer.render({ bits: '32f' }))
  expect(largestError(planes[0], () => 1.25 * Math.SQRT1_2)).toBeLessThan(1e-6)
})

test('a new mix takes its first file’s rate if it can, else 48 kHz', async () => {
  for (const [rate, expected] of [
    [96000, 96000],
    [22050, 48000],
  ]) {
    const { mixer } = newMixer()
    await Promise.all([
      mixer.addFiles([wavFile('a.wav', short.a, { rate })]),
      mixer.addFiles([wavFile('b.wav', short.b, { rate: 44100 })]),
    ])
    expect(mixer.toJSON()).toMatchObject({ sampleRate: expected, channels: [{ id: 'a' }, { id: 'b' }] })
  }
})

test('one file can be cancelled while the others load, and a signal cancels them all', async () => {
  const { mixer, importer } = newMixer()
  const adding = mixer.addFiles(filesOf(short, { rate: 32000 }))
  importer.jobs.value[0].cancel()
  expect(await adding).toEqual({ added: ['b'], failed: [], warnings: [] })

  const controller = new AbortController()
  const cancelled = mixer.addFiles(filesOf(short, { rate: 32000 }), { signal: controller.signal })
  controller.abort()
  await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' })
  expect([mixer.toJSON().channels.length, importer.jobs.value.length]).toEqual([1, 0])
})

test('a missing file leaves its channel and settings in place, and adding it brings it back', async () => {
  const { mixer } = newMixer()
  const [a, b] = filesOf(short)
  const { failed } = await mixer.load(mixOf(['a', 'b'], { values: { 'ch/a/mute': true, 'ch/b/gain': -6 } }), {
    files: [a],
  })
  expect(failed).toEqual([{ name: 'b.wav', reason: expect.stringMatching(/missing/) }])
  const warnings = []
  await mixer.render({ onWarning: (text) => warnings.push(text) })
  expect(warnings).toEqual([expect.stringMatching(/^b\.wav is missing/)])
  expect((await mixer.addFiles([b])).added).toEqual([])
  const { planes } = await readWavBlob(await mixer.render({ bits: '32f' }))
  expect(largestError(planes[0], () => 0.25 * gainOf(-6) * Math.SQRT1_2)).toBeLessThan(1e-6)
})

test('a mix that cannot be read changes nothing, and a saved one reloads with the audio that is open', async () => {
  const { mixer } = await loadedMixer(short, ganged)
  const saved = mixer.toJSON()
  await expect(mixer.load({ ...saved, version: 9 })).rejects.toThrow(/version 9/)
  expect(mixer.toJSON()).toEqual(saved)
  expect((await mixer.load(saved)).failed).toEqual([])
  expect((await readWavBlob(await mixer.render())).planes[0].length).toBe(1000)
})

test('a file added twice keeps its name, but another of that name is never taken for it', async () => {
  const { mixer } = newMixer()
  const [a, other] = [short.a, short.b].map(
    (planes) => new File([wavBytes(planes)], 'a.wav', { lastModified: 1 }),
  )
  await mixer.addFiles([a, a, other])
  expect(mixer.toJSON().channels.map(({ clips }) => clips[0].src)).toEqual(['a.wav', 'a.wav', 'a (2).wav'])
  expect((await mixer.load(mixOf(['a']), { files: [] })).failed).toHaveLength(1)
})

test('a rig is all or nothing, and one undo step', async () => {
  const { mixer } = await loadedMixer(short, ganged)
  expect(() => mixer.rig({ 'ch/a/gain': -6, 'transport/loop': true, 'ch/b/pan': NaN })).toThrow(/ch\/b\/pan/)
  expect(mixer.nab(['ch/a/gain', 'transport/loop'])).toEqual({ 'ch/a/gain': 0, 'transport/loop': false })
  mixer.rig({ 'ch/a/gain': -6, 'gang/g/offset': -3 })
  expect(mixer.nab(['+/+/level'])).toEqual({ 'ch/a/level': -9, 'ch/b/level': -3, 'gang/g/level': -6 })
  mixer.undo()
  expect(mixer.toJSON().values).toEqual({})
})

test('listeners hear each change once, derived ones too, with its origin', async () => {
  const { mixer } = await loadedMixer(short, ganged)
  const heard = []
  const stop = mixer.subscribe('ch/+/level', (...change) => heard.push(change))
  mixer.set('gang/g/offset', -3)
  mixer.set('gang/g/offset', -3)
  mixer.set('ch/a/gain', -1)
  mixer.undo()
  stop()
  mixer.undo()
  expect(heard).toEqual([
    ['ch/a/level', -3, 'api'],
    ['ch/b/level', -3, 'api'],
    ['ch/a/level', -4, 'api'],
    ['ch/a/level', -3, 'undo'],
  ])
})

test('get follows automation; a write overrides it until the gesture ends', async () => {
  const { mixer, session } = await loadedMixer(
    { a: [steady(4 * RATE, 0)] },
    {
      automation: {
        'ch/a/gain': [
          [0, 0],
          [4, -40],
        ],
      },
    },
  )
  mixer.seek(1)
  expect(mixer.get('ch/a/level')).toBe(-10)
  const gesture = new LocalClient(session, 'console').beginGesture('touch')
  gesture.write({ 'ch/a/level': -3 })
  mixer.seek(2)
  expect(mixer.get('ch/a/level')).toBe(-3)
  gesture.end()
  expect(mixer.get('ch/a/level')).toBe(-20)
})

test('an export streams to a writable with progress, and says by how much it clips', async () => {
  const { mixer } = await loadedMixer(
    { a: [0, 1].map(() => steady(100_000, 0.5)) },
    { values: { 'ch/a/gain': 9 } },
  )
  const [parts, progress, warnings] = [[], [], []]
  const to = new WritableStream({ write: (bytes) => void parts.push(bytes) })
  await mixer.render({
    bits: 16,
    to,
    onProgress: (done) => progress.push(done),
    onWarning: (text) => warnings.push(text),
  })
  const { planes } = await readWavBlob(new Blob(parts))
  expect([planes[0].length, planes[0][5]]).toEqual([100_000, 1 - 2 ** -15])
  // 20 log 0.5 + 9 = 2.98
  expect(warnings).toEqual([expect.stringContaining('clips by 3.0 dB')])
  expect(progress).toEqual(progress.toSorted((a, b) => a - b))
  expect([new Set(progress).size > 3, progress.at(-1)]).toEqual([true, 1])
})

test('a cancelled export rejects, and aborts its writable', async () => {
  const { mixer } = await loadedMixer({ a: [steady(10 * RATE, 0.5)] })
  const controller = new AbortController()
  let aborted = false
  const to = new WritableStream({
    write: () => controller.abort(),
    abort() {
      aborted = true
    },
  })
  await expect(mixer.render({ to, signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' })
  expect(aborted).toBe(true)
})

test('an export of nothing, or in an unknown form, is refused by name', async () => {
  const { mixer } = newMixer()
  await expect(mixer.render()).rejects.toThrow(/no audio/)
  await expect(mixer.render({ format: 'xyz' })).rejects.toThrow(/"xyz"/)
  await expect(mixer.render({ bits: 12 })).rejects.toThrow(/12/)
})
