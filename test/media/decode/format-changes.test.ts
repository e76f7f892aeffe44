import { writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { decodeWithFfmpeg } from '../../../src/cli/files/ffmpeg-decoder.ts'
import { probeAudio } from '../../../src/cli/files/open-audio.ts'
import { inspectBytes } from '../../../src/media/inspect/inspect.ts'
import { withStream } from '../../../src/media/stream/with-stream.ts'
import { decode, decodeFile, encodeAll } from '../support/decoding.ts'
import { ffmpeg, scratchFolder } from '../support/ffmpeg.ts'
import { rms, sine } from '../support/signals.ts'
import { memorySource } from '../support/wav-bytes.ts'

const scratch = scratchFolder()
const SURROUND = ['adts aac', 'ogg libvorbis', 'wav pcm_s16le', 'ac3 ac3']
const FORMATS = ['mp3 libmp3lame', 'mp2 mp2', 'flac flac', 'aiff pcm_s16be', ...SURROUND.slice(0, 3)]
const tone = (rate) => sine(500, rate, rate, 0.4 * Math.SQRT2)
const silence = new Float32Array(48_000)
const mono = encodeAll(scratch, [tone(32000)], FORMATS, 32000)
const monoAt48 = encodeAll(scratch, [tone(48000)], FORMATS)
const right = encodeAll(scratch, [silence, tone(48000)], [...FORMATS, 'ac3 ac3'])
const centre = encodeAll(
  scratch,
  [0, 0, 1, 0, 0, 0].map((on) => (on ? tone(48000) : silence)),
  SURROUND,
)

/** For each channel, the level in tenths if it holds the tone at its true pitch. */
function levelsAt({ planes, sampleRate }, seconds) {
  return planes.map((plane) => {
    const part = plane.subarray(seconds * sampleRate, (seconds + 0.2) * sampleRate)
    const crossings = part.filter((sample, i) => sample < 0 && part[i + 1] >= 0).length
    const level = Math.round(10 * rms(part))
    return level && Math.abs(crossings - 100) > 1 ? 'wrong pitch' : level
  })
}

describe.for([
  ['channels', monoAt48],
  ['channels and rate', mono],
])('a file that changes its %s', ([, narrow]) => {
  test.for(FORMATS)('as %s is stereo throughout, and loses nothing', async (format, context) => {
    const parts = [narrow(context, format), right(context, format), narrow(context, format)]
    const joined = await decode(Buffer.concat(parts))
    expect([0.4, 1.4, 2.4].flatMap((seconds) => levelsAt(joined, seconds))).toEqual([4, 4, 0, 4, 4, 4])
    // Each lossy part may keep its encoder's delay and padding.
    expect(Math.abs(joined.planes[0].length / 48000 - 3.07)).toBeLessThan(0.071)
    expect(joined.sampleRate).toBe(48000)
    expect(joined.notes.warnings?.filter((text) => !text.includes('joined')) ?? []).toEqual([])
  })
})

test.for(SURROUND)(
  'stereo that turns to 5.1 as %s keeps each sound at its speaker',
  async (format, context) => {
    let path = scratch('joined')
    writeFileSync(path, Buffer.concat([right(context, format), centre(context, format)]))
    if (format === 'ac3 ac3') {
      ffmpeg('-i', path, '-c', 'copy', scratch('joined.mka'))
      path = scratch('joined.mka')
    }
    const joined = await decodeFile(path)
    expect(levelsAt(joined, 0.4)).toEqual([0, 4, 0, 0, 0, 0])
    expect(levelsAt(joined, 1.4)).toEqual([0, 0, 4, 0, 0, 0])
    expect((await probeAudio(path, { findWidest: true })).channels).toBe(6)
  },
)

test('a reader that cannot start again gets later stereo folded into its mono', async (context) => {
  const bytes = memorySource(Buffer.concat([mono(context, 'flac flac'), right(context, 'flac flac')]))
  const samples = []
  async function use({ blocks }) {
    for await (const { planes } of blocks) samples.push(...planes[0])
  }
  await withStream(bytes, await inspectBytes(bytes), decodeWithFfmpeg, use, { canRestart: false })
  const folded = { planes: [Float32Array.from(samples)], sampleRate: 32000 }
  expect([samples.length, ...levelsAt(folded, 0.4), ...levelsAt(folded, 1.4)]).toEqual([64_000, 4, 2])
})
