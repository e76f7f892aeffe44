import type { ByteSource } from './byte-source.ts'
import type { PcmLayout } from './pcm-layout.ts'
import { pcmStream } from './stream/audio-stream.ts'

const MAX_BINS = 32_768
const MIN_FRAMES_PER_BIN = 16

export interface Waveform {
  framesPerBin: number
  /** For each channel, the absolute peak of each bin. The last bin may be short. */
  channels: Float32Array[]
}

function addPeaks(
  samples: Float32Array,
  startFrame: number,
  framesPerBin: number,
  peaks: Float32Array,
): void {
  for (let i = 0, bin = Math.floor(startFrame / framesPerBin); i < samples.length; bin++) {
    const end = Math.min(samples.length, (bin + 1) * framesPerBin - startFrame)
    let peak = peaks[bin]!
    for (; i < end; i++) {
      const size = Math.abs(samples[i]!)
      if (size > peak) peak = size
    }
    peaks[bin] = peak
  }
}

/** Scans a PCM file for the peaks that the timeline draws. */
export async function measureWaveform(bytes: ByteSource, layout: PcmLayout): Promise<Waveform> {
  const framesPerBin = Math.max(MIN_FRAMES_PER_BIN, Math.ceil(layout.frames / MAX_BINS))
  const bins = Math.ceil(layout.frames / framesPerBin)
  const channels = Array.from({ length: layout.channels }, () => new Float32Array(bins))
  let frame = 0
  for await (const { planes } of pcmStream(bytes, layout).blocks) {
    for (const [channel, plane] of planes.entries()) addPeaks(plane, frame, framesPerBin, channels[channel]!)
    frame += planes[0]!.length
  }
  return { framesPerBin, channels }
}
