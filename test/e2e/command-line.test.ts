import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runCli } from '../support/app.js'
import { gainOf, largestError, mixOf, noise, RATE, readWav, sine, steady } from '../support/signals.ts'
import { exportWav, scratch, serving, useApp } from './page.ts'

const open = useApp()
const read = (folder, name) => readWav(readFileSync(join(folder, name)))

test('render passes a 24-bit file through bit for bit, and prints nothing to standard output', () => {
  const { folder } = scratch({ 'in.wav': [noise(5001, 1, 1), noise(5001, 2, 1)] }, { bits: 24, rate: 88200 })
  expect(runCli(['render', 'in.wav', '-o', 'out.wav'], { cwd: folder })).toMatchObject({
    status: 0,
    stdout: '',
  })
  const out = read(folder, 'out.wav')
  expect([out.rate, out.bits, out.data.equals(read(folder, 'in.wav').data)]).toEqual([88200, 24, true])
})

test('render resamples to the rate asked for, and warns of clipping', () => {
  const { folder } = scratch({
    'a.wav': [sine(RATE, 1000)],
    'mix.json': mixOf(['a'], { values: { 'ch/a/gain': 12 } }),
  })
  const { stderr } = runCli(['render', 'mix.json', '-o', 'out.wav', '--rate', '96000', '--bits', '32f'], {
    cwd: folder,
  })
  const expected = sine(96000, 1000, 0.5 * gainOf(12) * Math.SQRT1_2, 96000)
  expect(
    largestError(read(folder, 'out.wav').planes[1].subarray(1000, 95_000), (frame) => expected[1000 + frame]),
  ).toBeLessThan(1e-4)
  expect(stderr).toContain('3.0 dB over full scale')
})

test.each([
  [[], 2, /Name a command/],
  [['render', 'a.wav'], 2, /-o/],
  [['render', 'a.wav', '-o', 'out.wav', '--bits', '20'], 2, /--bits must be one of 16, 24, 32f/],
  [['render', 'a.wav', '-o', 'out.wav', '--loud'], 2, /--loud/],
  [['render', 'a.wav', '-o', 'out.xyz'], 2, /out\.xyz/],
  [['render', 'a.wav', '-o', './a.wav'], 2, /is an input/],
  [['render', 'lost.json', '-o', 'a.wav'], 2, /is an input/],
  [['render', 'none.wav', '-o', 'out.wav'], 1, /none\.wav: There is no such file/],
  [['render', 'lost.json', '-o', 'out.wav'], 1, /gone\.wav: .*\n.*junk\.wav: /],
  [['render', 'broken.json', '-o', 'out.wav'], 1, /broken\.json: Line 1: .*never closed/],
  [['serve', '--port', 'x'], 2, /--port/],
])('gangway %j exits with %i, says why, and writes nothing', (args, status, message) => {
  const files = {
    'a.wav': [steady(99, 0.5)],
    'junk.wav': 'junk',
    'lost.json': mixOf(['a', 'gone', 'junk']),
    'broken.json': '{',
  }
  const { folder } = scratch(files)
  expect(runCli(args, { cwd: folder })).toMatchObject({ status, stderr: expect.stringMatching(message) })
  expect(readdirSync(folder).sort()).toEqual(Object.keys(files).sort())
})

test('serve opens a mix whose audio lies in other folders, under awkward names', async () => {
  const channels = ['../audio/50% #1?.wav', 'ü/b.wav'].map((src, index) => ({
    id: `c${index}`,
    format: 'stereo',
    clips: [{ src }],
  }))
  const { paths } = scratch({
    'song/mix.json': mixOf([], { channels }),
    'audio/50% #1?.wav': [steady(99, 0.5), steady(99, 0)],
    'song/ü/b.wav': [steady(99, 0.25), steady(99, 0)],
  })
  expect((await exportWav(await open({ args: [paths[0]] }), '24-bit')).planes[0][7]).toBe(0.75)
})

test('serve gives out only the application and the named files, and only under a loopback name', async () => {
  const { paths } = scratch({ 'a.wav': [steady(99, 0.5)], 'private.wav': [steady(99, 0.5)] })
  const url = await serving(paths[0])
  const statusOf = (path, headers = {}) =>
    new Promise((resolve) => get(url, { path, headers }, (response) => resolve(response.resume().statusCode)))
  expect(new URL(url).hostname).toBe('127.0.0.1')
  const asked = [
    '/open/a.wav',
    '/open/private.wav',
    '/../cli/gangway.js',
    '/%2e%2e/%2e%2e/package.json',
    '/%',
  ]
  expect(await Promise.all(asked.map((path) => statusOf(path)))).toEqual([200, 404, 404, 404, 404])
  expect(await statusOf('/open/a.wav', { host: 'elsewhere.example' })).toBe(403)
})

test('the package’s entry points import in Node', () => {
  const entries = ['gangway-mixer', 'gangway-mixer/element', 'gangway-mixer/widgets']
  const script = `for (const entry of ${JSON.stringify(entries)}) console.log(Object.keys(await import(entry)).join())`
  const lines = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  }).split('\n')
  expect(lines.slice(0, 3)).toEqual(['createMixer', '', expect.stringContaining('Ltp')])
})
