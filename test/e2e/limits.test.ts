import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, statfsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { CLI, runCli } from '../support/app.js'
import { mixOf, RATE, readWav, steady } from '../support/signals.ts'
import { dropFiles, savedMix, scratch, useApp, withMixer } from './page.ts'

const open = useApp()
const AUDIO = { 'a.wav': [steady(2 * RATE, 0.5)] }
const withClips = (clips, rest) => mixOf([], { channels: [{ id: 'a', clips }], sampleRate: RATE, ...rest })
const LATE = withClips([{ src: 'a.wav' }, { src: 'a.wav', at: 86_399.5 }])
const STACKED = withClips(Array(5000).fill({ src: 'a.wav' }))
const automated = (points) =>
  Buffer.from(
    JSON.stringify(mixOf(['a'], { automation: { 'ch/a/pan': [] } })).replace(
      'pan":[',
      `pan":[${'[1,0],'.repeat(points)}[2,0]`,
    ),
  )
const TOO_LONG = 'The mix ends at 86401.5 s, and the limit is 24 hours'
const TOO_MANY_POINTS = 'more than 2,000,000 automation points'
const TOO_MANY_CLIPS = 'more than 4,096 clips at once'

test.for([
  ['a clip that ends after 24 hours', () => LATE, TOO_LONG],
  ['five million automation points', () => automated(5_000_000), TOO_MANY_POINTS],
  ['5,000 clips at once', () => STACKED, TOO_MANY_CLIPS],
])('render refuses %s, names the limit and writes nothing', ([, mix, message]) => {
  const { folder } = scratch({ ...AUDIO, 'mix.json': mix() })
  const { status, stderr } = runCli(['render', 'mix.json', '-o', 'out.flac'], { cwd: folder })
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)])
  expect(readdirSync(folder).sort()).toEqual(['a.wav', 'mix.json'])
})

test('render gives an early range of a mix that is too long', () => {
  const { folder } = scratch({ ...AUDIO, 'mix.json': LATE })
  expect(runCli(['render', 'mix.json', '-o', 'out.wav', '--to', '1'], { cwd: folder }).status).toBe(0)
  expect(readWav(readFileSync(join(folder, 'out.wav'))).planes[0].length).toBe(RATE)
})

test('render refuses WAV files that the disk has no room for', (context) => {
  const channels = Array.from({ length: 100 }, (_, id) => ({
    id: `${id}`,
    clips: [{ src: 'a.wav', at: 79_998 }],
  }))
  const { folder } = scratch({ ...AUDIO, 'mix.json': mixOf([], { channels, layout: '22.2' }) })
  const bytes = 100 * 80_000 * RATE * 24 * 3
  const { bavail, bsize } = statfsSync(folder)
  context.skip(bavail * bsize > bytes, 'the disk has room')
  const { status, stderr } = runCli(['render', 'mix.json', '-o', 'out.wav', '--stems'], { cwd: folder })
  expect([status, stderr]).toEqual([1, expect.stringContaining(`needs ${(bytes / 1e9).toFixed(2)} GB`)])
})

const swings = Array.from({ length: 200_000 }, (_, index) => [index / 4, index % 2 ? 170 : 0])
const FAR = [{ src: 'a.wav', at: 80_000 }]

// Each of these would take minutes if it did not stop.
test.for([
  ['skips silence', withClips(FAR), ['-o', 'out.flac', '--from', '80000']],
  ['measures silence', withClips(FAR), ['-o', 'out.flac', '--lufs', '-14']],
  [
    'describes movement for ADM',
    withClips(FAR, {
      layout: '22.2',
      values: { 'ch/a/spatial': true },
      automation: { 'ch/a/azimuth': swings },
    }),
    ['-o', 'out.wav', '--adm'],
  ],
])('a signal ends a render that %s, and nothing is left', async ([, mix, flags]) => {
  const { folder } = scratch({ ...AUDIO, 'mix.json': mix })
  const env = { ...process.env, TMPDIR: folder }
  const child = spawn(process.execPath, [CLI, 'render', 'mix.json', ...flags], { cwd: folder, env })
  onTestFinished(() => child.kill('SIGKILL'))
  const [exited, stderr] = [once(child, 'exit'), child.stderr.toArray()]
  await expect.poll(() => readdirSync(folder).some((name) => name.endsWith('.part'))).toBe(true)
  child.kill('SIGTERM')
  await expect.poll(() => child.exitCode).toBe(1)
  await exited
  expect(String(await stderr)).toBe('gangway: Interrupted. Nothing was written.\n')
  expect(readdirSync(folder).sort()).toEqual(['a.wav', 'mix.json'])
})

test('the console opens a mix that ends after 24 hours, so that it can be mended, but does not export it', async () => {
  const page = await open()
  await dropFiles(page, scratch({ ...AUDIO, 'mix.json': LATE }).paths)
  await expect.poll(async () => (await savedMix(page)).channels).toMatchObject(LATE.channels)
  await expect(withMixer(page, (mixer) => mixer.render())).rejects.toThrow(TOO_LONG)
})

test.for([
  ['five million automation points', () => automated(5_000_000), TOO_MANY_POINTS],
  ['5,000 clips at once', () => STACKED, TOO_MANY_CLIPS],
])('the console refuses a mix with %s, and names the limit', async ([, mix, message]) => {
  const page = await open()
  await dropFiles(page, scratch({ ...AUDIO, 'mix.json': mix() }).paths)
  await page.getByText(message).first().waitFor()
  expect((await savedMix(page)).channels).toEqual([])
})
