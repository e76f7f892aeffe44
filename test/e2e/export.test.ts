import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { BlobReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js'
import { expect, test } from 'vitest'
import { chirp, rmsError } from '../media/support/exporting.ts'
import { decodeWithFfmpeg, hasFfmpeg } from '../media/support/ffmpeg.ts'
import { runCli } from '../support/app.js'
import { mixOf, noise, RATE, readWav } from '../support/signals.ts'
import { button, downloaded, scratch, useApp, withMixer } from './page.ts'

const open = useApp()
const FRAMES = RATE + 7
const A = [chirp(FRAMES, RATE), chirp(FRAMES, RATE, -0.25)]
const B = [noise(999, 1), noise(999, 2)]
const song = (rest) => scratch({ 'mix.json': mixOf(['a', 'b'], rest), 'a.wav': A, 'b.wav': B })

const temporaryFiles = (page) =>
  page.evaluate(async () => {
    const parent = await (await navigator.storage.getDirectory()).getDirectoryHandle('gangway-temp')
    const folders = await Array.fromAsync(parent.values())
    return (await Promise.all(folders.map((folder) => Array.fromAsync(folder.keys())))).flat().length
  })

async function openStrict(rest) {
  const page = await open({ args: [song(rest).paths[0]] })
  await page.context().route('**/*', async (route) => {
    const response = await route.fetch()
    const policy = { 'content-security-policy': "script-src 'self' 'wasm-unsafe-eval'" }
    await route.fulfill({ response, headers: { ...response.headers(), ...policy } })
  })
  await page.reload()
  await withMixer(page, (mixer) => mixer.ready)
  await button(page, 'Export').click()
  return page
}

test.skipIf(!hasFfmpeg)(
  'under a strict policy, the dialog writes FLAC, MP3 and Opus to the sample',
  async () => {
    const page = await openStrict({ values: { 'ch/b/mute': true } })
    for (const [label, error] of Object.entries({ FLAC: 1e-7, MP3: 0.02, Opus: 0.02 })) {
      await page.getByRole('radio', { name: label }).check()
      const { name, bytes } = await downloaded(page, () => button(page, `Export ${label}`).click())
      expect(name).toBe(`mix.${label.toLowerCase()}`)
      const [left] = decodeWithFfmpeg(scratch({ [name]: bytes }).paths[0], 2)
      expect(left.length).toBe(FRAMES)
      expect(rmsError(left, A[0])).toBeLessThan(error)
    }
  },
)

test('stems of the loop range come as one zip, and only what succeeds leaves a temporary file', async () => {
  const page = await openStrict({ loop: { from: 0.01, to: 0.02 } })
  await page.getByRole('checkbox', { name: 'loop range' }).check()
  await page.getByRole('checkbox', { name: 'Stems' }).check()
  const { name, bytes } = await downloaded(page, () => button(page, 'Export WAV').click())
  const entries = await new ZipReader(new BlobReader(new Blob([bytes]))).getEntries()
  expect([name, ...entries.map(({ filename }) => filename)]).toEqual(['mix.zip', '1-a.wav', '2-b.wav'])
  expect(readWav(await entries[1].getData(new Uint8ArrayWriter())).planes[0]).toEqual(B[0].slice(480, 960))

  const failures = await withMixer(page, async (mixer) => {
    const cancelledAt = (share, stems) => {
      const stop = new AbortController()
      return mixer.render({ stems, signal: stop.signal, onProgress: (done) => done > share && stop.abort() })
    }
    const renders = [
      cancelledAt(0, false),
      cancelledAt(0, true),
      cancelledAt(0.85, true),
      mixer.render({ range: { from: 9 } }),
    ]
    return (await Promise.allSettled(renders)).map(({ reason }) => reason?.name)
  })
  expect(failures).toEqual(['AbortError', 'AbortError', 'AbortError', 'Error'])
  expect(await temporaryFiles(page)).toBe(1)
})

test('render writes stems of a range beside OUT', () => {
  const { folder } = song()
  const args = 'render mix.json -o out.wav --stems --from 0.01 --to 0.02'.split(' ')
  expect(runCli(args, { cwd: folder }).status).toBe(0)
  expect(readdirSync(folder).sort()).toEqual(['a.wav', 'b.wav', 'mix.json', 'out-a.wav', 'out-b.wav'])
  expect(readWav(readFileSync(join(folder, 'out-b.wav'))).planes[1]).toEqual(B[1].slice(480, 960))
})

test.skipIf(!hasFfmpeg).each(['flac', 'MP3'])(
  'render takes the format from the extension .%s',
  (extension) => {
    const { folder } = song()
    expect(runCli(['render', 'a.wav', '-o', `out.${extension}`], { cwd: folder }).status).toBe(0)
    expect(readFileSync(join(folder, `out.${extension}`), 'latin1').slice(0, 40)).toMatch(
      extension === 'flac' ? /^fLaC/ : /Info$/,
    )
    expect(decodeWithFfmpeg(join(folder, `out.${extension}`), 2)[0].length).toBe(FRAMES)
  },
)

test.each([
  ['-o out.opus', 1, /Opus needs ffmpeg, and there is none on PATH/],
  ['-o out.mp3 --rate 96000', 2, /MP3 cannot hold 96000 Hz/],
  ['-o in.wav --stems', 2, /in-b\.wav is an input/],
  ['-o dir.wav --stems', 1, /dir-b\.wav: It is a folder/],
])('render %s exits with %i, says why, and writes nothing', (flags, status, message) => {
  const channels = ['a', 'b'].map((id) => ({ id, clips: [{ src: 'in-b.wav' }] }))
  const { folder } = scratch({ 'mix.json': mixOf([], { channels }), 'in-b.wav': B })
  mkdirSync(join(folder, 'dir-b.wav'))
  const result = runCli(['render', 'mix.json', ...flags.split(' ')], { cwd: folder, env: { PATH: folder } })
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) })
  expect(readdirSync(folder).sort()).toEqual(['dir-b.wav', 'in-b.wav', 'mix.json'])
})
