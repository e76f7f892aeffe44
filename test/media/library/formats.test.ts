import { readFileSync, writeFileSync } from 'node:fs'
import type { Page } from 'playwright'
import { beforeAll, describe, expect, test } from 'vitest'
import { openAudio } from '../../../src/cli/open-audio.ts'
import { hasSharedData, sharedData } from '../../support/shared-data.ts'
import {
  decodeWithFfmpeg,
  deinterleave,
  ffmpeg,
  hasEncoder,
  hasFfmpeg,
  scratchFolder,
} from '../support/ffmpeg.ts'
import { distance, noise, readAll, rms, sine, toDb } from '../support/signals.ts'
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

const MP3 = ['mp3', 'libmp3lame']
const VORBIS = ['ogg', 'libvorbis']
const OPUS = ['ogg', 'libopus']
const AAC = ['ipod', 'aac']
const FLAC = ['flac', 'flac']

/** A sweep has no period, so it matches itself at one offset only. */
function sweep(frames) {
  return new Float32Array(frames).map((_, i) => 0.5 * Math.sin(0.05 * i + (0.2 * i * i) / frames))
}

function bestOffset(samples, original) {
  const scores = Array.from({ length: 41 }, (_, i) =>
    original.reduce((sum, sample, at) => sum + sample * (samples[at + i - 20] ?? 0), 0),
  )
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

  test('as two Oggs joined end to end is refused, not cut short', async (context) => {
    const files = [1, 2].map(() => readFileSync(encode(context, [sweep(44100)], 44100, VORBIS)))
    await expect(load(context, save(Buffer.concat(files)))).rejects.toThrow('several recordings')
  })

  test.for([MP3, VORBIS, OPUS, [...AAC, '-movflags', 'faststart']].map((format) => [format[1], format]))(
    'by %s and then cut off gives what is left',
    async ([, format], context) => {
      const file = readFileSync(encode(context, [noise(240_000).map((sample) => sample / 4)], 48000, format))
      const path = save(file.subarray(0, file.length * 0.7))
      const [samples] = await load(context, path)
      expect(samples.length).toBeGreaterThan(90_000)
      expect(samples.length).toBeLessThan(180_000)
    },
  )

  test('as FLAC and then cut off gives what is left, or the reason where the decoder gives up', async (context) => {
    const path = encode(context, [noise(240_000)], 48000, FLAC)
    const [whole] = decodeWithFfmpeg(path, 1)
    const outcome = await load(context, save(readFileSync(path).subarray(0, 500_000))).catch((error) => error)
    if (outcome instanceof Error) expect(outcome.message).toContain('The FLAC file is damaged or cut off')
    else expect(distance(outcome[0].subarray(0, 150_000), whole.subarray(0, 150_000))).toBe(0)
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
    ['Apple Lossless format', ['ipod', 'alac']],
    ['AIFF format', ['aiff', 'pcm_s16be']],
    ['CAF format', ['caf', 'pcm_s16be']],
    ['raw AAC format', ['adts', 'aac']],
    ['WebM or Matroska format', ['webm', 'libopus']],
    ['no audio of a known kind', ['ogg', 'flac']],
  ])('is refused with "%s" and what is supported', async ([reason, format], context) => {
    const path = encode(context, [sweep(4800)], 48000, format)
    await expect(load(context, path)).rejects.toThrow(
      new RegExp(`${reason}. WAV, MP3, FLAC, Ogg .* are supported`),
    )
  })
})

test.for([
  ['nothing', '', 'The file is empty.'],
  ['text', 'Session notes\n'.repeat(999), 'not in a known audio format. WAV, MP3'],
  ['noise', Buffer.from(noise(50_000).buffer), 'not in a known audio format. WAV, MP3'],
  ['a FLAC signature', `fLaC${'x'.repeat(99)}`, /^The FLAC file is .*cut off/],
  ['an Ogg signature', `OggS${'x'.repeat(99)}`, /^The Ogg file is .*cut off/],
  ['an M4A with no index', '\0\0\0\x10ftypM4A \0\0\0\0', /^The M4A file is .*cut off/],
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

function manifestEntries() {
  const manifest = (folder) => JSON.parse(readFileSync(sharedData(`${folder}/manifest.json`)))
  return [
    ...manifest('audio').files.map((entry) => [`audio/${entry.file}`, entry]),
    ...manifest('stems').sets.flatMap(({ dir, files }) =>
      files.map((entry) => [`stems/${dir}/${entry.file}`, entry]),
    ),
  ].filter(([, { container }]) => ['mp3', 'flac', 'ogg', 'mov'].includes(container))
}

describe.skipIf(!hasSharedData)('a public recording', () => {
  test.for(hasSharedData ? manifestEntries() : [['each']])(
    '%s matches its manifest',
    async ([path, entry], context) => {
      await pick(context, sharedData(path))
      const { layout, peaks, levels } = await page.evaluate(async () => {
        const planes = await samplesOf(audio)
        return { layout: audio.layout, peaks: planes.map(window.peak), levels: planes.map(window.rms) }
      })
      expect(layout).toMatchObject({ sampleRate: entry.rate, channels: entry.channels, frames: entry.frames })
      const expected = [...entry.peak, ...entry.rms]
      for (const [i, value] of [...peaks, ...levels].entries()) {
        if (entry.lossy) expect(Math.abs(toDb(value / expected[i]))).toBeLessThan(0.1)
        else expect(value).toBeCloseTo(expected[i], 6)
      }
    },
  )
})
