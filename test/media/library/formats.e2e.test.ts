import { readFileSync, writeFileSync } from 'node:fs'
import type { Page } from 'playwright'
import { beforeAll, describe, expect, test } from 'vitest'
import { openAudio } from '../../../src/cli/files/open-audio.ts'
import { hasSharedData, sharedData } from '../../support/shared-data.ts'
import {
  decodeWithFfmpeg,
  deinterleave,
  ffmpeg,
  hasEncoder,
  hasFfmpeg,
  scratchFolder,
} from '../support/ffmpeg.ts'
import { expectFigures, manifestEntries } from '../support/manifests.ts'
import { distance, noise, readAll, rms, sine, sweep } from '../support/signals.ts'
import { encodeWav } from '../support/wav-bytes.ts'
import { useSite } from './site.ts'

const scratch = scratchFolder()
const site = useSite(scratch)
let page: Page

beforeAll(async () => {
  page = await site.openPage()
})

/** Files have no extension, so only their content can tell their format. */
function save(bytes) {
  writeFileSync(scratch('saved'), bytes)
  return scratch('saved')
}

function encode(context, planes, sampleRate, [muxer, codec, ...settings], bits = 24) {
  context.skip(!hasEncoder(codec), `ffmpeg has no ${codec}`)
  const source = save(encodeWav(planes, { sampleRate, bits }))
  ffmpeg('-i', source, '-c:a', codec, ...settings, '-f', muxer, scratch('encoded'))
  return scratch('encoded')
}

/** Imports a file as `window.audio`, at its own rate unless another is given. */
async function pick(context, path, rate) {
  await page.setInputFiles('input', path)
  const failure = await page.evaluate(async (rate) => {
    try {
      const { sampleRate } = await library.probe(picked())
      window.audio = await library.import(picked(), { sampleRate: rate ?? sampleRate })
    } catch (error) {
      return error.message
    }
  }, rate)
  context.skip(/^This browser cannot decode AAC/.test(failure), failure)
  if (failure) throw new Error(failure)
}

async function load(context, path, rate) {
  await pick(context, path, rate)
  const planes = await page.evaluate(async () => Promise.all((await samplesOf(audio)).map(toBase64)))
  return planes.map((text) => deinterleave(Buffer.from(text, 'base64'), 1)[0])
}

const warnings = () => page.evaluate(() => audio.layout.notes.warnings)

const MP3 = ['mp3', 'libmp3lame']
const VORBIS = ['ogg', 'libvorbis']
const OPUS = ['ogg', 'libopus']
const AAC = ['ipod', 'aac']
const FLAC = ['flac', 'flac']

function bestOffset(samples, original) {
  const scores = new Array(41).fill(0)
  for (let lag = -20; lag <= 20; lag++) {
    const end = Math.min(original.length, samples.length - lag)
    for (let at = Math.max(0, -lag); at < end; at++) scores[lag + 20] += original[at] * samples[at + lag]
  }
  return scores.indexOf(Math.max(...scores)) - 20
}

describe.skipIf(!hasFfmpeg)('a file made by ffmpeg', () => {
  test.for([
    ['MP3', MP3, 44100, 2, 60_001],
    ['variable-rate MP3', [...MP3, '-q:a', '2'], 48000, 1, 57_600],
    ['MPEG-2 MP3', MP3, 22050, 1, 30_011],
    ['MPEG-2.5 MP3', [...MP3, '-b:a', '32k'], 8000, 2, 10_007],
    ['Vorbis', VORBIS, 44100, 2, 160_001],
    ['one page of Vorbis', VORBIS, 48000, 1, 5003],
    ['Opus', OPUS, 48000, 2, 160_001],
    ['one page of Opus', OPUS, 48000, 1, 5003],
    ['AAC', AAC, 44100, 2, 60_001],
    ['AAC with its index first', [...AAC, '-movflags', 'faststart'], 48000, 1, 48_001],
  ])(
    "as %s has its source's length and timing, and ffmpeg's samples",
    async ([, format, rate, channels, frames], context) => {
      const original = sweep(frames)
      const path = encode(context, new Array(channels).fill(original), rate, format)
      const planes = await load(context, path)
      expect(planes.map((plane) => plane.length)).toEqual(new Array(channels).fill(frames))
      expect(bestOffset(planes[0], original)).toBe(0)
      // ffmpeg may keep the padding, or trim too much of it.
      const [expected] = decodeWithFfmpeg(path, channels)
      const common = frames - 1024
      expect(distance(planes[0].subarray(0, common), expected.subarray(0, common))).toBeLessThan(1e-3)
    },
  )

  test.for([16, 24])('as %i-bit FLAC is exact', async (bits, context) => {
    const path = encode(context, [noise(50_001, 1), noise(50_001, 2)], 96000, FLAC, bits)
    const expected = decodeWithFfmpeg(path, 2)
    expect((await load(context, path)).map((plane, channel) => distance(plane, expected[channel]))).toEqual([
      0, 0,
    ])
  })

  test.for(
    [FLAC, VORBIS, OPUS, AAC].flatMap((format) => [
      [format[1], 6, format],
      [format[1], 8, format],
    ]),
  )('by %s keeps %i channels in WAV order', async ([, channels, format], context) => {
    const tones = [200, 300, 400, 60, 500, 600, 700, 800]
      .slice(0, channels)
      .map((hz) => sine(hz, 48000, 24_000, 0.3))
    const planes = await load(context, encode(context, tones, 48000, format))
    const errors = planes.map((plane) => tones.map((tone) => rms(plane.map((sample, i) => sample - tone[i]))))
    expect(errors.map((row) => row.indexOf(Math.min(...row)))).toEqual([...tones.keys()])
  })

  test('as MP3 at another rate is resampled in time with its source', async (context) => {
    const [samples] = await load(context, encode(context, [sweep(44100)], 44100, MP3), 88200)
    expect(samples.length).toBe(88200)
    expect(
      bestOffset(
        samples.filter((_, i) => i % 2 === 0),
        sweep(44100),
      ),
    ).toBe(0)
  })

  test("as M4A with Apple's gapless tag is trimmed as the tag says", async (context) => {
    const tag = ' 00000000 00000400 00000000 000000000000BB81'
    const settings = ['-use_editlist', '0', '-metadata', `iTunSMPB=${tag}`, '-movflags', 'use_metadata_tags']
    const [samples] = await load(context, encode(context, [sweep(0xbb81)], 48000, [...AAC, ...settings]))
    expect([samples.length, bestOffset(samples, sweep(0xbb81))]).toEqual([0xbb81, 0])
  })

  test('as M4A ends where its edit ends', async (context) => {
    const file = readFileSync(encode(context, [sweep(48000)], 48000, AAC))
    const editMs = 750
    file.writeUInt32BE(editMs, file.lastIndexOf('elst') + 12)
    expect((await load(context, save(file)))[0].length).toBe(editMs * 48)
  })

  test('as two MP3s joined end to end gives both', async (context) => {
    const file = readFileSync(encode(context, [sweep(44100)], 44100, MP3))
    expect((await load(context, save(Buffer.concat([file, file]))))[0].length).toBeGreaterThanOrEqual(88200)
  })

  test('as AAC and then cut off gives what is left, with a warning', async (context) => {
    const quiet = noise(240_000).map((sample) => sample / 4)
    const file = readFileSync(encode(context, [quiet], 48000, [...AAC, '-movflags', 'faststart']))
    const [samples] = await load(context, save(file.subarray(0, file.length * 0.7)))
    expect(samples.length / 240_000).toBeCloseTo(0.7, 1)
    expect(await warnings()).toEqual([expect.stringContaining('The file is cut off')])
  })

  test('as AAC and then damaged keeps the rest in place, with a warning', async (context) => {
    const file = readFileSync(encode(context, [sweep(144_000)], 48000, [...AAC, '-movflags', 'faststart']))
    const middle = file.length >> 1
    const [samples] = await load(context, save(file.fill(0x55, middle, middle + 600)))
    expect(samples.length).toBe(144_000)
    expect(
      distance(samples.subarray(120_000, 140_000), sweep(144_000).subarray(120_000, 140_000)),
    ).toBeLessThan(0.1)
    expect(await warnings()).toEqual([expect.stringContaining('The file is damaged')])
  })

  test('as ADTS that starts mid-packet loses only that packet', async (context) => {
    const path = encode(context, [sweep(48_000)], 48000, ['adts', 'aac', '-aac_pns', '0'])
    const [samples] = await load(context, save(readFileSync(path).subarray(20)))
    expect(distance(samples.subarray(1024), decodeWithFfmpeg(path, 1)[0].subarray(2048))).toBeLessThan(1e-3)
  })

  test.for([MP3, ['adts', 'aac']])(
    'as %s that turns from mono to stereo at a higher rate has it all',
    async (format, context) => {
      const mono = readFileSync(encode(context, [sine(500, 24000, 24_000, 0.4)], 24000, format))
      const right = [new Float32Array(48_000), sine(500, 48000, 48_000, 0.4)]
      const path = save(Buffer.concat([mono, readFileSync(encode(context, right, 48000, format))]))
      const planes = await load(context, path, 48000)
      const levelsAt = (frame) =>
        planes.map((plane) => Math.round(rms(plane.subarray(frame, frame + 9600)) * 10))
      expect([...levelsAt(24_000), ...levelsAt(72_000)]).toEqual([3, 3, 0, 3])
    },
  )

  test('as AAC with a gap in its time stamps has silence there', async (context) => {
    const gap = ['-bsf:a', 'setts=ts=TS+gte(N\\,21)*48000']
    const [samples] = await load(context, encode(context, [sweep(48_000)], 48000, [...AAC, ...gap]))
    expect([samples.length, rms(samples.subarray(20 * 1024, 20 * 1024 + 48_000))]).toEqual([96_000, 0])
    expect(bestOffset(samples.subarray(72_000), sweep(48_000).subarray(24_000))).toBe(0)
  })

  // Chromium has no AC-3 decoder on Linux.
  test.runIf(process.platform === 'linux')(
    'in a codec that the browser lacks is refused by name',
    async (context) => {
      const path = encode(context, [sweep(4800)], 48000, ['mp4', 'ac3'])
      await expect(load(context, path)).rejects.toThrow('This browser cannot decode AC-3. Convert')
    },
  )

  test.for([
    ['AIFF', ['aiff', 'pcm_s24be']],
    ['Wave64', ['w64', 'pcm_s24le']],
    ['Microsoft ADPCM', ['wav', 'adpcm_ms']],
    ['MP3 in WAV', ['wav', 'libmp3lame']],
    ['ALAC in M4A', ['ipod', 'alac']],
    ['ALAC in CAF', ['caf', 'alac']],
    ['FLAC in Ogg', ['ogg', 'flac']],
    ['PCM in QuickTime', ['mov', 'pcm_s24le']],
    ['Opus in WebM', ['webm', 'libopus']],
    ['Vorbis in Matroska', ['matroska', 'libvorbis']],
  ])('as %s gives the same bits as in Node', async ([, format], context) => {
    const path = encode(context, [sweep(20_000), noise(20_000)], 48000, format)
    const { source, close } = await openAudio(path, { sampleRate: 48000, tempDir: scratch() })
    const expected = await readAll(source).finally(close)
    const planes = await load(context, path)
    expect(planes.map((plane, channel) => distance(plane, expected[channel]))).toEqual([0, 0])
  })
})

test.for([
  ['nothing', '', 'The file is empty.'],
  ['text', 'Session notes\n'.repeat(999), 'not in a known audio format. WAV, AIFF'],
  ['noise', Buffer.from(noise(50_000).buffer), 'not in a known audio format. WAV, AIFF'],
  ['a FLAC signature', `fLaC${'x'.repeat(9)}`, /^The FLAC file is .*cut off/],
  ['an Ogg signature', `OggS${'x'.repeat(99)}`, /^The Ogg file is .*cut off/],
  ['an M4A with no index', '\0\0\0\x10ftypM4A \0\0\0\0', /^The MP4 file is .*cut off/],
  ['an ID3 tag', 'ID3\x03\0\0\0\0\0\x02ab', /^The MP3 file is .*cut off/],
])('a file of only %s is refused with the reason', async ([, content, reason], context) => {
  await expect(load(context, save(content))).rejects.toThrow(reason)
})

test.for([44100, 47999, 192000])(
  'a WAV at %i Hz is resampled to the same bits as in Node',
  async (sampleRate, context) => {
    const path = save(encodeWav([noise(150_000, 1), noise(150_000, 2)], { sampleRate, bits: 24 }))
    const { source, close } = await openAudio(path, { sampleRate: 48000, tempDir: scratch() })
    const expected = await readAll(source).finally(close)
    expect(
      (await load(context, path, 48000)).map((plane, channel) => distance(plane, expected[channel])),
    ).toEqual([0, 0])
  },
)

describe.skipIf(!hasSharedData)('a public recording', () => {
  test.for(manifestEntries())('%s matches its manifest', async ([path, entry], context) => {
    await pick(context, sharedData(path))
    const { layout, peaks, levels } = await page.evaluate(async () => {
      const planes = await samplesOf(audio)
      return { layout: audio.layout, peaks: planes.map(window.peak), levels: planes.map(window.rms) }
    })
    expectFigures(entry, { ...layout, peaks, levels })
  })
})
