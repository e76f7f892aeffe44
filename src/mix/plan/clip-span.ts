import type { Clip } from '../mix.ts'

/** A clip's times in frames, clamped to the length of its file. */
export interface ClipSpan {
  readonly startFrame: number
  readonly fromFrame: number
  readonly frames: number
  readonly fadeInFrames: number
  readonly fadeOutFrames: number
}

export const MAX_CLIP_GAIN_DB = 48

/** Undefined for a clip that plays none of its file. */
export function spanOf(clip: Clip, sampleRate: number, fileFrames: number): ClipSpan | undefined {
  const toFrames = (seconds: number = 0): number => Math.round(seconds * sampleRate)
  const fromFrame = toFrames(clip.from)
  const frames = Math.min(fileFrames - fromFrame, toFrames(clip.length ?? Infinity))
  if (frames <= 0) return undefined
  // Fades that would overlap shrink in proportion until they meet.
  const squeeze = Math.min(1, frames / (toFrames(clip.fadeIn) + toFrames(clip.fadeOut)))
  return {
    startFrame: toFrames(clip.at),
    fromFrame,
    frames,
    fadeInFrames: Math.floor(toFrames(clip.fadeIn) * squeeze),
    fadeOutFrames: Math.floor(toFrames(clip.fadeOut) * squeeze),
  }
}
