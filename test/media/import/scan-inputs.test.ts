import fc from 'fast-check'
import { expect, test } from 'vitest'
import { inputFileOf } from '../../../src/media/import/input-file.ts'
import { isAudio, scanInputs } from '../../../src/media/import/scan-inputs.ts'
import { BLOB_STORE } from '../../../src/mixer/import/start-scan.ts'
import { tone, zipOf } from './zip-bytes.ts'

const WAV = tone(0.5)

async function look(zip, store = BLOB_STORE) {
  const found = await scanInputs(
    store,
    [inputFileOf(store, new Blob([zip]), 'in.zip')],
    new AbortController().signal,
  )
  const audio = found.files.filter(isAudio)
  return { ...found, audio, names: audio.map(({ innerPath }) => innerPath) }
}
const bytesOf = async (file) => Buffer.from(await (await file.open()).arrayBuffer())

test.each([0, 8])(
  'a zip of method %i gives its audio in natural order, and passes over clutter',
  async (method) => {
    const clutter = [
      ['__MACOSX/._1.wav', '\0\x05\x16\x07'],
      ['._2.wav', WAV],
      ['.git/3.wav', WAV],
      ['Thumbs.db', 'x'],
      ['cover.jpg', [0xff, 0xd8, 0xff, 0xe0, 0, 16]],
      ['photo.heic', '\0\0\0\x18ftypheic\0\0\0\0'],
      ['notes.txt', 'Take 2 is best'],
      ['lyrics.docx', zipOf([['a.xml', '<a/>']])],
      ['manifest.json', '{"type": "stems"}'],
      ['empty', ''],
    ]
    const wanted = ['10 Tom.wav', 'b\\1.wav', '2 Snare.wav', 'no extension', '2 Snare.wav'].map((name) => [
      name,
      WAV,
    ])
    const { names, audio, failed, warnings } = await look(zipOf([...clutter, ...wanted], { method }))
    expect([names, failed, warnings]).toEqual([
      ['2 Snare.wav', '2 Snare.wav', '10 Tom.wav', 'b/1.wav', 'no extension'],
      [],
      [],
    ])
    expect(await bytesOf(audio[2])).toEqual(WAV)
  },
)

test('a stored entry is read where it lies', async () => {
  const { audio } = await look(zipOf([['a.wav', WAV]]), {
    ...BLOB_STORE,
    writeTemp: () => expect.unreachable(),
  })
  expect(await bytesOf(audio[0])).toEqual(WAV)
})

// The bytes are what Python's codecs give.
test.each([
  ['ドラム', '836883898380'],
  ['主旋律', '8ee590f997a5'],
  ['钢琴伴奏', 'b8d6c7d9b0e9d7e0'],
  ['보컬', 'bab8c4c3'],
  ['Гитара', '83a8e2a0e0a0'],
  ['Flöte größer', '466c94746520677294e16572'],
  ['طبل', 'd8b7d8a8d984'],
])('the name %s is read from a zip that does not state its encoding', async (name, hex) => {
  const { names } = await look(zipOf([[Buffer.from(`${hex}2e776176`, 'hex'), WAV]]))
  expect(names).toEqual([`${name}.wav`])
})

const nested = (depth) =>
  depth ? zipOf([['innerPath.zip', nested(depth - 1)]], { method: 8 }) : zipOf([['a.wav', WAV]])

test('a zip in a zip is opened, unless it lies beside audio', async () => {
  expect((await look(nested(2))).names).toEqual(['a.wav'])
  const beside = await look(
    zipOf([
      ['b.wav', WAV],
      ['old.zip', nested(0)],
    ]),
  )
  expect([beside.names, beside.warnings.map(({ name }) => name)]).toEqual([['b.wav'], ['in.zip/old.zip']])
})

test.each([
  [/"\.\.\/a\.wav" has a path that leads outside/, () => zipOf([['../a.wav', WAV]])],
  [/leads outside/, () => zipOf([['b\\..\\..\\a.wav', WAV]])],
  [/leads outside/, () => zipOf([['/a.wav', WAV]])],
  [/leads outside/, () => zipOf([['C:\\a.wav', WAV]])],
  [/more than 32 deep/, () => zipOf([[`${'a/'.repeat(33)}a.wav`, WAV]])],
  [/more than 3 deep/, () => nested(3)],
  [/more than 10,000 files/, () => zipOf(Array.from({ length: 10_001 }, (_, index) => [`${index}`, '']))],
  [/unpack to 3\.0 GB/, () => zipOf([['a.wav', WAV, { method: 8, size: 3 * 2 ** 30 }]])],
  [/password/, () => zipOf([['a.wav', WAV, { flags: 1 }]])],
  [/other than Deflate/, () => zipOf([['a.wav', WAV, { method: 12 }]])],
  [/cut off/, () => zipOf([['a.wav', WAV]]).subarray(0, 300)],
  [/no audio/, () => zipOf([['notes.txt', 'none']])],
])('a zip is refused with %s', async (reason, make) => {
  const { names, failed } = await look(make())
  expect([names, failed.map((each) => each.reason)]).toEqual([[], [expect.stringMatching(reason)]])
})

test.each([{ crc: 1 }, { size: 50 }])(
  'a compressed entry that is not as it states, %j, is not used',
  async (lie) => {
    const long = Buffer.concat([WAV, Buffer.alloc(200_000)])
    const reading = look(zipOf([['a.wav', long, lie]], { method: 8 })).then(({ audio, failed }) =>
      failed.length ? failed[0].reason : bytesOf(audio[0]).catch(({ message }) => message),
    )
    expect(await reading).toBe('Its data in the zip is damaged.')
  },
)

test('a damaged zip gives files or reasons, and never an oversized read', async () => {
  const whole = zipOf([
    ['a.wav', WAV],
    ['b.wav', WAV, { method: 8 }],
    ['mix.json', '{"format":"gangway-mix"}'],
  ])
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.constantFrom(0, 1, 0x7f, 0xff)), {
    minLength: 1,
    maxLength: 12,
  })
  const property = fc.asyncProperty(damage, async (changes) => {
    const zip = Buffer.from(whole)
    for (const [at, byte] of changes) zip[at] = byte
    const { audio, failed, files } = await look(zip)
    expect(audio.length + failed.length + files.filter(({ role }) => role === 'mix').length).toBeGreaterThan(
      0,
    )
    const opened = await Promise.all(audio.map((file) => file.open().catch((error) => error)))
    for (const each of opened) {
      if (each instanceof Blob) expect(each.size).toBeLessThanOrEqual(whole.length)
      else expect(each.message).toMatch(/damaged/)
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 200 })
})
