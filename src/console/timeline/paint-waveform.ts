import type { Waveform } from '../../media/waveform.ts'
import type { ClipPlan } from '../../mix/plan.ts'

/** Paints a clip's peaks, a column to a pixel: left above the middle and right below. CSS gives the colour. */
export function paintWaveform(canvas: HTMLCanvasElement, waveform: Waveform, clip: ClipPlan): void {
  canvas.width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio))
  canvas.height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio))
  const context = canvas.getContext('2d')!
  const middle = canvas.height / 2
  const reach = middle - devicePixelRatio
  const framesPerColumn = clip.frames / canvas.width

  function heightAt(fileChannel: number, column: number): number {
    const peaks = waveform.channels[fileChannel]!
    const start = clip.fromFrame + column * framesPerColumn
    const end = Math.min(peaks.length, Math.ceil((start + framesPerColumn) / waveform.framesPerBin))
    let peak = 0
    for (let bin = Math.floor(start / waveform.framesPerBin); bin < end; bin++)
      peak = Math.max(peak, peaks[bin]!)
    const into = (column + 0.5) * framesPerColumn
    const fade = Math.min(1, into / clip.fadeInFrames, (clip.frames - into) / clip.fadeOutFrames)
    return Math.max(0.25, Math.min(1, peak * clip.gain * fade) * reach)
  }

  context.fillStyle = getComputedStyle(canvas).color
  for (let column = 0; column < canvas.width; column++) {
    const above = heightAt(clip.fileChannels[0]!, column)
    context.fillRect(column, middle - above, 1, above + heightAt(clip.fileChannels.at(-1)!, column))
  }
}
