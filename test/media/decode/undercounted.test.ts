import { describe, expect, test } from 'vitest'
import { decode, encodeAll } from '../support/decoding.ts'
import { scratchFolder } from '../support/ffmpeg.ts'
import { distance, sweep } from '../support/signals.ts'
import { bytesOf, chunk, fmt, riff } from '../support/wav-bytes.ts'

const FRAMES = 48_000
const words = Int16Array.from(sweep(FRAMES), (sample) => sample * 32768)
const source = Float32Array.from(words, (word) => word / 32768)
const [WAV, AIFF, CAF] = ['wav pcm_s16le', 'aiff pcm_s16be', 'caf pcm_s16le']
const joinable = [
  WAV,
  `${WAV} -rf64 always`,
  'wav adpcm_ima_wav',
  'w64 pcm_s16le',
  AIFF,
  'aiff adpcm_ima_qt',
  CAF,
]
const indexed = ['caf alac', 'ipod alac', 'matroska flac']
const fileOf = encodeAll(scratchFolder(), [source], [...joinable, ...indexed])
const TAGS = chunk('LIST', Buffer.alloc(400, 65))

describe('a header that counts only the first quarter', () => {
  const wav = (file) => file.writeUInt32LE(FRAMES / 2, file.indexOf('data') + 4)
  const aiffFrames = (file) => file.writeUInt32BE(FRAMES / 4, file.indexOf('COMM') + 10)
  const aiffSize = (file) => file.writeUInt32BE(FRAMES / 2 + 8, file.indexOf('SSND') + 4)
  const caf = (file) => file.writeUInt32BE(FRAMES / 2 + 4, file.indexOf('data') + 8)

  test.for([
    ['a WAV', WAV, [wav]],
    ['a WAV with a chunk at its end', WAV, [wav], TAGS],
    ['a WAV with an ID3v1 tag', WAV, [wav], Buffer.from('TAG'.padEnd(128))],
    ['an RF64', joinable[1], [(file) => file.writeUInt32LE(FRAMES / 2, file.indexOf('ds64') + 16)]],
    ["an AIFF's frames", AIFF, [aiffFrames]],
    ["an AIFF's bytes", AIFF, [aiffSize]],
    ["an AIFF's frames and bytes", AIFF, [aiffFrames, aiffSize]],
    ['a CAF', CAF, [caf]],
  ])('of %s is read past, with a warning', async ([, format, edits, tags = Buffer.of()], context) => {
    const file = fileOf(context, format)
    for (const edit of edits) edit(file)
    const { planes, notes } = await decode(Buffer.concat([file, tags]))
    expect(distance(planes[0], source)).toBe(0)
    expect(notes.warnings).toEqual([expect.stringMatching(/counts only 0.25 s.* All 1.00 s/)])
  })

  test("of a CAF's packet table is read past, with a warning", async (context) => {
    const file = fileOf(context, 'caf alac')
    file.writeUInt32BE(FRAMES / 4, file.indexOf('pakt') + 24)
    const { planes, notes } = await decode(file)
    expect(distance(planes[0], source)).toBe(0)
    expect(notes.warnings).toEqual([expect.stringContaining('counts only 0.25 s')])
  })
})

describe('three files joined end to end', () => {
  test.for(joinable)('as %s play in turn, with no header heard', async (format, context) => {
    const file = fileOf(context, format)
    const [one] = (await decode(file)).planes
    const { planes, notes } = await decode(Buffer.concat([file, file, file]))
    expect(distance(planes[0], Float32Array.from([...one, ...one, ...one]))).toBe(0)
    expect(notes.warnings).toEqual([expect.stringContaining('3 recordings joined')])
  })

  test.for(indexed)('as %s give the first, and report the rest', async (format, context) => {
    const file = fileOf(context, format)
    const { planes, notes } = await decode(Buffer.concat([file, file, file]))
    expect(distance(planes[0], source)).toBe(0)
    expect(notes.warnings).toEqual([expect.stringContaining(`${Math.round(file.length / 500)} kB after`)])
  })
})

describe('after the audio of a WAV', () => {
  const followedBy = (...parts) =>
    decode(Buffer.concat([riff(fmt(), chunk('data', bytesOf(words))), ...parts]))

  test.for([
    ['a second data chunk', [chunk('data', bytesOf(words))], '96 kB'],
    ['samples that follow the tags', [TAGS, bytesOf(words)], '96 kB'],
    ['a little junk', [Buffer.alloc(500, 0x81)], '500 bytes'],
    ['an error page', [Buffer.from('<html>Not found</html>\n'.repeat(1000))], '23 kB'],
    ['a file of another kind', [Buffer.from('OggS'), bytesOf(words)], '96 kB'],
  ])('%s is reported, and not played', async ([, parts, size]) => {
    const { planes, notes } = await followedBy(...parts)
    expect(distance(planes[0], source)).toBe(0)
    expect(notes.warnings).toEqual([expect.stringContaining(`${size} after its audio`)])
  })

  test.for([
    ['padding', [Buffer.alloc(30_000)]],
    ['a chunk and padding', [TAGS, Buffer.alloc(5000)]],
    ['a chunk that is cut off', [chunk('id3 ', Buffer.alloc(9000, 0x81), { size: 20_000 })]],
    ['a bare ID3 tag', [Buffer.from('ID3\x03\0\0\0\0\x40\0'), Buffer.alloc(0x40 * 128, 0x81)]],
  ])('%s is passed over with no warning', async ([, parts]) => {
    const { planes, notes } = await followedBy(...parts)
    expect([distance(planes[0], source), notes]).toEqual([0, {}])
  })
})
