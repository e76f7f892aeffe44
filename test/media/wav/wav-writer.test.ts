import { truncateSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { WavEncoder } from '../../../src/media/wav/wav-writer.ts'
import { decodeWithFfmpeg, ffprobe, hasFfmpeg, scratchFolder } from '../support/ffmpeg.ts'
import { distance, noise, peak, rms } from '../support/signals.ts'
import { chunk, encodeWav, fmt, riff, uint } from '../support/wav-bytes.ts'

const scratch = scratchFolder()
const PLAIN_HEADER_BYTES = 44

const words16 = (file) => new Int16Array(new Uint8Array(file.subarray(PLAIN_HEADER_BYTES)).buffer)

test('24-bit samples are rounded and clamped, in a plain RIFF file padded to an even size', () => {
  const step = 2 ** -23
  const samples = Float32Array.of(0.5, 1.4 * step, 1.6 * step, -1.6 * step, 1, -7, Number.NaN)
  const words = [0x400000, 1, 2, 0xfffffe, 0x7fffff, 0x800000, 0].map((word) => uint(word, 3))
  expect(encodeWav([samples], { bits: 24 })).toEqual(
    riff(fmt({ bits: 24 }), chunk('data', Buffer.concat(words))),
  )
})

const ADM = { chna: Buffer.from('four'), axml: [Buffer.from('<a>'), Buffer.from('</a>')] }

test('an ADM file has a plain header for any number of channels, then its padded metadata, then its audio', () => {
  const encoder = new WavEncoder({ sampleRate: 48000, channels: 3, frames: 1, bits: 24, adm: ADM })
  const audio = encoder.encode(Array(3).fill(Float32Array.of(0)), 1)
  expect(Buffer.concat([encoder.header(), audio, encoder.trailer()])).toEqual(
    riff(
      fmt({ bits: 24, channels: 3 }),
      chunk('chna', ADM.chna),
      chunk('axml', Buffer.from('<a></a>')),
      chunk('data', Buffer.alloc(9)),
    ),
  )
})

test('an ADM file refuses float samples, which renderers would take for integers', () => {
  const options = { sampleRate: 48000, channels: 3, frames: 1, bits: '32f', adm: ADM }
  expect(() => new WavEncoder(options)).toThrow('integer samples')
})

test.each([0.25, 0.5, 100])(
  'dither leaves %f of a step unbiased, with triangular noise of half a step',
  (steps) => {
    const words = words16(encodeWav([new Float32Array(200_000).fill(steps / 2 ** 15)], { bits: 16 }))
    const errors = Float32Array.from(words, (word) => word - steps)
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeCloseTo(0, 2)
    // Rounding adds a variance of 1/12, and the dither 2/12.
    expect(rms(errors)).toBeCloseTo(0.5, 2)
    expect(peak(errors)).toBeLessThanOrEqual(1.5)
  },
)

test('dither is white, and independent between channels', () => {
  const level = new Float32Array(100_000).fill(2 ** -15)
  const errors = Float32Array.from(words16(encodeWav([level, level], { bits: 16 })), (word) => word - 1)
  for (const lag of [1, 2, 3, 4]) {
    const covariance =
      errors.reduce((sum, error, i) => sum + error * (errors[i + lag] ?? 0), 0) / errors.length
    expect(Math.abs(covariance / rms(errors) ** 2)).toBeLessThan(0.01)
  }
})

test('silence stays silent at 16 bits, and overs do not wrap round', () => {
  expect(peak(words16(encodeWav([new Float32Array(5000)], { bits: 16 })))).toBe(0)
  expect([...words16(encodeWav([Float32Array.of(1.001, -1.001)], { bits: 16 }))]).toEqual([32767, -32768])
})

test('the bytes do not depend on the size of the blocks', () => {
  const planes = [noise(1000, 1), noise(1000, 2)]
  const encoder = new WavEncoder({ sampleRate: 48000, channels: 2, frames: 1000, bits: 16 })
  const block = (start, count) =>
    encoder.encode(
      planes.map((plane) => plane.subarray(start)),
      count,
    )
  const file = Buffer.concat([
    encoder.header(),
    block(0, 1),
    block(1, 128),
    block(129, 871),
    encoder.trailer(),
  ])
  expect(file).toEqual(encodeWav(planes, { bits: 16 }))
})

test('more or fewer frames than the header states is an error', () => {
  const encoder = new WavEncoder({ sampleRate: 48000, channels: 1, frames: 10, bits: 24 })
  expect(() => encoder.encode([noise(11)], 11)).toThrow('states 10 frames, but 11')
  expect(() => encoder.trailer()).toThrow('states 10 frames, but 0')
})

describe.skipIf(!hasFfmpeg)('ffmpeg', () => {
  test.each([
    [16, 2, 1.5 * 2 ** -15],
    [16, 6, 1.5 * 2 ** -15],
    [24, 1, 2 ** -24],
    [24, 6, 2 ** -24],
    ['32f', 2, 0],
    ['32f', 6, 0],
  ])('reads back %s bits in %i channels', (bits, channels, tolerance) => {
    const planes = Array.from({ length: channels }, (_, channel) => noise(1001, channel + 1))
    const path = scratch('out.wav')
    writeFileSync(
      path,
      encodeWav(planes, { bits, sampleRate: 88200, channelMask: channels === 6 ? 0x60f : undefined }),
    )
    expect(ffprobe(path)).toMatchObject({ sample_rate: '88200', channels })
    if (channels === 6) expect(ffprobe(path).channel_layout).toBe('5.1(side)')
    for (const [channel, plane] of decodeWithFfmpeg(path, channels).entries()) {
      expect(distance(plane, planes[channel])).toBeLessThanOrEqual(tolerance)
    }
  })

  test.each([
    ['RIFF', 715_827_876],
    ['RF64', 715_827_877],
    ['RIFF', 715_827_871, ADM],
    ['BW64', 715_827_872, ADM],
  ])('finds the length of a file at the 4 GB edge, which is %s at %i frames', (magic, frames, adm) => {
    const header = Buffer.from(
      new WavEncoder({ sampleRate: 48000, channels: 2, frames, bits: 24, adm }).header(),
    )
    const path = scratch('long.wav')
    writeFileSync(path, header)
    truncateSync(path, header.length + frames * 6)
    expect(header.toString('latin1', 0, 4)).toBe(magic)
    const riffBytes = magic === 'RIFF' ? header.readUInt32LE(4) : Number(header.readBigUInt64LE(20))
    expect(riffBytes).toBe(header.length + frames * 6 - 8)
    expect(ffprobe(path).duration_ts).toBe(frames)
  })
})
