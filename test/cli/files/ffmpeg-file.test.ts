import { writeFileSync } from 'node:fs'
import { afterEach, expect, test, vi } from 'vitest'
import { DiskFiles } from '../../../src/cli/files/disk-files.ts'
import { openAudio } from '../../../src/cli/files/open-audio.ts'
import { roleOf } from '../../../src/media/import/file-role.ts'
import { inputFileOf } from '../../../src/media/import/input-file.ts'
import { decode, encodeAll } from '../../media/support/decoding.ts'
import { decodeWithFfmpeg, ffmpeg, hasFfmpeg, scratchFolder } from '../../media/support/ffmpeg.ts'
import { distance, readAll, sweep } from '../../media/support/signals.ts'

const scratch = scratchFolder()
const NAMES = {
  'wv wavpack': 'WavPack',
  'tta tta': 'TTA',
  'au pcm_s16be': 'Sun AU',
  'voc pcm_s16le': 'Creative Voice',
  'avi pcm_s16le': 'AVI',
  'flv pcm_s16le': 'Flash Video',
  'ac3 ac3': 'AC-3',
  'dts dca': 'DTS',
  'mpeg mp2': 'MPEG video',
  'mpegts mp2': 'MPEG transport stream',
  'wav adpcm_yamaha': 'Yamaha ADPCM',
  'mov adpcm_ima_qt': 'ima4',
  'matroska wavpack': 'WAVPACK',
}
const fileOf = encodeAll(scratch, [sweep(22_050)], Object.keys(NAMES), 44100)
/** A second of AMR at 4.75 kbit/s. ffmpeg can seldom encode it, but any bits make a valid packet. */
const AMR = Buffer.from(`#!AMR\n${'\x04speech bits.'.repeat(50)}`)

function save(bytes, name = 'no extension') {
  writeFileSync(scratch(name), bytes)
  return scratch(name)
}

async function load(location, sampleRate = 44100) {
  const { source, notes, close } = await openAudio(location, { sampleRate, tempDir: scratch() })
  return { samples: (await readAll(source).finally(close))[0], notes }
}

function roleInFolder(bytes, name) {
  const [disk, path] = [new DiskFiles(), save(bytes, name)]
  return roleOf(disk, inputFileOf(disk, { path, start: 0, size: bytes.length }, path, name))
}

afterEach(() => vi.unstubAllEnvs())

test.for(Object.entries(NAMES))(
  '%s in a folder is named as %s, and the command line reads it with ffmpeg',
  async ([format, name], context) => {
    const file = fileOf(context, format)
    expect(await roleInFolder(file, 'recording')).toBe('audio')
    await expect(decode(file)).rejects.toThrow(name)
    const { samples, notes } = await load(save(file))
    expect([distance(samples, decodeWithFfmpeg(save(file), 1)[0]), notes]).toEqual([0, {}])
  },
)

test('a recording with no signature is noticed by its name, and notes and pictures are not', async () => {
  expect(await roleInFolder(Buffer.alloc(900, 0xd8), 'call.gsm')).toBe('suspect-audio')
  for (const text of ['MAC address', 'DSD notes', 'FLV\n', `GIF89a${'\0'.repeat(999)}`])
    expect(await roleInFolder(Buffer.from(text), 'other')).toBe('ignored')
})

test.skipIf(!hasFfmpeg)('AMR is read from a stretch of a file, as in a zip', async () => {
  const path = save(Buffer.concat([Buffer.from('before'), AMR, AMR]), 'a, b: c.zip')
  const { samples } = await load({ path, start: 6, size: AMR.length }, 8000)
  expect([samples.length, distance(samples, decodeWithFfmpeg(save(AMR), 1)[0])]).toEqual([8000, 0])
})

test('with no ffmpeg, the error names the format and what would read it', async () => {
  vi.stubEnv('PATH', scratch())
  await expect(load(save(AMR))).rejects.toThrow(/in AMR format.*needs ffmpeg, and there is none on PATH/)
})

test.skipIf(!hasFfmpeg)('a file that ffmpeg cannot read either is named, with its reason', async () => {
  await expect(load(save(`wvpk${'\0'.repeat(99)}`))).rejects.toThrow(
    /WavPack format.*could not read it either: \S/,
  )
})

test('tracks that are left out are reported', async (context) => {
  const path = save(fileOf(context, 'au pcm_s16be'))
  ffmpeg('-i', path, '-map', '0', '-map', '0', '-c:a', 'pcm_s16le', scratch('two.avi'))
  expect((await load(scratch('two.avi'))).notes.warnings).toEqual([
    expect.stringContaining('first of its 2 audio'),
  ])
})
