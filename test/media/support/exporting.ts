import { openFfmpegOpus } from '../../../src/cli/files/ffmpeg-opus.ts'
import { ENCODERS } from '../../../src/media/encode/encoders.ts'
import { checkSettings } from '../../../src/media/export/export-settings.ts'
import { writeExport } from '../../../src/media/export/write-export.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { memorySources } from '../../support/engine-host.ts'
import { RATE } from '../../support/signals.ts'

/** The summary, with the bytes of each file. */
export async function exported(file, audio, settings = {}, sampleRate = RATE) {
  const pieces = []
  const job = { mix: readMix(file), sampleRate, settings: checkSettings(settings) }
  const write = async (bytes, _progress, index) => {
    pieces[index] ??= []
    pieces[index].push(bytes)
  }
  const summary = await writeExport(job, memorySources(audio), write, { ...ENCODERS, opus: openFfmpegOpus })
  const files = pieces.map((each) => Buffer.concat(each))
  return { ...summary, files, bytes: files[0] }
}

/** Rises from 300 Hz, so that it matches itself at no other offset. One sample late, it is off by over 0.03. */
export const chirp = (frames, rate, amplitude = 0.5) =>
  Float32Array.from({ length: frames }, (_, frame) => {
    const seconds = frame / rate
    return amplitude * Math.sin(2 * Math.PI * (300 + 1000 * seconds) * seconds)
  })

export const rmsError = (samples, expected) =>
  Math.sqrt(samples.reduce((sum, sample, frame) => sum + (sample - expected[frame]) ** 2, 0) / samples.length)
