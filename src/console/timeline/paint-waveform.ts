import type { PlacedClip } from '../../mix/edits/clip-edits.ts'
import { dbToGain } from '../../mix/scales/decibels.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { type ChannelPeaks, type FrameRange, TRACE_FRAMES } from './use-peaks.ts'

/**
 * Paints a range of a clip's file, with the clip's gain and fades. Zoomed out, it draws peaks: the left channel
 * above the middle and the right below. Zoomed in, it draws each channel's samples as a line. The colour comes from
 * CSS.
 */
export function paintWaveform(
  canvas: HTMLCanvasElement,
  placed: PlacedClip,
  { fromFrame, toFrame, framesPerColumn }: FrameRange,
  sides: readonly ChannelPeaks[],
): void {
  const context = canvas.getContext('2d')!
  context.reset()
  if (!sides.length) return
  const { clip, frames, fadeInFrames, fadeOutFrames } = placed
  const middle = canvas.height / 2
  const gain = dbToGain(clip.gain ?? 0)
  const columnOf = (frame: number): number => (frame - fromFrame) / framesPerColumn

  function heightOf(sample: number, frame: number): number {
    const into = frame - placed.fromFrame
    const fade = Math.min(
      1,
      fadeInFrames ? into / fadeInFrames : 1,
      fadeOutFrames ? (frames - into) / fadeOutFrames : 1,
    )
    return clamp(sample * gain * fade, -1, 1) * (middle - devicePixelRatio)
  }

  function peakHeight({ bins, startFrame, framesPerBin }: ChannelPeaks, column: number): number {
    const frame = fromFrame + column * framesPerColumn
    const end = Math.min(bins.length, Math.ceil((frame + framesPerColumn - startFrame) / framesPerBin))
    let peak = 0
    for (let bin = Math.floor((frame - startFrame) / framesPerBin); bin < end; bin++)
      peak = Math.max(peak, Math.abs(bins[bin]!))
    return Math.max(0.25, heightOf(peak, frame + framesPerColumn / 2))
  }

  function traceLine({ bins, startFrame }: ChannelPeaks): void {
    context.beginPath()
    for (let frame = Math.floor(fromFrame); frame <= Math.ceil(toFrame); frame++)
      context.lineTo(columnOf(frame), middle - heightOf(bins[frame - startFrame] ?? Number.NaN, frame))
    context.stroke()
  }

  /**
   * Cheaper than `traceLine` when a column has many samples: a bar from the lowest to the highest, overlapping the
   * next column by one sample.
   */
  function traceColumns({ bins, startFrame }: ChannelPeaks): void {
    for (let column = 0; column < canvas.width; column++) {
      const frame = fromFrame + column * framesPerColumn
      const end = Math.min(bins.length, frame + framesPerColumn - startFrame + 1)
      let [low, high] = [Infinity, -Infinity]
      for (let index = Math.floor(frame - startFrame); index < end; index++) {
        low = Math.min(low, bins[index]!)
        high = Math.max(high, bins[index]!)
      }
      const top = heightOf(high, frame)
      if (low <= high) context.fillRect(column, middle - top - 0.5, 1, top - heightOf(low, frame) + 1)
    }
  }

  context.fillStyle = context.strokeStyle = getComputedStyle(canvas).color
  context.lineWidth = devicePixelRatio
  context.lineJoin = 'round'
  if (sides[0]!.framesPerBin === 1 && framesPerColumn < TRACE_FRAMES) {
    for (const side of sides.filter(({ framesPerBin }) => framesPerBin === 1)) {
      if (framesPerColumn < 2) traceLine(side)
      else traceColumns(side)
      context.globalAlpha = 0.5
    }
  } else {
    for (let column = 0; column < canvas.width; column++) {
      const above = peakHeight(sides[0]!, column)
      context.fillRect(column, middle - above, 1, above + peakHeight(sides.at(-1)!, column))
    }
  }

  const end = placed.fromFrame + frames
  context.globalAlpha = 1
  for (const [silent, full] of [
    [placed.fromFrame, placed.fromFrame + fadeInFrames],
    [end, end - fadeOutFrames],
  ] as const) {
    if (silent === full) continue
    context.beginPath()
    context.moveTo(columnOf(silent), canvas.height)
    context.lineTo(columnOf(full), 0)
    context.stroke()
  }
}
