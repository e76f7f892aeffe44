import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js'
import { expect, test } from 'vitest'
import { usePages } from '../e2e/embed-site.ts'
import { readWav } from '../support/signals.ts'
import { CASES } from './mixes.ts'
import { BAND, program, rendered, renderedBytes } from './program.ts'
import { differenceDb, expectSameSound, reference, TOLERANCE_DB } from './references.ts'
import { stamped } from './sources.ts'
import { testFolder } from './test-folder.ts'

const newPage = usePages()
const open = async (mix, files?) => program(await newPage(), mix, files)

test('every version 1 mix, saved by toJSON and loaded again, renders in the browser as it did in the release', async () => {
  const page = await open(null)
  for (const [name, { mix, options, monitored }] of Object.entries(CASES)) {
    if (monitored) continue
    const { first, second, failed } = await page.evaluate(async (given) => {
      const { failed, warnings } = await loadMix(given)
      const first = mixer.toJSON()
      await mixer.load(JSON.parse(JSON.stringify(first)))
      return { first, second: mixer.toJSON(), failed: [...failed, ...warnings] }
    }, mix)
    expect({ name, failed, saved: second }).toEqual({ name, failed: [], saved: first })
    expectSameSound(await rendered(page, options), reference(name), name)
  }
})

test('toJSON gives a copy that has every key of a version 1 file, and those that it does not know', async () => {
  const mix = { ...CASES.controls.mix, notes: { by: 'a later version' } }
  const page = await open(mix)
  await page.evaluate(() => mixer.toJSON().channels.pop())
  const saved = await page.evaluate(() => mixer.toJSON())
  const [linked, ...others] = mix.knobs[0].links
  const { type: _default, ...plain } = linked
  expect(saved).toMatchObject({ ...mix, knobs: [{ ...mix.knobs[0], links: [plain, ...others] }] })
  expect(saved.values).toEqual(mix.values)
})

test('load takes an object, a Blob or a URL, and finds audio in files, at baseUrl or beside the mix', async () => {
  const { mix } = CASES.faders
  const page = await open(null, { 'song.json': mix })
  for (const way of [
    `mixer.load('song.json')`,
    `mixer.load(new URL('song.json', location.href))`,
    `fileOf('song.json').then((blob) => mixer.load(blob, { baseUrl: location.href }))`,
    `Promise.all(['low.wav', 'high.wav', 'stereo.wav'].map((name) => fileOf(name)))
      .then((files) => mixer.load(${JSON.stringify(mix)}, { files }))`,
  ]) {
    await page.evaluate(async () => {
      await mixer.dispose()
      mixer = createMixer()
    })
    expect(await page.evaluate(way)).toMatchObject({ added: ['a', 'b', 'c'], failed: [], warnings: [] })
    expectSameSound(await rendered(page), reference('faders'), way)
  }
})

test('a load is heard as `load`, only where values differ, rewinds, and cannot be undone', async () => {
  const page = await open(BAND)
  const result = await page.evaluate(async (mix) => {
    mixer.rig({ 'ch/a/pan': 30, 'transport/position': 2 })
    const calls = []
    mixer.subscribe('#', (...call) => calls.push(call))
    void loadMix({ ...mix, values: { 'ch/b/pan': -30 } })
    await mixer.ready
    mixer.undo()
    return calls
  }, BAND)
  expect(result).toEqual([
    ['ch/a/pan', 0, 'load'],
    ['ch/b/pan', -30, 'load'],
    ['transport/position', 0, 'load'],
  ])
})

test('a load that is overtaken, aborted or wrong rejects, and a missing file is named while the rest loads', async () => {
  const page = await open(null)
  const result = await page.evaluate(async (mix) => {
    const outcome = (promise) =>
      promise.then(
        () => 'loaded',
        ({ name }) => name,
      )
    const raced = await Promise.all([loadMix({ ...mix, name: 'First' }), loadMix(mix)].map(outcome))
    const aborted = await outcome(mixer.load({ ...mix, name: 'Third' }, { signal: AbortSignal.abort() }))
    const wrong = [await outcome(mixer.load({ ...mix, version: 999 })), await outcome(mixer.load({}))]
    const { name } = mixer.toJSON()
    const partly = await loadMix({
      ...mix,
      channels: [...mix.channels, { id: 'd', clips: [{ src: 'lost.wav' }] }],
    })
    return {
      raced,
      aborted,
      refused: wrong.map((each) => each !== 'loaded'),
      name,
      partly,
      pan: mixer.get('ch/d/pan'),
    }
  }, BAND)
  expect(result).toMatchObject({
    raced: ['AbortError', 'loaded'],
    aborted: 'AbortError',
    refused: [true, true],
    name: 'Band',
    partly: { failed: [{ name: 'lost.wav', reason: expect.any(String) }] },
    pan: 0,
  })
})

test('addFiles takes Files and URLs, reports each fault, tells the listeners, and is one undo step', async () => {
  const page = await open(null)
  const result = await page.evaluate(async () => {
    const calls = []
    // An address may be listened to before it exists.
    mixer.subscribe('ch/lead-vox/pan', (...call) => calls.push(call))
    const ids = () => mixer.toJSON().channels.map(({ id }) => id)
    const cut = new File([(await fileOf('long.wav')).slice(0, 3044)], 'cut.wav')
    const files = [
      await fileOf('low.wav', 'Lead Vox.wav'),
      'high.wav',
      new URL('stereo.wav', location.href),
      cut,
    ]
    const outcome = await mixer.addFiles(new Set([...files, new File(['not audio'], 'bad.wav')]))
    const added = ids()
    mixer.undo()
    const undone = ids()
    mixer.redo()
    const aborted = await mixer
      .addFiles(['hiss.wav'], { signal: AbortSignal.abort() })
      .catch(({ name }) => name)
    return { outcome, added, undone, redone: ids(), calls, aborted }
  })
  expect(result.outcome).toEqual({
    added: result.added,
    failed: [{ name: 'bad.wav', reason: expect.any(String) }],
    warnings: [{ name: 'cut.wav', reason: expect.any(String) }],
  })
  expect(result.added.toSorted()).toEqual(['cut', 'high', 'lead-vox', 'stereo'])
  expect(result).toMatchObject({
    undone: [],
    redone: result.added,
    calls: [
      ['ch/lead-vox/pan', 0, 'load'],
      ['ch/lead-vox/pan', 0, 'undo'],
    ],
    aborted: 'AbortError',
  })
})

test('addFiles with stamps places clips by their time stamps', async () => {
  const page = await open(null, {
    'early.wav': stamped('low.wav', 48000),
    'late.wav': stamped('high.wav', 72000),
  })
  const starts = await page.evaluate(async () => {
    await mixer.addFiles([await fileOf('early.wav'), await fileOf('late.wav')], { stamps: true })
    return mixer.toJSON().channels.map(({ id, clips }) => [id, clips[0].at ?? 0])
  })
  expect(starts).toEqual([
    ['early', 0],
    ['late', 0.5],
  ])
})

test('render writes each format, depth and bit rate, and a 24-bit WAV unless told', async () => {
  const page = await open(CASES.faders.mix)
  const expected = reference('faders')
  for (const [options, bits] of [
    [undefined, 24],
    [{ format: 'wav', bits: 16 }, 16],
  ]) {
    const wav = readWav(await renderedBytes(page, options))
    expect(wav.bits).toBe(bits)
    expectSameSound(wav, expected)
  }
  const folder = testFolder()
  for (const [options, magic, limitDb] of [
    [{ format: 'flac' }, 'fLaC', TOLERANCE_DB],
    [{ format: 'mp3', kbps: 320 }, '', -20],
    [{ format: 'opus', kbps: 256 }, 'OggS', -20],
  ]) {
    const bytes = await renderedBytes(page, options)
    expect(String(bytes.subarray(0, magic.length))).toBe(magic)
    await folder.run('render', folder.write(`mix.${options.format}`, bytes), '-o', `${options.format}.wav`)
    const { planes } = folder.wav(`${options.format}.wav`)
    expect(planes[0].length).toBe(4800)
    expect(differenceDb(planes, expected.planes)).toBeLessThan(limitDb)
    if (options.kbps)
      expect((await renderedBytes(page, { ...options, kbps: 96 })).length).toBeLessThan(bytes.length / 1.5)
  }
})

test('render gives stems as a zip whose files sum to the mix, and ADM with its metadata', async () => {
  const page = await open(CASES.sends.mix)
  const entries = await new ZipReader(
    new Uint8ArrayReader(new Uint8Array(await renderedBytes(page, { stems: true }))),
  ).getEntries()
  expect(entries.map(({ filename }) => filename)).toEqual([
    '1-a.wav',
    '2-b.wav',
    '3-c.wav',
    '4-x.wav',
    '5-y.wav',
  ])
  const stems = await Promise.all(
    entries.map(async (entry) => readWav(await entry.getData(new Uint8ArrayWriter()))),
  )
  const planes = stems[0].planes.map((plane, side) =>
    plane.map((_, at) => stems.reduce((sum, stem) => sum + stem.planes[side][at], 0)),
  )
  expectSameSound({ rate: stems[0].rate, planes }, reference('sends'))

  await page.evaluate((mix) => loadMix(mix), CASES['layout-5.1'].mix)
  const adm = await renderedBytes(page, { adm: true })
  for (const text of ['chna', 'axml', '<audioObject ']) expect(adm.includes(text)).toBe(true)
  // A bed of six, one mono object and one stereo.
  expect(readWav(adm).planes.length).toBe(9)
})

test('render streams to a writable, reports progress and clipping, and takes the mix as it was at the call', async () => {
  const page = await open(CASES.faders.mix)
  const result = await page.evaluate(async () => {
    const [chunks, progress, warnings, ends] = [[], [], [], []]
    const to = new WritableStream({
      write: (bytes) => void chunks.push(bytes.slice()),
      close: () => void ends.push('closed'),
    })
    const streaming = mixer.render({ to, onProgress: (fraction) => progress.push(fraction) })
    mixer.rig({ 'master/gain': 12, 'ch/a/gain': 12 })
    const returned = await streaming
    const { type } = await mixer.render({ onWarning: (message) => warnings.push(message) })
    return { text: await base64(new Blob(chunks)), progress, warnings, ends, returned, type }
  })
  expectSameSound(readWav(Buffer.from(result.text, 'base64')), reference('faders'))
  expect(result).toMatchObject({
    returned: undefined,
    ends: ['closed'],
    warnings: [expect.stringMatching(/clip/i)],
    type: 'audio/wav',
  })
  expect(result.progress).toEqual(result.progress.toSorted((a, b) => a - b))
  expect(result.progress.at(-1)).toBe(1)
})

test('a render that is aborted or impossible rejects, and aborts its writable', async () => {
  const page = await open(BAND)
  const result = await page.evaluate(async () => {
    const control = new AbortController()
    const ends = []
    const to = new WritableStream({ write: () => control.abort(), abort: () => void ends.push('aborted') })
    const aborted = await mixer.render({ to, signal: control.signal }).catch(({ name }) => name)
    const wrong = [{ format: 'xyz' }, { format: 'flac', bits: '32f' }, { format: 'mp3', layout: '5.1' }]
    const outcomes = await Promise.allSettled(wrong.map((options) => mixer.render(options)))
    return [aborted, ends, outcomes.map(({ status }) => status)]
  })
  expect(result).toEqual(['AbortError', ['aborted'], ['rejected', 'rejected', 'rejected']])
})
