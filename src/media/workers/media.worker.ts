// Probes, converts, previews and scans audio files off the main thread.

import { transfer } from 'comlink'
import { blobSource } from '../byte-source.ts'
import { decodeWithWebCodecs } from '../decode/codecs/web-codecs.ts'
import { decodeProgressive, probeProgressive } from '../download/decode-progressive.ts'
import type { InspectedFile } from '../inspect/inspect.ts'
import { streamPreview } from '../live/stream-preview.ts'
import type { AudioFormat, StoredAudio } from '../pcm-layout.ts'
import { openPcmFile } from '../store/pcm-file.ts'
import { type AudioStream, formatOfStream } from '../stream/audio-stream.ts'
import { convert } from '../stream/convert.ts'
import { withStream } from '../stream/with-stream.ts'
import { measureWaveform, type Waveform } from '../waveform.ts'
import { exposeWorkerApi } from './worker-lifecycle.ts'

const PROGRESS_STEP = 0.01

interface StoreOptions {
  sampleRate: number
  path: readonly string[] | undefined
  progressPort: MessagePort
}

function withFile<T>(file: InspectedFile, use: (stream: AudioStream) => Promise<T>): Promise<T> {
  return withStream(blobSource(file.blob), file, decodeWithWebCodecs, use)
}

const api = {
  probeProgressive,
  decodeProgressive,

  probe(file: InspectedFile): Promise<AudioFormat> {
    return withFile(file, async (stream) => formatOfStream(stream))
  },

  store(file: InspectedFile, { sampleRate, path, progressPort }: StoreOptions): Promise<StoredAudio> {
    let reported = 0
    const onProgress = (fraction: number): void => {
      if (fraction < reported + PROGRESS_STEP || fraction >= 1) return
      reported = fraction
      progressPort.postMessage(fraction)
    }
    return withFile(file, async (stream) => {
      const output = await openPcmFile(path)
      const layout = await convert(stream, { sampleRate, append: output.append, onProgress }).finally(
        output.close,
      )
      return { blob: await output.toBlob(), layout, privateFile: path && { path, blobOffset: 0 } }
    })
  },

  preview(file: InspectedFile, sampleRate: number, port: MessagePort): Promise<void> {
    const play = (stream: AudioStream): Promise<void> => streamPreview(stream, sampleRate, port)
    return withStream(blobSource(file.blob), file, decodeWithWebCodecs, play, {
      canRestart: false,
      mainTrackOnly: true,
    })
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

exposeWorkerApi(api)
