/** Which of a decoder's output is the recording, in seconds on the demuxer's clock. */
export interface Gapless {
  /** What comes before is the encoder's delay. */
  start: number
  /** What comes from here to `paddingEnd` only fills the last packet. */
  end: number
  paddingEnd: number
}

export const UNTRIMMED: Gapless = { start: 0, end: Infinity, paddingEnd: Infinity }

/** The parts of `frameCount` frames at `position` that belong to the recording, as offsets into them. */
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
