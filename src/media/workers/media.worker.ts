import { expose, transfer } from 'comlink'
import { type AudioStream, pcmStream } from '../audio-stream.ts'
import { blobSource } from '../byte-source.ts'
import { convert } from '../convert.ts'
import type { Inspected } from '../inspect.ts'
import { streamPreview } from '../live/stream-preview.ts'
import type { AudioFormat, StoredAudio } from '../pcm-layout.ts'
import { openPcmFile } from '../store/pcm-file.ts'
import { measureWaveform, type Waveform } from '../waveform.ts'

const PROGRESS_STEP = 0.01

interface StoreOptions {
  sampleRate: number
  path: readonly string[] | undefined
  progressPort: MessagePort
}

async function withStream<T>(
  { blob, kind, layout }: Inspected,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  if (layout) return use(pcmStream(blobSource(blob), layout))
  const { withDecodedStream } = await import('../decode/decoded-stream.ts').catch((cause) => {
    throw new Error('The decoder could not be loaded. Check the connection and try again.', { cause })
  })
  return withDecodedStream(blobSource(blob), kind, use)
}

const api = {
  probe(file: Inspected): Promise<AudioFormat> {
    return withStream(file, async ({ sampleRate, channels }) => ({ sampleRate, channels }))
  },

  store(file: Inspected, { sampleRate, path, progressPort }: StoreOptions): Promise<StoredAudio> {
    let reported = 0
    const onProgress = (fraction: number): void => {
      if (fraction < reported + PROGRESS_STEP || fraction >= 1) return
      reported = fraction
      progressPort.postMessage(fraction)
    }
    return withStream(file, async (stream) => {
      const output = await openPcmFile(path)
      const layout = await convert(stream, { sampleRate, append: output.append, onProgress }).finally(
        output.close,
      )
      return { blob: await output.toBlob(), layout }
    })
  },

  preview(file: Inspected, sampleRate: number, port: MessagePort): Promise<void> {
    return withStream(file, (stream) => streamPreview(stream, sampleRate, port))
  },

  async waveform({ blob, layout }: StoredAudio): Promise<Waveform> {
    const waveform = await measureWaveform(blobSource(blob), layout)
    return transfer(
      waveform,
      waveform.channels.map((peaks) => peaks.buffer),
    )
  },
}

export type MediaWorker = typeof api

expose(api)
