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
import { type FileSource, openFileSource } from './file-source.ts'

export interface OpenAudioOptions {
  sampleRate: number
  /** An existing folder, for the resampled copy of a file at another rate. */
  tempDir: string
}

export interface OpenAudio {
  source: SampleSource
  close(): Promise<void>
}

async function readLayout(bytes: ByteSource): Promise<PcmLayout> {
  const kind = await identify(bytes)
  if (kind !== 'WAV') throw new Error(`${describeKind(kind)} The command line reads only WAV files.`)
  return readWavLayout(bytes)
}

async function openWav(path: string): Promise<{ file: FileSource; layout: PcmLayout }> {
  const file = await openFileSource(path)
  try {
    return { file, layout: await readLayout(file) }
  } catch (error) {
    await file.close()
    throw error
  }
}

async function openResampled(
  stream: AudioStream,
  { sampleRate, tempDir }: OpenAudioOptions,
): Promise<OpenAudio> {
  const path = join(tempDir, `${randomUUID()}.f32`)
  const explain = (cause: NodeJS.ErrnoException): never => {
    const reason = cause.code === 'ENOSPC' ? 'the disk is full' : cause.code
    throw new Error(`The resampled copy cannot be written in ${tempDir} (${reason}).`, { cause })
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

export async function probeAudio(path: string): Promise<AudioFormat> {
  const { file, layout } = await openWav(path)
  await file.close()
  return { sampleRate: layout.sampleRate, channels: layout.channels }
}

/** Opens a file at the mix's rate, with the same samples as the browser gives. It holds one descriptor. */
export async function openAudio(path: string, options: OpenAudioOptions): Promise<OpenAudio> {
  const { file, layout } = await openWav(path)
  if (layout.sampleRate === options.sampleRate)
    return { source: new PcmSource(file, layout), close: file.close }
  return openResampled(pcmStream(file, layout), options).finally(file.close)
}
