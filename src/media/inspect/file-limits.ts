// The sample rates, channel counts and lengths that an audio file may have.

import { MAX_SECONDS } from '../../mix/limits.ts'
import type { AudioFormat } from '../pcm-layout.ts'
import { FileError } from './file-error.ts'

export const MAX_FILE_CHANNELS = 64
const MIN_RATE = 4000
const MAX_RATE = 384_000

export function checkFormat({ sampleRate, channels }: AudioFormat): void {
  if (!(channels >= 1 && channels <= MAX_FILE_CHANNELS)) {
    throw new FileError(`The file has ${channels} channels; 1 to ${MAX_FILE_CHANNELS} are supported.`)
  }
  if (Number.isNaN(sampleRate)) throw new FileError('The file is damaged: its sample rate is not a number.')
  if (!(sampleRate >= MIN_RATE && sampleRate <= MAX_RATE)) {
    throw new FileError(
      `The file's sample rate is ${sampleRate} Hz; ${MIN_RATE / 1000} to ${MAX_RATE / 1000} kHz is supported.`,
    )
  }
}

export function checkLength(frames: number, sampleRate: number): void {
  if (frames === 0) throw new FileError('The file holds no audio.')
  if (frames > MAX_SECONDS * sampleRate) {
    throw new FileError(`The file is longer than ${MAX_SECONDS / 3600} hours, which is the limit.`)
  }
}
