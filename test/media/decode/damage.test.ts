import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { openDecoder } from '../../../src/media/decode/codecs/open-decoder.ts'
import { inspectBytes } from '../../../src/media/inspect/inspect.ts'
import { withStream } from '../../../src/media/stream/with-stream.ts'
import { resealFlac, resealOgg } from '../support/checksums.ts'
import { decode, decodeSource, encodeAll } from '../support/decoding.ts'
import { scratchFolder } from '../support/ffmpeg.ts'
import { distance, noise, sweep } from '../support/signals.ts'
import { memorySource } from '../support/wav-bytes.ts'

const scratch = scratchFolder()
const hiss = (frames) => noise(frames).map((sample) => sample / 50)
const music = (frames, floor = hiss(frames)) => sweep(frames).map((sample, i) => sample + floor[i])

describe('two seconds of audio', () => {
  const FRAMES = 96_000
  const [MP3, VBR, UNTAGGED] = ['', ' -q:a 2', ' -write_xing 0'].map((options) => `mp3 libmp3lame${options}`)
  const [VORBIS, OPUS] = ['libvorbis', 'libopus'].map((codec) => `ogg ${codec} -page_duration 100000`)
  const [ALAC, AAC] = ['alac', 'aac'].map((codec) => `ipod ${codec} -movflags faststart`)
  const [FLAC, WEBM] = ['flac flac', 'webm libopus']
  const formats = [
    MP3,
    VBR,
    UNTAGGED,
    VORBIS,
    OPUS,
    FLAC,
    ALAC,
    AAC,
    WEBM,
    'adts aac',
    'w64 pcm_s16le',
    'wav adpcm_ms',
    'wav libmp3lame',
    'wav pcm_s16le',
    'wav adpcm_ima_wav',
    'aiff pcm_s24be',
    'caf pcm_s16le',
  ]
  const fileOf = encodeAll(scratch, [music(FRAMES)], formats)
  const zeroed = (file) => Buffer.from(file).fill(0, file.length >> 1, (file.length >> 1) + 900)
  const shortened = (file) =>
    Buffer.concat([file.subarray(0, file.length >> 1), file.subarray((file.length >> 1) + 900)])

  test.for(formats)('as %s and cut off gives what it has, with a warning', async (format, context) => {
    const file = fileOf(context, format)
    const [whole, cut] = await Promise.all([decode(file), decode(file.subarray(0, file.length * 0.7))])
    const [samples] = cut.planes
    expect(samples.length / FRAMES).toBeGreaterThan(0.55)
    expect(distance(samples, whole.planes[0].subarray(0, samples.length))).toBe(0)
    expect(whole.notes.warnings).toBeUndefined()
    expect(cut.notes.warnings).toEqual([
      expect.stringContaining(`cut off: it ends after ${(samples.length / 48000).toFixed(2)} s`),
    ])
  })

  test.for([
    ...[MP3, VBR, UNTAGGED, VORBIS, OPUS, FLAC, ALAC, AAC].map((format) => [format, 'zeroed', zeroed]),
    ...[MP3, VBR, VORBIS, OPUS, FLAC].map((format) => [format, 'removed', shortened]),
  ])('as %s with bytes %s keeps the rest in place, with a warning', async ([format, , harm], context) => {
    const file = fileOf(context, format)
    const [whole, harmed] = await Promise.all([decode(file), decode(harm(file))])
    // One frame out of place would be off by 0.2. AAC's noise fill differs once a packet is lost.
    expect(distance(harmed.planes[0].subarray(80_000), whole.planes[0].subarray(80_000))).toBeLessThan(0.08)
    expect(harmed.notes.warnings).toEqual([
      expect.stringMatching(/damaged, first at about .* keeps its place/),
    ])
  })

  test('as an MP3 of no stated length with bytes removed warns that the rest may be out of place', async (context) => {
    const { notes } = await decode(shortened(fileOf(context, UNTAGGED)))
    expect(notes.warnings).toEqual([expect.stringContaining('may be out of place')])
  })

  test('as WebM with its last cluster broken is not shortened without a warning', async (context) => {
    const { notes } = await decode(zeroed(fileOf(context, WEBM)))
    expect(notes.warnings).toEqual([expect.stringContaining('damaged')])
  })

  test.for([MP3, FLAC])('as %s with a tag at the end has no warning', async (format, context) => {
    const { planes, notes } = await decode(
      Buffer.concat([fileOf(context, format), Buffer.from('TAG'.padEnd(128))]),
    )
    expect([planes[0].length, notes]).toEqual([FRAMES, {}])
  })

  test('as FLAC with a wrong predictor and a right checksum has that frame reported as damaged', async (context) => {
    const file = fileOf(context, FLAC)
    const start = file.indexOf(Buffer.of(0xff, 0xf8))
    // RFC 9639, 9.2: a first-order predictor that doubles a first sample of 1, with every residual 0.
    const subframe = ['0 100000 0', '1'.padStart(24, '0'), '0010 00000 010', '00 0000 1111 00000']
    const bits = BigInt(`0b${subframe.join('').replaceAll(' ', '').padEnd(64, '0')}`)
    const frame = Buffer.concat([file.subarray(start, start + 6), Buffer.alloc(10)])
    frame.writeBigUInt64BE(bits, 6)
    const harmed = Buffer.concat([file.subarray(0, start), resealFlac(frame), file.subarray(start + 6)])
    const { planes, notes } = await decode(harmed)
    expect(planes[0].every(Number.isFinite)).toBe(true)
    expect(notes.warnings).toEqual([expect.stringContaining('damaged, first at about 0.00 s')])
  })

  const TOO_LONG = 25 * 3600 * 48000
  test.for([
    [FLAC, 'longer than 24 hours', (file) => file.writeUIntBE(0x70 * 2 ** 32 + TOO_LONG, 21, 5)],
    [MP3, 'longer than 24 hours', (file) => file.writeUInt32BE(TOO_LONG / 1152, file.indexOf('Info') + 8)],
    [OPUS, 'longer than 24 hours', (file) => file.writeUIntLE(TOO_LONG, file.lastIndexOf('OggS') + 6, 6)],
    [ALAC, 'longer than 24 hours', (file) => file.writeUInt32BE(1, file.indexOf('mdhd') + 16)],
    [OPUS, '65 channels', (file) => file.writeUInt8(65, file.indexOf('OpusHead') + 9)],
    [ALAC, '65 channels', (file) => file.writeUInt8(65, file.indexOf('$alac') + 18)],
    ['aiff pcm_s24be', '65 channels', (file) => file.writeUInt16BE(65, file.indexOf('COMM') + 8)],
    ['caf pcm_s16le', '65 channels', (file) => file.writeUInt32BE(65, file.indexOf('desc') + 36)],
    ['caf pcm_s16le', 'rate is not a number', (file) => file.writeDoubleBE(NaN, file.indexOf('desc') + 12)],
    ['caf pcm_s16le', 'holds "QDM2" audio', (file) => file.write('QDM2', file.indexOf('lpcm'))],
  ])('as %s is refused from its header with "%s"', async ([format, reason, edit], context) => {
    const file = fileOf(context, format)
    edit(file)
    const bytes = memorySource(resealOgg(file))
    const opened = inspectBytes(bytes).then((reading) =>
      withStream(bytes, reading, undefined, async () => {}),
    )
    await expect(opened).rejects.toThrow(reason)
  })
})

describe('a file with random damage to its headers', () => {
  const formats = [
    'wav pcm_s16le -write_bext 1',
    'wav adpcm_ima_wav',
    'wav adpcm_ms',
    'wav libmp3lame',
    'w64 pcm_s16le',
    'aiff pcm_s16be',
    'aiff adpcm_ima_qt',
    'caf pcm_s16le',
    'caf alac',
    'flac flac -metadata_header_padding 0',
    'mp3 libmp3lame',
    'ogg libopus',
    'ogg libvorbis',
    'ipod alac -movflags faststart',
    'matroska flac',
  ]
  const fileOf = encodeAll(scratch, [music(2000), hiss(2000)], formats)
  const byte = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255))
  const place = fc.oneof(fc.nat(100), fc.nat(900), fc.integer({ min: -60, max: -1 }))
  const edits = fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 6 })
  const lostBytes = fc.oneof({ arbitrary: fc.constant(0), weight: 4 }, { arbitrary: fc.nat(4000), weight: 1 })

  test.for(formats)(
    'as %s gives a bounded amount of finite audio, or a plain error',
    async (format, context) => {
      const good = fileOf(context, format)
      const property = fc.asyncProperty(edits, lostBytes, async (changes, lost) => {
        const file = Buffer.from(good.subarray(0, Math.max(1, good.length - lost)))
        for (const [at, value] of changes) file[at < 0 ? file.length + at : at] = value
        const bytes = memorySource(resealOgg(file))
        const result = await decodeSource(bytes).catch((error) => error)
        if (result instanceof Error) expect(result.message).toMatch(/^The (\w+ )?(file|sample rate)\b/)
        else {
          expect(result.planes[0].length).toBeLessThan(20 * good.length + 100_000)
          expect(result.planes.every((plane) => plane.every(Number.isFinite))).toBe(true)
        }
        expect(Math.max(...bytes.reads)).toBeLessThanOrEqual(good.length)
      })
      await fc.assert(property, { seed: 1, numRuns: 50 })
    },
  )
})

test('Opus that switches to long speech packets is decoded to its end', async () => {
  const decoder = await openDecoder({ codec: 'opus', sampleRate: 48000, channels: 2 })
  // RFC 6716, 3.1: a 20 ms CELT packet and then a 60 ms SILK one, in stereo. Any bytes are a valid body.
  const packets = [0xfc, 0x5c].map((toc) => Uint8Array.from([toc, ...noise(230).map((x) => 128 + 127 * x)]))
  expect(packets.map((packet) => decoder.decode(packet).planes[0].length)).toEqual([960, 2880])
  expect(decoder.free).not.toThrow()
})
