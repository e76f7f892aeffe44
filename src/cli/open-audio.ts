import { randomUUID } from 'node:crypto'
import { open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { type AudioStream, pcmStream } from '../media/audio-stream.ts'
import type { ByteSource } from '../media/byte-source.ts'
import { convert } from '../media/convert.ts'
import { describeKind, identify } from '../media/file-kind.ts'
import type { AudioFormat, PcmLayout } from '../media/pcm-layout.ts'
import { PcmSource } from '../media/pcm-source.ts'
import type { SampleSource } from '../media/sample-source.ts'
import { readWavLayout } from '../media/wav/wav-reader.ts'
import { openFileSource } from './file-source.ts'

export interface OpenAudioOptions {
  sampleRate: number
  /** An existing folder, for the copy of a file that has to be decoded or resampled. */
  tempDir: string
}

export interface OpenAudio {
  source: SampleSource
  close(): Promise<void>
}

/** Lends `use` the file's audio from the start. A WAV file also comes with the layout for reading it in place. */
async function withStream<T>(
  bytes: ByteSource,
  use: (stream: AudioStream, layout?: PcmLayout) => Promise<T>,
): Promise<T> {
  const kind = await identify(bytes)
  if (kind === 'MP3') {
    const { withDecodedStream } = await import('../media/decode/decoded-stream.ts')
    return withDecodedStream(bytes, kind, use)
  }
  if (kind !== 'WAV') throw new Error(`${describeKind(kind)} The command line reads only WAV and MP3 files.`)
  const layout = await readWavLayout(bytes)
  return use(pcmStream(bytes, layout), layout)
}

async function openCopy(stream: AudioStream, { sampleRate, tempDir }: OpenAudioOptions): Promise<OpenAudio> {
  const path = join(tempDir, `${randomUUID()}.f32`)
  const explain = (cause: NodeJS.ErrnoException): never => {
    const reason = cause.code === 'ENOSPC' ? 'the disk is full' : cause.code
    throw new Error(`Its working copy cannot be written in ${tempDir} (${reason}).`, { cause })
  }
  const output = await open(path, 'wx').catch(explain)
  try {
    const append = (bytes: Uint8Array): Promise<void> => output.appendFile(bytes).catch(explain)
    const layout = await convert(stream, { sampleRate, append }).finally(() => output.close())
    const copy = await openFileSource(path)
    return {
      source: new PcmSource(copy, layout),
      close: () => copy.close().finally(() => rm(path, { force: true })),
    }
  } catch (error) {
    await rm(path, { force: true })
    throw error
  }
}

/** Lends `use` a file's audio at its own rate. */
export async function streamAudio<T>(path: string, use: (stream: AudioStream) => Promise<T>): Promise<T> {
  const file = await openFileSource(path)
  return withStream(file, use).finally(file.close)
}

export function probeAudio(path: string): Promise<AudioFormat & { channelMask: number }> {
  return streamAudio(path, async ({ sampleRate, channels, channelMask }) => ({
    sampleRate,
    channels,
    channelMask,
  }))
}

/** Opens a file at the mix's rate, with the same samples as the browser gives. It holds one descriptor. */
export async function openAudio(path: string, options: OpenAudioOptions): Promise<OpenAudio> {
  const file = await openFileSource(path)
  let inPlace = false
  try {
    return await withStream(file, async (stream, layout) => {
      if (layout?.sampleRate !== options.sampleRate) return openCopy(stream, options)
      inPlace = true
      return { source: new PcmSource(file, layout), close: file.close }
    })
  } finally {
    if (!inPlace) await file.close()
  }
}
