import { randomUUID } from 'node:crypto'
import { open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { ByteSource } from '../../media/byte-source.ts'
import { UnsupportedError } from '../../media/inspect/file-error.ts'
import { identify } from '../../media/inspect/file-kind.ts'
import { inspectBytes } from '../../media/inspect/inspect.ts'
import type { AudioFormat, FileNotes, PcmLayout } from '../../media/pcm-layout.ts'
import { PcmSource } from '../../media/pcm-source.ts'
import type { PcmUnpacker } from '../../media/pcm-unpacker.ts'
import type { SampleSource } from '../../media/sample-source.ts'
import { type AudioStream, formatOfStream, type StreamOptions } from '../../media/stream/audio-stream.ts'
import { convert } from '../../media/stream/convert.ts'
import { withStream } from '../../media/stream/with-stream.ts'
import { SyncPcmSource } from '../../media/sync-pcm-source.ts'
import { decodeWithFfmpeg } from './ffmpeg-decoder.ts'
import { withFfmpegStream } from './ffmpeg-file.ts'
import { type FileLocation, type FileSource, openFileSource } from './file-source.ts'

export interface OpenAudioOptions {
  sampleRate: number
  /** An existing folder, for the copy of a file that has to be decoded or resampled. */
  tempDir: string
  /** With one, reads block the thread. That is faster for a render, but would stall a mix that plays in real time. */
  unpacker?: PcmUnpacker
}

export interface OpenAudio {
  source: SampleSource
  notes: FileNotes
  close(): Promise<void>
}

function sourceOf(file: FileSource, layout: PcmLayout, { unpacker }: OpenAudioOptions): SampleSource {
  return unpacker
    ? new SyncPcmSource({ read: file.readSync, close: file.close }, layout, unpacker)
    : new PcmSource(file, layout)
}

async function openCopy(stream: AudioStream, options: OpenAudioOptions): Promise<OpenAudio> {
  const { sampleRate, tempDir } = options
  const path = join(tempDir, `${randomUUID()}.f32`)
  const explain = (cause: NodeJS.ErrnoException): never => {
    const reason = cause.code === 'ENOSPC' ? 'the disk is full' : cause.code
    throw new Error(`Its temporary converted copy cannot be written in ${tempDir} (${reason}).`, { cause })
  }
  const output = await open(path, 'wx').catch(explain)
  try {
    const append = (bytes: Uint8Array): Promise<void> => output.appendFile(bytes).catch(explain)
    const layout = await convert(stream, { sampleRate, append }).finally(() => output.close())
    const copy = await openFileSource(path)
    return {
      source: sourceOf(copy, layout, options),
      notes: stream.notes,
      close: () => copy.close().finally(() => rm(path, { force: true })),
    }
  } catch (error) {
    await rm(path, { force: true })
    throw error
  }
}

/** Whether to hand a refused file to ffmpeg. One of no known kind is not worth a process. */
async function isForFfmpeg(file: ByteSource, refusal: unknown): Promise<boolean> {
  if (!(refusal instanceof UnsupportedError)) return false
  const kind = await identify(file)
  return kind !== undefined && kind !== 'MIDI' && kind !== 'ZIP'
}

/** Calls `use` with a file's audio at its own sample rate, and then closes the file. */
export async function streamAudio<T>(
  location: FileLocation,
  use: (stream: AudioStream) => Promise<T>,
  options?: StreamOptions,
): Promise<T> {
  const file = await openFileSource(location)
  try {
    return await withStream(file, await inspectBytes(file), decodeWithFfmpeg, use, options)
  } catch (error) {
    if (!(await isForFfmpeg(file, error))) throw error
    return await withFfmpegStream(location, error as Error, use)
  } finally {
    await file.close()
  }
}

/**
 * Reads a file's format from its start. Damage later in a compressed file is found only by `openAudio`. With
 * `findWidest`, a kind of file that often gains channels is decoded to its end.
 */
export function probeAudio(
  location: FileLocation,
  { findWidest = false }: { findWidest?: boolean } = {},
): Promise<AudioFormat & { channelMask: number; notes: FileNotes }> {
  return streamAudio(location, async (stream) => {
    if (findWidest && stream.mayChangeFormat) for await (const _ of stream.blocks);
    return { ...formatOfStream(stream), channelMask: stream.channelMask, notes: stream.notes }
  })
}

/** Opens a file at the mix's rate, with the same samples as the browser gives. It keeps one file descriptor open. */
export async function openAudio(location: FileLocation, options: OpenAudioOptions): Promise<OpenAudio> {
  const file = await openFileSource(location)
  let inPlace = false
  try {
    const info = await inspectBytes(file)
    const { layout } = info
    if (layout?.sampleRate !== options.sampleRate) {
      return await withStream(file, info, decodeWithFfmpeg, (stream) => openCopy(stream, options))
    }
    inPlace = true
    return { source: sourceOf(file, layout, options), notes: layout.notes ?? {}, close: file.close }
  } catch (error) {
    if (!(await isForFfmpeg(file, error))) throw error
    return await withFfmpegStream(location, error as Error, (stream) => openCopy(stream, options))
  } finally {
    if (!inPlace) await file.close()
  }
}
