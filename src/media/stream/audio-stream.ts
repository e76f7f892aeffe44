import type { ByteSource } from '../byte-source.ts'
import type { AudioFormat, FileNotes, PcmLayout } from '../pcm-layout.ts'
import { readFrames, unpackChannel } from '../pcm-samples.ts'

const BLOCK_SAMPLES = 256 * 1024
const DOWNLOAD_BLOCK_SAMPLES = 16 * 1024

export interface AudioBlock {
  /** One array for each channel, valid until the next block is asked for. */
  planes: readonly Float32Array[]
  /** The fraction of the file that has been read, 0..1. */
  progress: number
}

/** A file's audio from start to end, at its own rate. */
export interface AudioStream extends AudioFormat {
  channelMask: number
  /** The length that the header states. */
  statedSeconds?: number
  /** It is a kind of file that often gains channels later on, which only reading all the blocks can tell. */
  mayChangeFormat?: boolean
  /** A decoder finds damage as it goes, so the warnings are complete only after the last block. */
  notes: FileNotes
  blocks: AsyncIterable<AudioBlock>
}

export interface StreamOptions {
  /**
   * By default, reading starts again if the audio turns out to gain channels or a higher rate. A caller that plays it
   * as it comes turns this off, and gets all of it in the first format.
   */
  canRestart?: boolean
  /** Leaves out a file's other tracks, with a warning. */
  mainTrackOnly?: boolean
}

async function* pcmBlocks(bytes: ByteSource, layout: PcmLayout): AsyncGenerator<AudioBlock> {
  const samples = bytes.downloading ? DOWNLOAD_BLOCK_SAMPLES : BLOCK_SAMPLES
  const blockFrames = Math.min(layout.frames, Math.floor(samples / layout.channels))
  const buffers = Array.from({ length: layout.channels }, () => new Float32Array(blockFrames))
  for (let frame = 0; frame < layout.frames; frame += blockFrames) {
    const count = Math.min(blockFrames, layout.frames - frame)
    const view = await readFrames(bytes, layout, frame, count)
    const planes = buffers.map((buffer) => buffer.subarray(0, count))
    for (const [channel, plane] of planes.entries()) unpackChannel(view, layout, channel, 0, plane)
    yield { planes, progress: (frame + count) / layout.frames }
  }
}

export function pcmStream(bytes: ByteSource, layout: PcmLayout): AudioStream {
  const { sampleRate, channels, channelMask, notes = {} } = layout
  const statedSeconds = layout.frames / sampleRate
  return { sampleRate, channels, channelMask, statedSeconds, notes, blocks: pcmBlocks(bytes, layout) }
}

export function formatOfStream({ sampleRate, channels, tracks }: AudioFormat): AudioFormat {
  return { sampleRate, channels, ...(tracks && { tracks }) }
}
