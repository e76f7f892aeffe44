// LAME is LGPL, so only this module imports it, and it is built into a chunk of its own.
import { createMp3Encoder } from 'wasm-media-encoders'
import type { FileEncoder, FileSpec } from './file-encoder.ts'
import { infoFrame } from './mp3-info.ts'

export async function openMp3(spec: FileSpec): Promise<FileEncoder> {
  const { sampleRate, kbps } = spec
  const lame = await createMp3Encoder().catch((cause: Error) => {
    throw new Error(`The MP3 encoder did not load: ${cause.message}`, { cause })
  })
  // Without an output rate, LAME would choose a lower one for a low bit rate.
  const settings = { channels: 2, sampleRate, outputSampleRate: sampleRate, bitrate: kbps }
  lame.configure(settings as Parameters<typeof lame.configure>[0])
  const header = [infoFrame(spec)]
  return {
    encode: (planes) => [...header.splice(0), lame.encode(planes.map(clipped)).slice()],
    finish: () => [lame.finalize().slice()],
  }
}

function clipped(samples: Float32Array): Float32Array {
  return samples.map((sample) => Math.max(-1, Math.min(1, sample)))
}
