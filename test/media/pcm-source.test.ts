import fc from 'fast-check'
import { expect, test } from 'vitest'
import { SAMPLE_BYTES } from '../../src/media/pcm-layout.ts'
import { PcmSource } from '../../src/media/pcm-source.ts'
import { PcmUnpacker } from '../../src/media/pcm-unpacker.ts'
import { SyncPcmSource } from '../../src/media/sync-pcm-source.ts'
import { measureWaveform } from '../../src/media/waveform.ts'
import { distance } from './support/signals.ts'
import { bytesOf, memorySource } from './support/wav-bytes.ts'

const FRAMES = 400_001
const BLOCK = 2048
const LAYOUT = {
  encoding: 'f32',
  channels: 2,
  sampleRate: 48000,
  frames: FRAMES,
  dataOffset: 3,
  channelMask: 0,
}

/** The left channel counts the frames up, and the right counts them down. */
const sampleAt = (channel, frame) => (channel === 0 ? frame : -frame)
const FILE = Buffer.concat([
  Buffer.alloc(3),
  bytesOf(new Float32Array(FRAMES * 2).map((_, i) => sampleAt(i % 2, i >> 1))),
])

async function expectRead(source, channel, start, count) {
  const into = new Float32Array(Math.min(count, FRAMES - start))
  await source.read(channel, start, into)
  // An empty read must only not fail.
  if (!into.length) return
  expect(
    distance(
      into,
      into.map((_, i) => sampleAt(channel, start + i)),
    ),
  ).toBe(0)
}

const playBlock = (source, start) =>
  Promise.all([0, 1].map((channel) => expectRead(source, channel, start, BLOCK)))
const bytesRead = ({ reads }) => reads.reduce((sum, length) => sum + length, 0)

test('reads of any place and length, all at once, each get their own samples', async () => {
  const reads = fc.array(fc.tuple(fc.nat(1), fc.nat(FRAMES), fc.nat(40_000)), { maxLength: 30, size: 'max' })
  const property = fc.asyncProperty(reads, async (list) => {
    const source = new PcmSource(memorySource(FILE), LAYOUT)
    await Promise.all(list.map((read) => expectRead(source, ...read)))
  })
  await fc.assert(property, { seed: 1, numRuns: 20 })
})

test('playing through reads each byte once, in few pieces, ahead of need', async () => {
  const bytes = memorySource(FILE)
  const source = new PcmSource(bytes, LAYOUT)
  for (let start = 100; start < FRAMES; start += BLOCK) {
    await playBlock(source, start)
    const aheadBytes = bytesRead(bytes) - start * 8
    expect(aheadBytes).toBeGreaterThanOrEqual(Math.min(100_000, (FRAMES - start) * 8))
    expect(aheadBytes).toBeLessThan(300_000)
  }
  expect(bytesRead(bytes)).toBe(FRAMES * 8)
  expect(bytes.reads.length).toBeLessThan(30)
})

test('three clips at different places do not evict each other', async () => {
  const bytes = memorySource(FILE)
  const source = new PcmSource(bytes, LAYOUT)
  for (let played = 0; played < 90_000; played += BLOCK) {
    for (const from of [0, 140_000, 280_000]) await playBlock(source, from + played)
  }
  expect(bytesRead(bytes)).toBeLessThanOrEqual(FRAMES * 8)
})

test('what has been played or sought away from is let go', async () => {
  const bytes = memorySource(FILE)
  const source = new PcmSource(bytes, LAYOUT)
  await playBlock(source, 0)
  for (let start = 100_000; start < 300_000; start += BLOCK) await playBlock(source, start)
  for (const start of [250_000, 0]) {
    const before = bytes.reads.length
    await playBlock(source, start)
    expect(bytes.reads.length - before).toBe(2)
  }
})

test('a file that has become shorter gives a plain reason, and can be read again once it is back', async () => {
  let file = memorySource(FILE.subarray(0, 100))
  const source = new PcmSource({ size: FILE.length, read: (start, end) => file.read(start, end) }, LAYOUT)
  await expect(playBlock(source, 0)).rejects.toThrow('changed, moved or deleted')
  file = memorySource(FILE)
  await playBlock(source, 0)
  await playBlock(source, 20_000)
})

test('a read outside the audio is refused', async () => {
  const source = new PcmSource(memorySource(FILE), LAYOUT)
  await expect(source.read(2, 0, new Float32Array(1))).rejects.toThrow('outside')
  await expect(source.read(0, FRAMES, new Float32Array(1))).rejects.toThrow('outside')
})

/** A source that reads without waiting, and the lengths of its reads. */
function syncSource(file = () => FILE, layout = LAYOUT) {
  const reads = []
  const read = (into, at) => reads.push(into.length) && file().copy(into, 0, Math.min(at, file().length))
  const unpacker = new PcmUnpacker()
  return { source: new SyncPcmSource({ read, close() {} }, layout, unpacker), reads, heap: unpacker.heap }
}

test('a synchronous source gives each read its own samples, wherever it lies', async () => {
  const place = fc.oneof(fc.nat(FRAMES), fc.nat(20_000))
  const reads = fc.array(fc.tuple(fc.nat(1), place, fc.nat(5000)), { maxLength: 80, size: 'max' })
  const property = fc.asyncProperty(reads, async (list) => {
    const { source } = syncSource()
    for (const read of list) await expectRead(source, ...read)
  })
  await fc.assert(property, { seed: 1, numRuns: 20 })
})

test('a synchronous source reads little after a seek, and then each byte once, for several clips', async () => {
  const { source, reads } = syncSource()
  const blocks = 1 + 40
  for (let block = 0; block < blocks; block++)
    for (const from of [7, 140_000, 280_000]) await playBlock(source, from + block * BLOCK)
  expect(reads.slice(0, 3)).toEqual([8 * BLOCK, 8 * BLOCK, 8 * BLOCK])
  expect(reads).toHaveLength(3 * (1 + 10))
  expect(bytesRead({ reads })).toBe(3 * blocks * 8 * BLOCK)
})

test('seeking again and again takes no more memory', async () => {
  const { source, heap } = syncSource()
  for (let seek = 0; seek < 100; seek++)
    for (let block = 0; block < 3; block++)
      await playBlock(source, ((seek * 37) % 25) * 15_000 + block * BLOCK)
  expect(heap.bytes.length).toBeLessThan(500_000)
})

test.each(Object.keys(SAMPLE_BYTES))(
  'both sources give the same samples for any bytes as %s',
  async (encoding) => {
    const edges = new Float32Array([NaN, Infinity, -Infinity, -0, 1e7, -1e7, 1e-42])
    const random = fc.sample(fc.noBias(fc.uint8Array({ minLength: 120_000, maxLength: 120_000 })), {
      seed: 3,
      numRuns: 1,
    })
    const file = Buffer.concat([Buffer.alloc(3), bytesOf(edges), random[0]])
    for (const channels of [1, 2, 5]) {
      const layout = { ...LAYOUT, encoding, channels, frames: 2999 }
      const sources = [new PcmSource(memorySource(file), layout), syncSource(() => file, layout).source]
      for (const channel of [0, channels - 1]) {
        const [scalar, vector] = sources.map(() => new Float32Array(layout.frames))
        await Promise.all([sources[0].read(channel, 0, scalar), sources[1].read(channel, 0, vector)])
        expect(Buffer.compare(bytesOf(vector), bytesOf(scalar))).toBe(0)
      }
    }
  },
)

test('a synchronous source says when its file has become shorter, and keeps nothing of that read', async () => {
  let file = FILE.subarray(0, 20_000)
  const { source } = syncSource(() => file)
  await playBlock(source, 0)
  await expect(playBlock(source, BLOCK)).rejects.toThrow('changed, moved or deleted')
  file = FILE
  for (const start of [0, BLOCK]) await playBlock(source, start)
  await expect(source.read(0, FRAMES, new Float32Array(1))).rejects.toThrow('outside')
})

test('a waveform has the absolute peak of every bin, the short last one too', async () => {
  const { framesPerBin, channels } = await measureWaveform(memorySource(FILE), {
    ...LAYOUT,
    frames: FRAMES - 2,
  })
  const lastFrames = new Float32Array(Math.ceil((FRAMES - 2) / framesPerBin)).map(
    (_, bin) => Math.min(FRAMES - 2, (bin + 1) * framesPerBin) - 1,
  )
  expect(channels.map((peaks) => distance(peaks, lastFrames))).toEqual([0, 0])
})

test('a long file has at most 32,768 bins', async () => {
  const frames = 5_000_000
  const { channels } = await measureWaveform(memorySource(FILE, frames * 8 + 3), { ...LAYOUT, frames })
  expect(channels[0].length).toBeLessThanOrEqual(32_768)
})
