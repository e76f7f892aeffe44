import { writeFileSync } from 'node:fs'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { probeAudio } from '../../../src/cli/files/open-audio.ts'
import { decodeWithWebCodecs } from '../../../src/media/decode/codecs/web-codecs.ts'
import { decode, decodeFile, decodeSource, encodeAll } from '../support/decoding.ts'
import { decodeWithFfmpeg, deinterleave, ffmpeg, hasFfmpeg, scratchFolder } from '../support/ffmpeg.ts'
import { distance, noise, rms, sine, sweep } from '../support/signals.ts'
import { encodeWav, memorySource } from '../support/wav-bytes.ts'

const scratch = scratchFolder()
const distances = (planes, expected) => planes.map((plane, channel) => distance(plane, expected[channel]))

function save(bytes) {
  writeFileSync(scratch('saved'), bytes)
  return scratch('saved')
}

afterEach(() => vi.unstubAllEnvs())

describe('lossless audio', () => {
  // Noise, silence, a tone and the two extremes, in 16-bit steps, so that every coding tool is used.
  const part = (seed) => [...noise(5000, seed), ...new Float32Array(5000), ...sweep(9001), -1, 1]
  const source = [1, 2].map((seed) =>
    Float32Array.from(part(seed), (x) => Math.min(32767, Math.round(x * 32768)) / 32768),
  )
  const formats = [
    ...['s16be', 's24be', 's32be', 'f32be', 'f64be', 's16le'].map((type) => `aiff pcm_${type}`),
    'aiff pcm_s16be -write_id3v2 1 -metadata title=After',
    ...['s16be', 's24le', 'f32le', 'f64be'].map((type) => `caf pcm_${type}`),
    ...['caf', 'ipod', 'mov', 'matroska'].map((muxer) => `${muxer} alac`),
    'ipod alac -sample_fmt s16p',
    'ipod alac -compression_level 0',
    ...['flac', 'ogg', 'mp4', 'matroska'].map((muxer) => `${muxer} flac`),
    'flac flac -sample_fmt s16 -compression_level 12',
    'flac flac -lpc_type fixed -frame_size 1000',
    ...['left_side', 'right_side', 'mid_side'].map((mode) => `flac flac -sample_fmt s16 -ch_mode ${mode}`),
    'mov pcm_s24be',
    'w64 pcm_f32le',
    'matroska pcm_s16le',
  ]
  const fileOf = encodeAll(scratch, source, formats, 96000)

  test.for(formats)('as %s equals its WAV twin', async (format, context) => {
    const { planes, sampleRate, notes } = await decode(fileOf(context, format))
    expect([sampleRate, notes, distances(planes, source)]).toEqual([96000, {}, [0, 0]])
  })
})

describe('narrow and ADPCM audio', () => {
  const formats = [
    'wav adpcm_ima_wav',
    'wav adpcm_ms',
    'w64 adpcm_ms',
    'w64 pcm_s24le',
    'aiff adpcm_ima_qt',
    'aiff pcm_s8',
    'caf pcm_alaw',
  ]
  const fileOf = encodeAll(scratch, [sweep(9000), noise(9000)], formats, 8000)

  test.for(formats)("as %s gives ffmpeg's samples", async (format, context) => {
    const file = fileOf(context, format)
    expect(distances((await decode(file)).planes, decodeWithFfmpeg(save(file), 2))).toEqual([0, 0])
  })
})

describe('mono speech codecs in WAV', () => {
  const formats = ['wav adpcm_ms', 'wav libgsm_ms']
  const signal = Float32Array.of(...sweep(9000), ...noise(3000), ...noise(3000).map((sample) => sample / 300))
  const fileOf = encodeAll(scratch, [signal], formats, 8000)

  test.for(formats)('as %s give the samples of their reference decoder', async (format, context) => {
    const file = fileOf(context, format)
    const expected = ffmpeg('-c:a', format.split(' ')[1], '-i', save(file), '-f', 'f32le', '-')
    expect(distances((await decode(file)).planes, deinterleave(expected, 1))).toEqual([0])
  })
})

describe('a stream of packets', () => {
  const [MP3, MP2, ADTS] = ['mp3 libmp3lame -write_xing 0', 'mp2 mp2', 'adts aac -aac_pns 0']
  const wrapped = [
    ['wav libmp3lame', MP3],
    ['w64 libmp3lame', MP3],
    ['wav mp2', MP2],
  ]
  const fileOf = encodeAll(scratch, [sweep(48_000)], [MP3, MP2, ADTS, ...wrapped.map(([format]) => format)])

  test.for(wrapped)("as %s has ffmpeg's samples of the bare stream", async ([format, bare], context) => {
    const { planes, notes } = await decode(fileOf(context, format))
    expect(distances(planes, decodeWithFfmpeg(save(fileOf(context, bare)), 1))[0]).toBeLessThan(1e-4)
    expect(notes).toEqual({})
  })

  test.for([
    ['nothing', ''],
    ['a tag', 'ID3\x03\0\0\0\0\0\x02ab'],
    ["an MP3's sync word", '\xff\xfb'],
  ])('as ADTS that starts mid-packet after %s loses only that packet', async ([, prefix], context) => {
    const file = fileOf(context, ADTS)
    const { planes, notes } = await decode(Buffer.concat([Buffer.from(prefix, 'latin1'), file.subarray(20)]))
    const [whole] = decodeWithFfmpeg(save(file), 1)
    // Packets overlap, so the first that is left lacks half of its sound.
    expect(distance(planes[0].subarray(1024), whole.subarray(2048))).toBeLessThan(1e-6)
    expect(notes).toEqual({})
  })

  test('as ADTS goes on after a tag, and after junk with a warning', async (context) => {
    const file = fileOf(context, ADTS)
    const frames = 2 * decodeWithFfmpeg(save(file), 1)[0].length
    const around = (text) => decode(Buffer.concat([file, Buffer.from(text), file]))
    const [tagged, damaged] = [await around('TAG'.padEnd(128)), await around('junk'.repeat(5000))]
    expect([tagged.planes[0].length, damaged.planes[0].length, tagged.notes]).toEqual([frames, frames, {}])
    expect(damaged.notes.warnings).toEqual([expect.stringMatching(/about 1.02 s.*out of place/)])
  })
})

describe('a click', () => {
  const [frames, clickFrame] = [30_011, 12_345]
  const click = new Float32Array(frames).fill(0.9, clickFrame, clickFrame + 1)
  const formats = [
    'mp3 libmp3lame',
    'ipod aac',
    'ogg libopus',
    'ogg libopus -b:a 256k -vbr off -frame_duration 120',
    'ogg libvorbis',
    'webm libopus',
    'mp4 libopus',
    'mp4 libmp3lame',
  ]
  const fileOf = encodeAll(scratch, [click], formats)

  test.for(formats)('as %s is on the same frame of a file of the same length', async (format, context) => {
    const { planes, notes } = await decode(fileOf(context, format))
    const loudest = planes[0].indexOf(planes[0].reduce((a, b) => Math.max(a, b)))
    expect([planes[0].length, loudest, notes]).toEqual([frames, clickFrame, {}])
  })

  test('as two Oggs joined end to end is heard twice, a length apart', async (context) => {
    const { planes } = await decode(
      Buffer.concat([fileOf(context, 'ogg libopus'), fileOf(context, 'ogg libvorbis')]),
    )
    expect(planes[0].length).toBe(2 * frames)
    expect(Math.min(planes[0][clickFrame], planes[0][frames + clickFrame])).toBeGreaterThan(0.3)
  })

  test('as AAC asks for ffmpeg where there is none, and for another browser where that has no decoder', async (context) => {
    const file = fileOf(context, 'ipod aac')
    vi.stubEnv('PATH', scratch())
    await expect(decode(file)).rejects.toThrow('Reading AAC needs ffmpeg, and there is none on PATH.')
    await expect(decodeSource(memorySource(file), decodeWithWebCodecs)).rejects.toThrow(
      'This browser cannot decode AAC.',
    )
  })
})

describe('5.1 with a tone for each speaker', () => {
  const tones = [200, 300, 400, 60, 500, 600].map((hz) => sine(hz, 48000, 12_000, 0.3))
  const formats = [
    'wav pcm_s24le',
    'aiff pcm_s24be',
    'caf pcm_s16le',
    'caf alac',
    'flac flac',
    'ogg libvorbis',
    'ogg libopus',
    'webm libopus',
    'ipod aac',
    'ipod alac',
    'mov pcm_s24le',
  ].map((format) => `${format} -af channelmap=channel_layout=5.1`)
  const fileOf = encodeAll(scratch, tones, formats)

  async function expectTones(file, order) {
    const { planes, channelMask } = await decode(file)
    const errors = planes.map((plane) => tones.map((tone) => rms(tone.map((sample, i) => sample - plane[i]))))
    expect([channelMask, errors.map((row) => row.indexOf(Math.min(...row)))]).toEqual([0x3f, order])
  }

  test.for(formats)("as %s comes in WAV's order", (format, context) =>
    expectTones(fileOf(context, format), [0, 1, 2, 3, 4, 5]),
  )

  test("as an AIFF in film order, L C R Ls Rs LFE, is put in WAV's", async (context) => {
    const file = fileOf(context, formats[1])
    const MPEG_5_1_C = 123
    file.writeUInt16BE(MPEG_5_1_C, file.indexOf('CHAN') + 8)
    await expectTones(file, [0, 2, 1, 5, 3, 4])
  })
})

describe.skipIf(!hasFfmpeg)('a video', () => {
  test('gives its sound, or is refused for having none', async () => {
    const sound = encodeWav([sweep(24_000)], { bits: 16 })
    const [mov, mkv, mute] = ['a.mov', 'a.mkv', 'mute.mp4'].map((name) => scratch(name))
    const outputs = [mov, mkv].flatMap((path) => ['-c:v', 'mpeg4', '-c:a', 'copy', path])
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      'color=s=32x32:d=1:r=5',
      '-i',
      save(sound),
      ...outputs,
      '-an',
      '-c:v',
      'mpeg4',
      mute,
    )
    const expected = (await decode(sound)).planes
    for (const path of [mov, mkv]) expect(distances((await decodeFile(path)).planes, expected)).toEqual([0])
    await expect(probeAudio(mute)).rejects.toThrow('The video has no sound.')
  })
})
