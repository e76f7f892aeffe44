import { writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { mixOf, noise, RATE, readWav, signal, sine, steady } from '../../support/signals.ts'
import { chirp, exported, rmsError } from '../support/exporting.ts'
import { decodeWithFfmpeg, ffmpeg, ffprobe, hasEncoder, hasFfmpeg, scratchFolder } from '../support/ffmpeg.ts'

const pathOf = scratchFolder()
const MIX = mixOf(['a'])

function saved(name, bytes) {
  writeFileSync(pathOf(name), bytes)
  return pathOf(name)
}

async function expectFlacToEqualWav(file, audio, bits, rate = RATE) {
  const flac = await exported(file, audio, { format: 'flac', bits }, rate)
  const wav = readWav((await exported(file, audio, { bits }, rate)).bytes)
  const path = saved('out.flac', flac.bytes)
  const decoded = ffmpeg('-err_detect', 'crccheck+explode', '-xerror', '-i', path, '-f', `s${bits}le`, '-')
  expect(decoded.equals(wav.data)).toBe(true)
  return path
}

describe.skipIf(!hasFfmpeg)('decoded by ffmpeg', () => {
  test.each([16, 24])('%i-bit FLAC holds the integers of the WAV, whatever the signal', async (bits) => {
    const size = 8192
    const tone = sine(size, 440)
    const square = signal(size, (frame) => (frame & 64 ? 2 : -2))
    const stretches = [
      [steady(size, 0), steady(size, -0.25)],
      [noise(size, 1, 1), noise(size, 2, 1)],
      [square, square.map((sample) => -sample)],
      [tone, tone],
      [tone, sine(size, 3000, 0.01)],
      [sine(size, 440, 0.6), tone],
      [tone.map((sample) => Math.round(sample * 128) / 128), signal(size, (frame) => Number(frame === 999))],
      // Frame numbers past 127 take two bytes.
      [steady(128 * 4096, 0), steady(128 * 4096, 0)],
      [sine(777, 50), noise(777, 3, 1e-4)],
    ]
    const a = [0, 1].map((side) => Float32Array.from(stretches.flatMap((pair) => [...pair[side]])))
    const path = await expectFlacToEqualWav(MIX, { a }, bits, 88_200)
    expect(ffprobe(path)).toMatchObject({ sample_rate: '88200', duration_ts: a[0].length })
  })

  test('FLAC of any length is exact', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 9000 }), async (frames) => {
        await expectFlacToEqualWav(MIX, { a: [sine(frames, 900), noise(frames, 1, 0.01)] }, 24)
      }),
      { seed: 1, numRuns: 7, examples: [[1], [9], [144], [4096], [4097]] },
    ))

  test('FLAC names its speakers, and is within 5% of the size that ffmpeg makes', async () => {
    const hiss = noise(RATE, 1, 0.001)
    const a = [chirp(RATE, RATE).map((sample, frame) => sample + hiss[frame])]
    const file = mixOf(['a'], { layout: '5.1.2', values: { 'ch/a/spatial': true, 'ch/a/elevation': 20 } })
    const path = await expectFlacToEqualWav(file, { a }, 24)
    expect(ffprobe(path).channel_layout).toMatch(/^5\.1\.2$|FL\+FR\+FC\+LFE\+BL\+BR\+TFL\+TFR/)
    const ours = (await exported(file, { a }, { format: 'flac' })).bytes.length
    expect(ours).toBeLessThan(1.05 * ffmpeg('-i', path, '-f', 'flac', '-').length)
  })

  test.for([
    ['mp3', 44_100, 44_100, 320, 44_101],
    ['mp3', 48_000, 48_000, 96, 40 * 1152],
    ['mp3', 88_200, 44_100, 128, 2 * (40 * 1152 + 1)],
    ['mp3', 96_000, 48_000, 256, 2 * (40 * 1152 - 576)],
    ['opus', 44_100, 48_000, 160, 44_100],
    ['opus', 48_000, 48_000, 256, 47_999],
  ])('%s from %i Hz is at %i Hz and %i kbit/s, and starts and ends on the sample', async (row, { skip }) => {
    const [format, rate, fileRate, kbps, frames] = row
    skip(format === 'opus' && !hasEncoder('libopus'), 'This ffmpeg has no libopus.')
    const a = [chirp(frames, rate), chirp(frames, rate, -0.25)]
    const { bytes } = await exported(MIX, { a }, { format, kbps }, rate)
    const path = saved(`out.${format}`, bytes)
    const [left, right] = decodeWithFfmpeg(path, 2)
    expect(left.length).toBe((frames * fileRate) / rate)
    expect(rmsError(left, chirp(left.length, fileRate))).toBeLessThan(0.025)
    expect(rmsError(right, chirp(left.length, fileRate, -0.25))).toBeLessThan(0.015)
    expect(ffprobe(path).sample_rate).toBe(String(fileRate))
    if (format !== 'mp3') return
    expect(ffprobe(path).bit_rate).toBe(String(kbps * 1000))
    expect(bytes.readUInt32BE(bytes.indexOf('Info') + 12)).toBe(bytes.length)
  })
})

test.each([
  [{ format: 'mp3', layout: '5.1' }, /MP3 .* 2 channels, and 5\.1 has 6/],
  [{ format: 'opus', layout: '7.1' }, /Opus .* 2 channels, and 7\.1 has 8/],
  [{ format: 'flac', layout: '7.1.4' }, /FLAC .* 8 channels, and 7\.1\.4 has 12/],
  [{ format: 'flac', bits: '32f' }, /FLAC with bits "32f": it must be one of 16, 24/],
  [{ format: 'mp3', bits: 16 }, /takes a bit rate/],
  [{ format: 'mp3', kbps: 100 }, /one of 96, 128/],
  [{ kbps: 128 }, /takes a bit depth/],
  [{ format: 'flac', adm: true }, /ADM .* cannot be FLAC/],
  [{ stems: true, adm: true }, /ADM or stems/],
  [{ from: Number.NaN }, /from NaN/],
  [{ from: 2, to: 1 }, /must end after it starts/],
  [{ from: 5 }, /the mix ends at 0\.1 s/],
])('%j is refused with the reason', async (settings, reason) => {
  await expect(exported(MIX, { a: [sine(4800, 440)] }, settings)).rejects.toThrow(reason)
})
