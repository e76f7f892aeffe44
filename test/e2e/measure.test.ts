import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { decodeWithFfmpeg, ffmpeg, hasFfmpeg } from '../media/support/ffmpeg.ts'
import { encodeWav } from '../media/support/wav-bytes.ts'
import { runCli } from '../support/app.js'
import { faded, metered, phased, tones } from '../support/loudness-signals.ts'
import { hasSharedData, sharedData } from '../support/shared-data.ts'
import { noise, steady } from '../support/signals.ts'
import { scratch } from './page.ts'

const saved = (content, options) => scratch({ 'in.wav': content }, options).paths[0]

function measured(path) {
  const { status, stdout, stderr } = runCli(['measure', path, '--json'])
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  return JSON.parse(stdout)
}

test("measure gives the meter's figures at the file's own rate, and each channel's peak and RMS", () => {
  const planes = [noise(200_000, 1), phased(1 / 4, 1, 45, 200_000)]
  const { integrated, range, truePeak } = metered(planes, { rate: 22050, finish: true })
  expect(measured(saved(planes, { rate: 22050 }))).toEqual({
    sampleRate: 22050,
    channels: 2,
    frames: 200_000,
    peak: [expect.closeTo(0.5, 4), expect.closeTo(Math.SQRT1_2, 6)],
    rms: [expect.closeTo(0.5 / Math.sqrt(3), 2), expect.closeTo(Math.SQRT1_2, 6)],
    integrated,
    range,
    truePeak,
  })
})

test('figures that silence lacks are null, or "none" in the table', () => {
  const path = saved([steady(48000, 0)])
  expect(measured(path)).toMatchObject({ peak: [0], rms: [0], integrated: null, range: null, truePeak: null })
  expect(runCli(['measure', path]).stdout).toMatch(/Integrated +none\nRange +none\nTrue peak +none\n/)
})

test.each([
  ['7.1.4', 12, 0x2d63f, 9 + 2 * 1.41, "from the file's channel mask"],
  ['six channels with no LFE', 6, 0x707, 4 + 2 * 1.41, "from the file's channel mask"],
  ['more channels than the mask has', 5, 0xf, 4, "from the file's channel mask"],
  ['6 unmarked channels', 6, 0, 3 + 2 * 1.41, '5.1 assumed'],
  ['24 unmarked channels', 24, 0, 18 + 4 * 1.41, '22.2 assumed'],
  ['8 unmarked channels', 8, 0, 8, 'all 1 assumed'],
])('the table weighs %s, and says how', (_, channels, channelMask, totalWeight, basis) => {
  const planes = new Array(channels).fill(faded(tones([0.5, -20]), 48))
  const { stdout } = runCli(['measure', saved(encodeWav(planes, { bits: 24, channelMask }))])
  const lufs = Number(/Integrated +(\S+) LUFS/.exec(stdout)[1])
  expect(Math.abs(lufs - (-23.01 + 10 * Math.log10(totalWeight)))).toBeLessThan(0.06)
  expect(stdout).toMatch(/True peak +-20\.0 dBTP/)
  expect(stdout).toMatch(/^ 1 \w* +-20\.0 +-23\.0 +1\.\d\d$/m)
  expect(stdout).toContain(`Weights: ${basis}`)
})

test.each([
  [[], 2, /one audio file/],
  [['junk.wav', 'junk.wav'], 2, /one audio file/],
  [['junk.wav', '--loud'], 2, /--loud/],
  [['none.wav'], 1, /none\.wav: There is no such file/],
  [['junk.wav', '--json'], 1, /junk\.wav: .*not in a known audio format\. WAV/],
])('measure %j exits with %i and says why', (args, status, message) => {
  const { folder } = scratch({ 'junk.wav': 'junk' })
  expect(runCli(['measure', ...args], { cwd: folder })).toEqual({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
})

test.skipIf(!hasFfmpeg || !hasSharedData)("a recording measures as in ffmpeg's ebur128", () => {
  const path = `${scratch().folder}/drums.mp3`
  ffmpeg('-i', sharedData('stems/mdn-multi-track/drums.mp3'), '-t', '20', path)
  // ffmpeg does not itself add the silence that range wants.
  const filters = 'apad=pad_dur=1.5,ebur128=peak=true'
  const log = spawnSync('ffmpeg', ['-nostats', '-i', path, '-af', filters, '-f', 'null', '-'])
  const summary = String(log.stderr).split('Summary:')[1]
  const theirs = (name) => Number(new RegExp(`${name}: +(\\S+)`).exec(summary)[1])
  const { channels, frames, integrated, range, truePeak } = measured(path)
  expect(frames).toBe(decodeWithFfmpeg(path, channels)[0].length)
  expect(Math.abs(integrated - theirs('I'))).toBeLessThan(0.1)
  expect(Math.abs(range - theirs('LRA'))).toBeLessThan(0.3)
  expect(Math.abs(truePeak - theirs('Peak'))).toBeLessThan(0.1)
})
