import { expect, test } from 'vitest'
import { makeBundle } from '../../src/media/import/bundle.ts'
import { readZip } from '../../src/media/import/zip-reader.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../src/mix/mix.ts'
import { BLOB_STORE } from '../../src/mixer/import/start-scan.ts'
import { filesOf, newMixer } from '../support/live.ts'
import {
  gainOf,
  largestError,
  mixOf,
  noise,
  readWavBlob,
  steady,
  wavBytes,
  wavFile,
} from '../support/signals.ts'

const rendered = async (mixer) => (await readWavBlob(await mixer.render({ bits: '32f' }))).planes
const bundleOf = ({ session }) => makeBundle(session.mix.peek(), (src) => session.pool.get(src)?.file)
const sourcesIn = (mixer) => mixer.toJSON().channels.map(({ clips }) => clips[0].src)

test('a pair plays left on the left at full level, for as long as its longer side', async () => {
  const [left, right] = [noise(3000, 1), noise(7000, 2)]
  const { mixer } = newMixer()
  const { added } = await mixer.addFiles([wavFile('Piano.R.wav', [right]), wavFile('Piano.L.wav', [left])])
  expect(added).toEqual(['piano'])
  expect(await rendered(mixer)).toEqual([Float32Array.from(right, (_, frame) => left[frame] ?? 0), right])
})

test('a resource fork is passed over beside audio, and named when it is all that was given', async () => {
  const { mixer } = newMixer()
  const fork = new File(['fork'], '._a.wav')
  expect((await mixer.addFiles([fork])).failed.map(({ name }) => name)).toEqual(['._a.wav'])
  expect(await mixer.addFiles([fork, wavFile('a.wav', [steady(9, 0.5)])])).toMatchObject({
    added: ['a'],
    failed: [],
  })
})

test('a cut-off file gives what it has, with a warning', async () => {
  const { mixer } = newMixer()
  const cut = new File([wavBytes([steady(1000, 0.5)]).subarray(0, 44 + 4 * 600)], 'cut.wav')
  expect(await mixer.addFiles([cut])).toEqual({
    added: ['cut'],
    failed: [],
    warnings: [{ name: 'cut.wav', reason: expect.stringMatching(/cut off/) }],
  })
  expect((await rendered(mixer))[0].length).toBe(600)
})

test.each([
  [513, 1],
  [9, 64],
])('%i files of %i channels are refused before any is decoded', async (count, channels) => {
  const { mixer, session } = newMixer()
  session.library.import = () => expect.unreachable()
  const bytes = wavBytes(Array(channels).fill(steady(10, 0.5)), { rate: 32000 })
  const { failed } = await mixer.addFiles(
    Array.from({ length: count }, (_, index) => new File([bytes], `${index}.wav`)),
  )
  expect(failed).toEqual([{ name: `${count} files`, reason: expect.stringMatching(/at most 512/) }])
  expect(mixer.toJSON().channels).toEqual([])
})

test('a bundle brings the mix and its audio to another mixer, whatever the sources were called', async () => {
  const sources = ['../up/a.wav', 'A.wav', 'takes\\ドラム?.wav', '.hidden.wav', 'mix.json', 'gone.wav']
  const channels = sources.map((src, index) => ({ id: `c${index}`, clips: [{ src }] }))
  const files = sources.slice(0, -1).map((src, index) => wavFile(src, [noise(2000, index + 1, 0.1)]))
  const first = newMixer()
  await first.mixer.load(mixOf([], { channels, values: { 'ch/c1/pan': -40, 'ch/c5/gain': -6 } }), { files })
  const url = URL.createObjectURL(await bundleOf(first))

  const { mixer } = newMixer()
  expect((await mixer.load(url)).failed.map(({ name }) => name)).toEqual(['gone.wav'])
  expect(sourcesIn(mixer)).toEqual([
    'a.wav',
    'A (2).wav',
    'takes/ドラム_.wav',
    '_.hidden.wav',
    'mix (2).json',
    'gone.wav',
  ])
  expect(mixer.toJSON().values).toEqual({ 'ch/c1/pan': -40, 'ch/c5/gain': -6 })
  expect(await rendered(mixer)).toEqual(await rendered(first.mixer))
})

test('two zips’ files of one name and size are not taken for each other', async () => {
  const { mixer } = newMixer()
  for (const frame of [5000, 5001]) {
    const click = new Float32Array(1_000_000).fill(0.5, frame, frame + 1)
    const zip = await makeBundle(readMix(mixOf(['a'])), () => wavFile('a.wav', [click]))
    await mixer.addFiles([zip])
  }
  expect(sourcesIn(mixer)).toEqual(['a.wav', 'a (2).wav'])
})

test('what is no mix is refused by load with the reason, and changes nothing', async () => {
  const { mixer } = newMixer()
  const [a] = filesOf({ a: [steady(10, 0.5)] })
  await mixer.addFiles([a])
  await expect(mixer.load(a)).rejects.toThrow(/audio, not a mix/)
  await expect(mixer.load((await makeBundle(EMPTY_MIX, () => undefined)).slice(0, 99))).rejects.toThrow(
    /cut off/,
  )
  expect(sourcesIn(mixer)).toEqual(['a.wav'])
})

test('a missing file is relinked to one of any name, which undo takes back, but not to one that cannot serve', async () => {
  const { mixer, importer } = newMixer()
  await mixer.load(mixOf(['a'], { values: { 'ch/a/gain': -6 } }), { files: [] })
  const { failed } = await importer.relink('a.wav', wavFile('six.wav', Array(6).fill(steady(99, 0.5))))
  expect(failed).toEqual([{ name: 'six.wav', reason: expect.stringMatching(/6 channels/) }])
  await importer.relink('a.wav', wavFile('other.wav', [steady(99, 0.5)]))
  expect(sourcesIn(mixer)).toEqual(['other.wav'])
  expect(largestError((await rendered(mixer))[0], () => 0.5 * gainOf(-6) * Math.SQRT1_2)).toBeLessThan(1e-6)
  mixer.undo()
  expect(sourcesIn(mixer)).toEqual(['a.wav'])
})

// It takes the checksum of all 4 GB. Run it with VITE_SLOW_TESTS=1.
test.skipIf(!import.meta.env.VITE_SLOW_TESTS)(
  'a bundle goes past 4 GB, in one entry and in the place of the next',
  async () => {
    // One block many times over, so that it takes the memory of one.
    const block = new Blob([new Uint8Array(2 ** 24)])
    const files = {
      'a.wav': new Blob(['first', ...Array(256).fill(block), 'last']),
      'b.wav': new Blob(['beyond']),
    }
    const bundle = await makeBundle(readMix(mixOf(['a', 'b'])), (src) => files[src])
    const [, a, b] = await Promise.all((await readZip(BLOB_STORE, bundle, 'x')).map((entry) => entry.open()))
    expect(a.size).toBe(2 ** 32 + 9)
    expect(await Promise.all([a.slice(0, 5), a.slice(-4), b].map((part) => part.text()))).toEqual([
      'first',
      'last',
      'beyond',
    ])
  },
)

test('an export says nothing of a pad’s missing file, as pads are never exported', async () => {
  const { mixer } = newMixer()
  const pads = [{ id: 'horn', src: 'gone.wav', channel: 'a' }]
  await mixer.load(mixOf(['a'], { pads }), { files: filesOf({ a: [steady(99, 0.5)] }) })
  const warnings = []
  await mixer.render({ onWarning: (text) => warnings.push(text) })
  expect(warnings).toEqual([])
})
