import { checkLength } from '../inspect/file-limits.ts'
import type { PcmLayout } from '../pcm-layout.ts'
import { Resampler } from '../resample/resampler.ts'
import type { AudioStream } from './audio-stream.ts'

const WRITE_SAMPLES = 256 * 1024

/** Appends bytes to a file. The caller reuses the buffer once this has returned or resolved. */
export type AppendBytes = (bytes: Uint8Array<ArrayBuffer>) => void | Promise<void>

export interface ConvertOptions {
  sampleRate: number
  append: AppendBytes
  /** How many samples are buffered for each `append`. */
  writeSamples?: number
  onProgress?: (fraction: number) => void
}

function interleave(planes: readonly Float32Array[], start: number, end: number, into: Float32Array): void {
  const channels = planes.length
  for (let channel = 0; channel < channels; channel++) {
    const plane = planes[channel]!
    for (let i = start, at = channel; i < end; i++, at += channels) into[at] = plane[i]!
  }
}

/**
 * Resamples a stream to `sampleRate` and writes it as interleaved float32, in large blocks. Returns the layout of what
 * it wrote.
 */
export async function convert(
  stream: AudioStream,
  { sampleRate, append, onProgress, writeSamples = WRITE_SAMPLES }: ConvertOptions,
): Promise<PcmLayout> {
  const { channels, channelMask } = stream
  const resampler = new Resampler(stream.sampleRate, sampleRate, channels)
  const capacity = Math.floor(writeSamples / channels)
  const buffer = new Float32Array(capacity * channels)
  let buffered = 0
  let frames = 0

  async function flush(): Promise<void> {
    frames += buffered
    checkLength(frames, sampleRate)
    await append(new Uint8Array(buffer.buffer, 0, buffered * channels * buffer.BYTES_PER_ELEMENT))
    buffered = 0
  }

  async function write(blocks: Iterable<readonly Float32Array[]>): Promise<void> {
    for (const planes of blocks) {
      for (let start = 0; start < planes[0]!.length; ) {
        const end = Math.min(planes[0]!.length, start + capacity - buffered)
        interleave(planes, start, end, buffer.subarray(buffered * channels))
        buffered += end - start
        start = end
        if (buffered === capacity) await flush()
      }
    }
  }

  for await (const { planes, progress } of stream.blocks) {
    await write(resampler.push(planes))
    onProgress?.(progress)
  }
  await write(resampler.finish())
  await flush()
  const tracks = stream.tracks?.map((track) => ({
    ...track,
    frames: Math.round(((track.frames ?? 0) * sampleRate) / stream.sampleRate),
  }))
  return {
    encoding: 'f32',
    channels,
    sampleRate,
    frames,
    dataOffset: 0,
    channelMask,
    notes: stream.notes,
    ...(tracks && { tracks }),
  }
}
