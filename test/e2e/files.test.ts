import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js'
import { expect, test } from 'vitest'
import { recorded, tone, zipOf } from '../media/import/zip-bytes.ts'
import { chunk } from '../media/support/wav-bytes.ts'
import { CLI, runCli } from '../support/app.js'
import { gainOf, largestError, mixOf, noise, RATE, readWav, wavBytes } from '../support/signals.ts'
import {
  button,
  downloaded,
  dropFiles,
  exportWav,
  fromMenu,
  savedMix,
  scratch,
  useApp,
  withMixer,
} from './page.ts'

const open = useApp()
const FIXTURE = fileURLToPath(new URL('../fixtures/v1/bundle.gangway', import.meta.url))
const hasUnzip = spawnSync('unzip', ['-v']).status === 0

function render(folder, ...args) {
  const result = runCli(['render', '-o', 'out.wav', '--bits', '32f', ...args], { cwd: folder })
  const path = join(folder, 'out.wav')
  return { ...result, planes: existsSync(path) ? readWav(readFileSync(path)).planes : undefined }
}

const SESSION = {
  '10 Piano.R.wav': recorded([0.25], { seconds: 3600.01 }),
  '10 Piano.L.wav': recorded([0.5], { seconds: 3600.01 }),
  '2 Take.wav': recorded([0.125, 0, 0], { seconds: 3600, names: ['Boom', 'Лена', '太郎'] }),
  '._2 Take.wav': 'resource fork',
  'cover.jpg': 'picture',
}

test('a recorder’s folder becomes the same mix when it is dropped, bundled, zipped or rendered', async () => {
  const inFolder = Object.entries(SESSION).map(([name, bytes]) => [`day/${name}`, bytes])
  const { folder } = scratch({ ...Object.fromEntries(inFolder), 'day.zip': zipOf(inFolder, { method: 8 }) })
  const page = await open()
  await dropFiles(page, [join(folder, 'day')])
  await button(page, 'Place by time').click()
  const mix = await savedMix(page)
  expect(mix.channels.map(({ name, clips }) => [name, clips[0].at])).toEqual([
    ['Boom', 0],
    ['Лена', 0],
    ['太郎', 0],
    ['10 Piano', 0.01],
  ])
  expect(await page.getByRole('alert').count()).toBe(0)

  const { name, bytes } = await downloaded(page, () => fromMenu(page, 'Save a bundle, with the audio'))
  writeFileSync(join(folder, name), bytes)
  if (hasUnzip) expect(spawnSync('unzip', ['-t', name], { cwd: folder }).status).toBe(0)
  for (const args of [[name], ['day', '--stamps'], ['day.zip', '--stamps']]) {
    const { planes, stderr } = render(folder, ...args)
    expect(stderr).toMatch(/^Wrote/)
    for (const [side, level] of [0.5, 0.25].entries()) {
      const expected = (frame) => (frame < 100 ? 0.125 * Math.SQRT1_2 : frame < 480 ? 0 : level)
      expect([planes[side].length, largestError(planes[side], expected) < 1e-7]).toEqual([580, true])
    }
  }

  await withMixer(page, (mixer) => mixer.load({ format: 'gangway-mix', version: 1, channels: [] }))
  await dropFiles(page, [join(folder, name)])
  await expect.poll(() => savedMix(page)).toEqual(mix)
})

test('of an AIFF, its WAV twin and junk, dropped together, the junk is named and the other two cancel', async () => {
  const wav = Buffer.from(wavBytes([noise(500, 1)], { bits: 16 }))
  const bigEndian = (id, content) =>
    Buffer.concat([Buffer.from(id), chunk(id, content).subarray(4, 8).reverse(), content])
  // One channel of 500 frames of 16 bits, and 48,000 as an 80-bit float.
  const common = bigEndian('COMM', Buffer.from('0001000001f40010400ebb80000000000000', 'hex'))
  const sound = bigEndian('SSND', Buffer.concat([Buffer.alloc(8), Buffer.from(wav.subarray(44)).swap16()]))
  const aiff = bigEndian('FORM', Buffer.concat([Buffer.from('AIFF'), common, sound]))
  const { paths } = scratch({ 'a.aif': aiff, 'junk.bin': 'a shopping list', 'b.wav': wav })
  const page = await open()
  await dropFiles(page, paths)
  expect(await page.getByRole('alert').textContent()).toMatch(/^junk\.bin /)
  expect((await savedMix(page)).channels.map(({ id }) => id)).toEqual(['a', 'b'])
  await withMixer(page, (mixer) => mixer.set('ch/b/invert', true))
  expect((await exportWav(page, '32-bit float')).planes[0]).toEqual(new Float32Array(500))
})

test('missing files are marked, and relinked from a strip by choice and from a folder by name', async () => {
  const { folder, paths } = scratch({
    'song.txt': Buffer.from(
      `\ufeff${JSON.stringify(mixOf(['a', 'b', 'c'], { values: { 'ch/a/gain': -6 } }))}`,
      'utf16le',
    ),
    'renamed.wav': tone(0.5, 0),
    'found/B.wav': tone(0.25, 0),
    'found/deep/c.wav': tone(0.125, 0),
    'found/unused.wav': tone(1, 1),
  })
  const page = await open()
  await dropFiles(page, [paths[0]])
  await button(page, 'c.wav is missing. Relink…').waitFor()
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'File missing. Relink a').click(),
  ])
  await chooser.setFiles(paths[1])
  await button(page, 'a EQ and dynamics').waitFor()
  await dropFiles(page, [join(folder, 'found')])
  await page.getByText('Relinked 2 of 2 missing.').waitFor()
  expect(await page.getByText(/is missing/).count()).toBe(0)
  expect((await exportWav(page, '32-bit float')).planes[0][50]).toBeCloseTo(0.5 * gainOf(-6) + 0.375, 6)
})

const FIXTURE_MIX = {
  format: 'gangway-mix',
  version: 1,
  name: 'Version one',
  sampleRate: 48000,
  layout: 'stereo',
  channels: [
    { id: 'kick', name: 'Kick', color: '#f4902c', clips: [{ src: 'drums/kick.wav', at: 0 }] },
    { id: 'piano', clips: [{ src: 'Piano.L.wav', right: 'Piano.R.wav' }] },
    { id: 'flute', name: 'フルート', clips: [{ src: 'flûte.wav', at: 0.01 }] },
  ],
  gangs: [{ id: 'band', members: ['kick', 'piano'] }],
  buses: [{ id: 'sub' }],
  values: { 'ch/kick/gain': -6, 'ch/flute/pan': -100, 'gang/band/offset': -3, 'ch/piano/output': 'bus/sub' },
  markers: [{ at: 0.01, name: 'Solo' }],
}

test('a bundle of version 1 opens whole, in the console and on the command line', async () => {
  const page = await open({ args: [FIXTURE] })
  expect(await savedMix(page)).toEqual(FIXTURE_MIX)
  expect(await page.getByRole('alert').count()).toBe(0)
  // Its files hold 100 frames of 0.5 (the kick), 0.25 and 0.125 (the pair), and 0.0625 (the flute, hard left).
  const expected = [
    (frame) =>
      frame < 100 ? 0.5 * gainOf(-6 - 3) * Math.SQRT1_2 + 0.25 * gainOf(-3) : frame < 480 ? 0 : 0.0625,
    (frame) => (frame < 100 ? 0.5 * gainOf(-6 - 3) * Math.SQRT1_2 + 0.125 * gainOf(-3) : 0),
  ]
  for (const { planes } of [await exportWav(page, '32-bit float'), render(scratch().folder, FIXTURE)]) {
    expect(planes[0].length).toBe(580)
    for (const side of [0, 1]) expect(largestError(planes[side], expected[side])).toBeLessThan(1e-6)
  }
})

test('render reads a zip whose entry lies past 4 GB', async () => {
  const offset = 5 * 2 ** 30
  const zip = new ZipWriter(new Uint8ArrayWriter(), { offset, level: 0 })
  await zip.add('a.wav', new Uint8ArrayReader(new Uint8Array(tone(0.5, 0.25))))
  // The gap is a hole in the file, which takes no room.
  const { folder, paths } = scratch({ 'far.zip': 'PK\x03\x04' })
  truncateSync(paths[0], offset)
  appendFileSync(paths[0], await zip.close())
  expect(render(folder, 'far.zip').planes.map((plane) => plane[99])).toEqual([0.5, 0.25])
})

test('render warns of a cut-off file, and finds a backslash path in either Unicode form', () => {
  const channels = [{ id: 'a', clips: [{ src: 'takes\\flu\u0302te.wav' }] }]
  const { folder } = scratch({
    'song/mix': mixOf([], { channels }),
    'song/takes/flûte.wav': tone(0.5, 0.5).subarray(0, 44 + 8 * 60),
  })
  const { status, stderr, planes } = render(folder, 'song')
  expect([status, planes[0].length, stderr]).toEqual([
    0,
    60,
    expect.stringMatching(/Warning: .*flûte\.wav: .*cut off/),
  ])
})

test.each([
  [['stems', '-o', 'stems/deep/a.wav'], 2, /is an input/],
  [['zip.wav', '-o', 'zip.wav'], 2, /is an input/],
  [['reaching.gangway', '-o', 'out.wav'], 1, /a\.wav: It is missing from the bundle/],
  [['many.zip', '-o', 'out.wav'], 1, /at most 512 channels/],
])('render %j exits with %i, and changes no file', (args, status, message) => {
  const reaching = mixOf([], { channels: [{ id: 'a', clips: [{ src: '../stems/deep/a.wav' }] }] })
  const files = {
    'stems/deep/a.wav': tone(0.5),
    'zip.wav': zipOf([['a.wav', tone(0.5)]]),
    'reaching.gangway': zipOf([['mix.json', JSON.stringify(reaching)]]),
    'many.zip': zipOf(Array.from({ length: 513 }, (_, index) => [`${index}.wav`, tone(0.5)])),
  }
  const { folder } = scratch(files)
  expect(runCli(['render', ...args], { cwd: folder })).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  })
  expect(readdirSync(folder).length).toBe(4)
  for (const [name, bytes] of Object.entries(files))
    expect(readFileSync(join(folder, name)).equals(bytes)).toBe(true)
})

test.each([
  ['SIGINT', 0],
  ['SIGKILL', 1],
])('a render that is ended by %s leaves the earlier output as it was', async (signal, partsLeft) => {
  const channels = [{ id: 'a', clips: [{ src: 'a.wav', at: 20 * 3600 }] }]
  const { folder } = scratch({
    'mix.json': mixOf([], { channels, sampleRate: RATE }),
    'a.wav': tone(0.5),
    'out.flac': 'earlier',
  })
  const parts = () => readdirSync(folder).filter((name) => name.endsWith('.part')).length
  const env = { ...process.env, TMPDIR: folder }
  const child = spawn(process.execPath, [CLI, 'render', 'mix.json', '-o', 'out.flac'], { cwd: folder, env })
  try {
    await expect.poll(parts).toBe(1)
  } finally {
    child.kill(signal)
  }
  await once(child, 'exit')
  expect([readFileSync(join(folder, 'out.flac'), 'utf8'), parts()]).toEqual(['earlier', partsLeft])
})
