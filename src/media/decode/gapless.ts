/** Gapless playback information: which part of a decoder's output is real audio, in seconds on the demuxer's clock. */
export interface Gapless {
  /** The end of the encoder's delay. */
  start: number
  /** The start of the padding that fills the last packet, which runs to `paddingEnd`. */
  end: number
  paddingEnd: number
}

export const UNTRIMMED: Gapless = { start: 0, end: Infinity, paddingEnd: Infinity }

/** Returns the parts of `frameCount` frames at `position` that are neither delay nor padding, as offsets into them. */
export function keptRanges(
  gapless: Gapless,
  sampleRate: number,
  position: number,
  frameCount: number,
): [start: number, end: number][] {
  const offset = (seconds: number): number =>
    Math.min(frameCount, Math.max(0, Math.round(seconds * sampleRate) - position))
  const ranges: [number, number][] = [
    [offset(gapless.start), offset(gapless.end)],
    [offset(gapless.paddingEnd), frameCount],
  ]
  return ranges.filter(([start, end]) => start < end)
}
