import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { PcmSource } from '../../../src/media/pcm-source.ts'
import { readWavLayout } from '../../../src/media/wav/wav-reader.ts'
import { decodeSource } from '../support/decoding.ts'
import { decodeWithFfmpeg, ffmpeg, hasFfmpeg, scratchFolder } from '../support/ffmpeg.ts'
import { distance, peak, readAll } from '../support/signals.ts'
import { bytesOf, chunk, fmt, memorySource, riff, uint } from '../support/wav-bytes.ts'

const scratch = scratchFolder()
const WORDS = bytesOf(Int16Array.of(0, 16384, -32768, 32767))
const SAMPLES = [0, 0.5, -1, 32767 / 32768]
const ODD = Buffer.from('odd')

async function decode(file) {
  const bytes = memorySource(file)
  return readAll(new PcmSource(bytes, await readWavLayout(bytes)))
}

const decodeMono = async (file) => [...(await decode(file))[0]]

describe.skipIf(!hasFfmpeg)('against ffmpeg', () => {
  const source = ['-f', 'lavfi', '-i', 'aevalsrc=2*random(0)-1|sin(999*t)|-t:d=0.7']

  test.each(['u8', 's16le', 's24le', 's32le', 'f32le', 'f64le', 'alaw', 'mulaw'])(
    '%s gives the same samples, in RIFF and in RF64',
    async (codec) => {
      for (const rf64 of ['never', 'always']) {
        const path = scratch(`${codec}.wav`)
        ffmpeg(...source, '-c:a', `pcm_${codec}`, '-rf64', rf64, path)
        const expected = decodeWithFfmpeg(path, 3)
        const planes = await decode(readFileSync(path))
        expect(planes.map((plane, channel) => distance(plane, expected[channel]))).toEqual([0, 0, 0])
      }
    },
  )

  test('a 5.1 file keeps its channel mask', async () => {
    const file = ffmpeg('-f', 'lavfi', '-i', 'anullsrc=cl=5.1(side):d=0.1', '-f', 'wav', '-')
    expect(await readWavLayout(memorySource(file))).toMatchObject({ channels: 6, channelMask: 0x60f })
  })
})

test.each([
  ['tags after the audio', riff(fmt(), chunk('data', WORDS), chunk('LIST', Buffer.alloc(40, 65)))],
  [
    'an ID3 tag in front',
    Buffer.concat([Buffer.from('ID3\x03\0\0\0\0\0\x02ab'), riff(fmt(), chunk('data', WORDS))]),
  ],
  ['the format after the audio', riff(chunk('data', WORDS), fmt())],
  ['an odd chunk', riff(chunk('iXML', ODD), fmt(), chunk('data', WORDS))],
  ['an odd chunk with no pad byte', riff(chunk('iXML', ODD, { pad: [] }), fmt(), chunk('data', WORDS))],
  ['an odd chunk padded with a space', riff(fmt(), chunk('iXML', ODD, { pad: [32] }), chunk('data', WORDS))],
  ['a size of zero', riff(fmt(), chunk('data', WORDS, { size: 0 }))],
  ['a size of all ones', riff(fmt(), chunk('data', WORDS, { size: 0xffffffff }))],
  ['a wrong frame size', riff(fmt({ align: 0 }), chunk('data', WORDS))],
  ['its end cut off inside a frame', riff(fmt(), chunk('data', WORDS, { size: 4000 }), Buffer.of(1))],
])('a file with %s gives exactly its samples', async (_, file) => {
  expect(await decodeMono(file)).toEqual(SAMPLES)
})

test('24 bits in 32-bit words read at the right level', async () => {
  const words = bytesOf(Int32Array.of(2 ** 30, -256))
  expect(await decodeMono(riff(fmt({ bits: 24, align: 4 }), chunk('data', words)))).toEqual([
    0.5,
    -(2 ** -23),
  ])
})

test.each([Float32Array, Float64Array])(
  'NaN and infinity read as 0 and huge values are bounded (%#)',
  async (Floats) => {
    const words = bytesOf(Floats.of(Number.NaN, Infinity, -Infinity, 3e38, -3e38, 1.5))
    const file = riff(fmt({ tag: 3, bits: Floats.BYTES_PER_ELEMENT * 8 }), chunk('data', words))
    expect(await decodeMono(file)).toEqual([0, 0, 0, 1e6, -1e6, 1.5])
  },
)

test('a file past 4 GB has its full length, from ds64 or from a size that wrapped round', async () => {
  const dataBytes = 2 ** 32 + 1000
  const ds64 = chunk('ds64', Buffer.concat([uint(0, 8), uint(dataBytes, 8), Buffer.alloc(12)]))
  const data = (size) => chunk('data', Buffer.alloc(0), { size })
  for (const head of [riff(ds64, fmt(), data(0xffffffff)), riff(fmt(), data(1000))]) {
    const tagBytes = 500
    const { frames } = await readWavLayout(memorySource(head, head.length + dataBytes + tagBytes))
    expect(frames).toBe(dataBytes / 2)
  }
})

test.each([
  ['holds no audio', riff(fmt(), chunk('data', Buffer.alloc(0)), chunk('LIST', WORDS))],
  ['its audio is missing', riff(fmt())],
  ['format description is missing', riff(chunk('data', WORDS))],
  ['format description is incomplete', riff(fmt()).subarray(0, 30)],
  ['0 channels', riff(fmt({ channels: 0 }), chunk('data', WORDS))],
  ['65 channels', riff(fmt({ channels: 65 }), chunk('data', WORDS))],
  ['sample rate is 0 Hz', riff(fmt({ rate: 0 }), chunk('data', WORDS))],
  ['holds "48-bit" audio', riff(fmt({ bits: 48 }), chunk('data', WORDS))],
  ['holds "G.726" audio', riff(fmt({ tag: 0x45 }), chunk('data', WORDS))],
])('an unreadable file is refused with "%s"', async (reason, file) => {
  await expect(decode(file)).rejects.toThrow(reason)
})

test('more than 24 hours is refused', async () => {
  const head = riff(fmt({ rate: 8000 }), chunk('data', WORDS, { size: 0xffffffff }))
  await expect(readWavLayout(memorySource(head, 25 * 3600 * 16000))).rejects.toThrow('longer than 24 hours')
})

test('a damaged header gives finite samples or a plain error, and never a large read', async () => {
  const good = riff(
    chunk('ds64', Buffer.alloc(28, 1)),
    fmt({ tag: 3, bits: 32 }),
    chunk('data', Buffer.alloc(64, 127)),
  )
  const damage = fc.array(fc.tuple(fc.nat(80), fc.oneof(fc.constantFrom(0, 255), fc.nat(255))), {
    maxLength: 6,
  })
  const property = fc.asyncProperty(damage, fc.nat(good.length), async (edits, lostBytes) => {
    const file = Buffer.from(good.subarray(0, good.length - lostBytes))
    for (const [at, byte] of edits) file[at] = byte
    const bytes = memorySource(file)
    const result = await readWavLayout(bytes)
      .then((layout) => (layout.codec ? decodeSource(bytes).then(({ planes }) => planes) : layout))
      .catch((error) => error)
    if (result instanceof Error) expect(result.message).toMatch(/^The (WAV )?file/)
    else
      expect(
        Math.max(...(result.encoding ? await readAll(new PcmSource(bytes, result)) : result).map(peak)),
      ).toBeLessThanOrEqual(1e6)
    expect(Math.max(...bytes.reads)).toBeLessThanOrEqual(good.length)
  })
  await fc.assert(property, { seed: 1, numRuns: 2000 })
})
