import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { blobSource } from '../../src/media/byte-source.ts'
import { PcmSource } from '../../src/media/pcm-source.ts'
import { SequentialBlobReader } from '../../src/media/sequential-blob-reader.ts'
import { largestError, signal } from '../support/signals.ts'

const PAGE = 70_001
const counting = signal(500_000, (frame) => frame)
const bytes = new Uint8Array(counting.buffer)
const blob = new Blob([bytes])

test('sequences of reads that cross, overlap in time and pass the end each get their own bytes', async () => {
  const starts = fc.array(fc.nat(12), { minLength: 1, maxLength: 6 })
  const turns = fc.array(fc.nat(5), { minLength: 40, maxLength: 40 })
  const property = fc.asyncProperty(starts, turns, fc.boolean(), async (pages, order, sequential) => {
    const reader = new SequentialBlobReader(blob, sequential)
    const next = [...pages]
    const reads = order.map(async (turn) => {
      const start = PAGE * next[turn % next.length]++
      const read = await reader.read(start, start + PAGE)
      return indexedDB.cmp(read, bytes.slice(start, start + PAGE))
    })
    expect(new Set(await Promise.all(reads))).toEqual(new Set([0]))
  })
  await fc.assert(property, { seed: 9, numRuns: 6 })
})

test('a file that is played through comes by one stream, in recycled buffers, with every sample right', async () => {
  const streams = vi.spyOn(Blob.prototype, 'stream')
  const slices = vi.spyOn(Blob.prototype, 'arrayBuffer')
  const frames = counting.length / 2
  const layout = { encoding: 'f32', channels: 2, sampleRate: 48000, frames, dataOffset: 0, channelMask: 0 }
  const source = new PcmSource(blobSource(blob, true), layout)
  const planes = [0, 1].map(() => new Float32Array(frames))
  for (let at = 0; at < frames; at += 2000)
    await Promise.all(planes.map((plane, side) => source.read(side, at, plane.subarray(at, at + 2000))))
  expect(planes.map((plane, side) => largestError(plane, (frame) => 2 * frame + side))).toEqual([0, 0])
  expect([streams.mock.calls.length, slices.mock.calls.length]).toEqual([1, 0])
  vi.restoreAllMocks()
})
