import type { TakeSegment } from '../../mix/edits/input-edits.ts'
import { type AudioFormat, frameBytes } from '../pcm-layout.ts'
import { fileAt } from '../store/file-at.ts'
import { WavEncoder } from '../wav/wav-writer.ts'
import type { TakeFile } from './take.worker.ts'
import type { WrittenTake } from './take-writer.ts'

/** Wraps a take's raw float samples as a WAV file, dropping an incomplete last frame. */
export function rawAsWav(
  samples: Blob,
  format: AudioFormat,
): { blob: Blob; frames: number; headerBytes: number } {
  const step = frameBytes({ ...format, encoding: 'f32' })
  const frames = Math.floor(samples.size / step)
  const header = new WavEncoder({ ...format, frames, bits: '32f' }).header()
  return { blob: new Blob([header, samples.slice(0, frames * step)]), frames, headerBytes: header.length }
}

/**
 * A segment (a continuous stretch of the timeline) is reported when it starts, so the last one is extended to the end of
 * the file.
 */
export function extendLastSegment(segments: readonly TakeSegment[], frames: number): TakeSegment[] {
  return segments.map((segment) =>
    segment === segments.at(-1) ? { ...segment, frames: frames - segment.fileFrame } : segment,
  )
}

/** Recovers the part of a take that was written before its worker crashed. */
export async function recoverTake(
  takeFiles: readonly TakeFile[],
  sampleRate: number,
  segments: readonly TakeSegment[],
): Promise<WrittenTake> {
  const tracks = await Promise.all(
    takeFiles.map(async ({ channels, path }) => {
      const handle = await fileAt(path!)
      return rawAsWav(await handle.getFile(), { sampleRate, channels })
    }),
  )
  const frames = Math.min(...tracks.map((track) => track.frames))
  const files = tracks.map(({ blob }) => blob)
  return {
    sampleRate,
    frames,
    segments: extendLastSegment(segments, frames),
    files,
    failure: 'The worker that wrote it stopped.',
  }
}
