import { appendFileSync, mkdirSync, readdirSync, truncateSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { openAudio, probeAudio } from '../../../src/cli/files/open-audio.ts'
import { WavEncoder } from '../../../src/media/wav/wav-writer.ts'
import { decodeFile } from '../../media/support/decoding.ts'
import { hasFfmpeg, scratchFolder } from '../../media/support/ffmpeg.ts'
import { expectFigures, manifestEntries } from '../../media/support/manifests.ts'
import { distance, noise, peak, readAll, rms, sine } from '../../media/support/signals.ts'
import { bytesOf, chunk, encodeWav, fmt, riff } from '../../media/support/wav-bytes.ts'
import { hasSharedData, sharedData } from '../../support/shared-data.ts'

const scratch = scratchFolder()
const options = { sampleRate: 48000, tempDir: scratch('temp') }
mkdirSync(options.tempDir)

function save(name, bytes) {
  writeFileSync(scratch(name), bytes)
  return scratch(name)
}

async function load(path, sampleRate = 48000) {
  const { source, close } = await openAudio(path, { ...options, sampleRate })
  return readAll(source).finally(close)
}

test('24-bit audio goes in and out bit for bit', async () => {
  const words = Buffer.from(noise(60_000).map((sample) => sample * 128 + 128))
  const file = riff(fmt({ bits: 24, channels: 2 }), chunk('data', words))
  expect(encodeWav(await load(save('24.wav', file)), { bits: 24 }).equals(file)).toBe(true)
})

test('another rate is resampled into a file that closing removes', async () => {
  const path = save('44.wav', encodeWav([sine(1000, 44100, 441_000)], { sampleRate: 44100, bits: '32f' }))
  expect(await probeAudio(path)).toEqual({ sampleRate: 44100, channels: 1, channelMask: 0, notes: {} })
  const { source, close } = await openAudio(path, options)
  const [samples] = await readAll(source)
  expect(distance(samples.subarray(200, -200), sine(1000, 48000, 480_000).subarray(200, -200))).toBeLessThan(
    1e-5,
  )
  expect(readdirSync(options.tempDir)).toHaveLength(1)
  await close()
  expect(readdirSync(options.tempDir)).toEqual([])
})

test('samples past 4 GB are read', async () => {
  const frames = 2 ** 30 + 100
  const header = new WavEncoder({ sampleRate: 48000, channels: 1, frames, bits: '32f' }).header()
  const path = save('long.wav', header)
  truncateSync(path, header.length + (frames - 2) * 4)
  appendFileSync(path, bytesOf(Float32Array.of(0.25, -0.5)))
  const { source, close } = await openAudio(path, options)
  const end = new Float32Array(3)
  await source.read(0, frames - 3, end).finally(close)
  expect([...end]).toEqual([0, 0.25, -0.5])
})

test.each([48000, 44100])('512 files at %i Hz can be open at once', async (sampleRate) => {
  const path = save(
    'short.wav',
    encodeWav([new Float32Array(sampleRate / 100).fill(0.5)], { sampleRate, bits: 24 }),
  )
  const opened = []
  while (opened.length < 512) opened.push(await openAudio(path, options))
  const files = await Promise.all(opened.map(({ source, close }) => readAll(source).finally(close)))
  for (const [samples] of files) expect(samples[240]).toBeCloseTo(0.5, 4)
})

test.each([
  ['There is no such file.', () => scratch('absent.wav')],
  ['a folder, not a file', () => scratch()],
  ['The file is empty.', () => save('empty.wav', '')],
  ['not in a known audio format', () => save('text.wav', 'Session notes')],
  ['The FLAC file is damaged or cut off', () => save('flac.wav', 'fLaC\0\0\0\x22')],
])('a file that cannot be used is refused with "%s"', async (reason, makePath) => {
  await expect(openAudio(makePath(), options)).rejects.toThrow(reason)
  await expect(probeAudio(makePath())).rejects.toThrow(reason)
})

test('a stretch of a file is read as a file of its own', async () => {
  const file = riff(fmt(), chunk('data', bytesOf(Int16Array.of(16384, -8192)), { size: 0xffffffff }))
  const path = save('archive', Buffer.concat([Buffer.alloc(7, 1), file, Buffer.alloc(20, 1)]))
  expect([...(await load({ path, start: 7, size: file.length }))[0]]).toEqual([0.5, -0.25])
})

describe.skipIf(!hasSharedData)('a public recording', () => {
  test.for(manifestEntries().filter(([path]) => path.startsWith('audio/')))(
    '%s matches its manifest',
    async ([path, entry], context) => {
      context.skip(entry.codec === 'aac' && !hasFfmpeg, 'AAC needs ffmpeg')
      const { planes, ...stream } = await decodeFile(sharedData(path))
      expectFigures(entry, {
        ...stream,
        frames: planes[0].length,
        peaks: planes.map(peak),
        levels: planes.map(rms),
      })
    },
  )
})
