import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { decode, decodeFile, encodeAll } from '../support/decoding.ts'
import { ffmpeg, hasEncoder, hasFfmpeg, scratchFolder } from '../support/ffmpeg.ts'
import { distance, sweep } from '../support/signals.ts'
import { encodeWav } from '../support/wav-bytes.ts'

const scratch = scratchFolder()
const RATE = 48_000
const CLICKS = [0.25, 1.25, 1.75]
const clicks = new Float32Array(2 * RATE)
for (const seconds of CLICKS) clicks[seconds * RATE] = 0.9

/** The times of the clicks, in milliseconds. */
function clicksIn({ planes: [samples] }) {
  const isPeak = (at) =>
    samples[at] > 0.2 && samples[at] === Math.max(...samples.subarray(at - 200, at + 200))
  return [...samples.keys()].filter(isPeak).map((frame) => (frame * 1000) / RATE)
}

function expectMoved(moved, plain, expectedMs, format) {
  const [after, before] = [clicksIn(moved), clicksIn(plain)]
  expect([after.length, before.length]).toEqual([3, 3])
  const errors = after.map((ms, index) => Math.abs(ms - before[index] - expectedMs[index]))
  expect(Math.max(...errors)).toBeLessThan(/matroska|webm/.test(format) ? 1.5 : 0.001)
}

/** The option that makes each packet later by `seconds`, an expression in its time `T` and its number `N`. */
function delayed(format, seconds) {
  // Some versions of ffmpeg give the filter the wrong time base for Matroska.
  const tick = /matroska|webm/.test(format) ? '0.001' : 'TB'
  const expression = seconds.replaceAll('T', `max(0,TS)*${tick}`).replaceAll(',', '\\,')
  return `${format} -bsf:a setts=ts=TS+(${expression})/${tick}`
}

const FORMATS = [
  'mp4 aac',
  'mp4 aac -movflags frag_keyframe+empty_moov -frag_duration 300000',
  'mp4 libopus',
  'mp4 libmp3lame',
  'mp4 ac3',
  'mov alac',
  'matroska aac',
  'matroska eac3',
  'matroska flac',
  'matroska pcm_s16le',
  'matroska mp2',
  'webm libopus',
  'webm libvorbis',
]

describe('time stamps', () => {
  const [LONG, MANY] = ['gte(T,0.7)', '0.02*(gte(T,0.4)+gte(T,0.5)+gte(T,0.6)+gte(T,0.9)+gte(T,1.5))']
  const [JITTER, DRIFT] = ['0.008*mod(N,3)*mod(N,2)', 'T*0.1']
  const steady = ['mp4 aac', 'webm libopus']
  const fileOf = encodeAll(
    scratch,
    [clicks],
    [
      ...FORMATS.flatMap((format) => [format, delayed(format, LONG), delayed(format, MANY)]),
      ...steady.flatMap((format) => [delayed(format, JITTER), delayed(format, DRIFT)]),
    ],
  )
  const read = (context, ...formats) => Promise.all(formats.map((format) => decode(fileOf(context, format))))

  test.for(FORMATS)('of %s with one long gap or many short ones are followed', async (format, context) => {
    const [plain, long, many] = await read(context, format, delayed(format, LONG), delayed(format, MANY))
    expectMoved(long, plain, [0, 1000, 1000], format)
    expectMoved(many, plain, [0, 80, 100], format)
    expect(plain.notes).toEqual({})
    expect(long.notes.warnings).toEqual([
      expect.stringMatching(/gaps, first at about 0\.7\d s and 1.00 s in all/),
    ])
    expect(many.notes.warnings).toEqual([expect.stringContaining('0.10 s in all')])
  })

  test.for(steady)('of %s that jitter or drift put no silence in the audio', async (format, context) => {
    const [plain, jitter, drift] = await read(
      context,
      format,
      delayed(format, JITTER),
      delayed(format, DRIFT),
    )
    expect([clicksIn(jitter), clicksIn(drift)]).toEqual([clicksIn(plain), clicksIn(plain)])
    expect(jitter.notes).toEqual({})
    expect(drift.notes.warnings).toEqual([expect.stringContaining('away from its time stamps')])
  })
})

describe('an Ogg file', () => {
  const formats = ['libopus', 'libvorbis', 'flac'].map((codec) => `ogg ${codec} -page_duration 100000`)
  const withGap = (format) => delayed(format, 'gte(T,0.7)')
  const TWO_TRACKS = 'ogg flac -map 0 -map 0'
  const fileOf = encodeAll(scratch, [clicks], [...formats, ...formats.map(withGap), TWO_TRACKS])

  test.for(formats)('as %s with a gap in its positions has silence there', async (format, context) => {
    const moved = await decode(fileOf(context, withGap(format)))
    expectMoved(moved, await decode(fileOf(context, format)), [0, 1000, 1000], format)
    expect(moved.notes.warnings).toEqual([expect.stringContaining('1.00 s in all')])
  })

  test('with two tracks says that one is left out', async (context) => {
    const { notes } = await decode(fileOf(context, TWO_TRACKS))
    expect(notes.warnings).toEqual([expect.stringContaining('first of its 2 audio tracks')])
  })
})

describe.skipIf(!hasFfmpeg)('sound that starts after the picture', () => {
  function video(context, format, ...options) {
    const [muxer, codec] = format.split(' ')
    context.skip(!hasEncoder(codec), `ffmpeg has no ${codec}`)
    writeFileSync(scratch('clicks.wav'), encodeWav([clicks], { bits: 16 }))
    const inputs = [
      '-f',
      'lavfi',
      '-i',
      'color=s=32x32:d=4:r=5',
      '-itsoffset',
      '1.5',
      '-i',
      scratch('clicks.wav'),
    ]
    ffmpeg(...inputs, '-c:v', 'mpeg4', '-c:a', codec, ...options, '-f', muxer, scratch('video'))
    return decodeFile(scratch('video'))
  }
  const expectAt = (decoded, leadSeconds) =>
    expect(
      clicksIn(decoded).map((ms, index) => Math.abs(ms - 1000 * (leadSeconds + CLICKS[index])) < 1.5),
    ).toEqual([true, true, true])

  test.for(['mp4 aac', 'mp4 libmp3lame', 'mov pcm_s16le', 'mov alac', 'matroska aac', 'matroska flac'])(
    'in %s is where the picture has it',
    async (format, context) => expectAt(await video(context, format), 1.5),
  )

  test('counts from the picture when that starts late too', async (context) => {
    expectAt(await video(context, 'matroska flac', '-output_ts_offset', '100'), 1.5)
  })

  test('starts at once when there is no picture', async (context) => {
    expectAt(await video(context, 'matroska flac', '-vn'), 0)
  })
})

describe.skipIf(!hasFfmpeg)('an edit list', () => {
  const source = sweep(RATE).map((sample) => Math.round(sample * 32768) / 32768)

  /** Each edit is a length in milliseconds and a first frame, which is −1 for a pause. */
  function edited(edits) {
    writeFileSync(scratch('sweep.wav'), encodeWav([source], { bits: 24 }))
    ffmpeg('-i', scratch('sweep.wav'), '-c:a', 'alac', scratch('edited.mov'))
    const file = readFileSync(scratch('edited.mov'))
    const list = Buffer.alloc(4 + 12 * edits.length)
    const words = [edits.length, ...edits.flatMap((edit) => [...edit, 0x10000])]
    for (const [index, word] of words.entries()) list.writeInt32BE(word, 4 * index)
    for (const type of ['moov', 'trak', 'edts', 'elst']) {
      const at = file.lastIndexOf(type) - 4
      file.writeUInt32BE(file.readUInt32BE(at) + 12 * (edits.length - 1), at)
    }
    const at = file.lastIndexOf('elst') + 8
    return decode(Buffer.concat([file.subarray(0, at), list, file.subarray(at + 16)]))
  }

  test('with a pause and a cut is followed', async () => {
    const { planes, notes } = await edited([
      [200, 4800],
      [500, -1],
      [100, 14_400],
      [250, 24_000],
    ])
    const parts = [source.slice(4800, 14_400), new Float32Array(24_000), source.slice(14_400, 19_200)]
    const expected = Float32Array.from([...parts, source.slice(24_000, 36_000)].flatMap((part) => [...part]))
    expect([distance(planes[0], expected), notes]).toEqual([0, {}])
  })

  test('that repeats audio is reported', async () => {
    const { planes, notes } = await edited([
      [500, 0],
      [500, 0],
    ])
    expect([distance(planes[0], source), notes.warnings]).toEqual([0, [expect.stringContaining('edit list')]])
  })
})

describe.skipIf(!hasFfmpeg)('audio after another kind of track', () => {
  function withTracks(name, ...options) {
    writeFileSync(scratch('words.srt'), '1\n00:00:00,000 --> 00:00:01,000\nWords\n')
    writeFileSync(scratch('sweep.wav'), encodeWav([sweep(10_007)], { bits: 16 }))
    ffmpeg('-i', scratch('words.srt'), '-i', scratch('sweep.wav'), ...options, '-c:a', 'alac', scratch(name))
    return readFileSync(scratch(name))
  }

  test.for([
    ['a.mp4', 'mov_text'],
    ['a.mkv', 'srt'],
  ])('in %s is read by its own description', async ([name, subtitles]) => {
    const { planes } = await decode(withTracks(name, '-map', '0', '-map', '1', '-c:s', subtitles))
    expect(distance(planes[0], sweep(10_007))).toBeLessThan(1e-4)
  })

  test('is read, and a disabled track before it is reported', async () => {
    const file = withTracks('b.mkv', '-map', '1', '-map', '1')
    // The first track's FlagLacing, which is 0, becomes its FlagEnabled.
    file[file.indexOf(Buffer.of(0x9c, 0x81, 0))] = 0xb9
    const { planes, notes } = await decode(file)
    expect([planes.length, notes.warnings]).toEqual([1, [expect.stringContaining('disabled')]])
  })
})
