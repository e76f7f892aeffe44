import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import type { PlacedClip } from '../../mix/edits/clip-edits.ts'
import { filesOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { type ClipHandle, pressClip, pressClipHandle } from './clip-gestures.ts'
import { paintWaveform } from './paint-waveform.ts'
import { useTimeline } from './timeline-pointers.ts'
import { usePeaks } from './use-peaks.ts'

/** A clip narrower than this has no trim, fade or gain handles, so that it can still be dragged. */
const MIN_WIDTH_FOR_HANDLES_PX = 28

export interface ClipViewProps {
  placed: PlacedClip
  selected: boolean
  color: string
  heightPx: number
}

/** The visible part of a clip. */
export function ClipView({ placed, selected, color, heightPx }: ClipViewProps): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const { view } = timeline
  const canvas = useRef<HTMLCanvasElement>(null)
  const { clip, startFrame, endFrame, sampleRate } = placed
  const xOf = (frame: number): number => view.xOf(frame / sampleRate)
  const left = Math.max(0, Math.round(xOf(startFrame)))
  const width = Math.max(2, Math.min(view.widthPx.value, Math.round(xOf(endFrame))) - left)
  const columns = Math.round(width * devicePixelRatio)
  const framesPerColumn = (view.secondsPerPx.value * sampleRate) / devicePixelRatio
  const fromFrame = placed.fromFrame + Math.max(0, view.fromSeconds.value * sampleRate - startFrame)
  const toFrame = Math.min(placed.fromFrame + placed.frames, fromFrame + columns * framesPerColumn)
  const range = { fromFrame, toFrame, framesPerColumn }
  const sides = usePeaks(clip, range)

  useLayoutEffect(
    () => paintWaveform(canvas.current!, placed, range, sides),
    [clip, sides, color, columns, heightPx, fromFrame, framesPerColumn],
  )

  const handles: [ClipHandle, number, string][] = [
    ['trim-start', xOf(startFrame), 'Trim'],
    ['trim-end', xOf(endFrame), 'Trim'],
    ['gain', left + width / 2, 'Clip gain'],
    ['fade-start', xOf(startFrame + placed.fadeInFrames), 'Fade in'],
    ['fade-end', xOf(endFrame - placed.fadeOutFrames), 'Fade out'],
  ]
  const reachable = handles.filter(
    ([, x]) => width >= MIN_WIDTH_FOR_HANDLES_PX && x >= -1 && x <= view.widthPx.value + 1,
  )
  return (
    <div
      class="clip-box"
      style={{ left: `${left}px`, width: `${width}px` }}
      data-selected={selected || undefined}
      data-overflows-left={xOf(startFrame) < -1 || undefined}
      data-overflows-right={xOf(endFrame) > view.widthPx.value + 1 || undefined}
      onPointerDown={(event) => pointers.press(event, (start) => pressClip(timeline, placed, event, start))}
    >
      <canvas
        ref={canvas}
        class="clip"
        width={columns}
        height={Math.round((heightPx - 2) * devicePixelRatio)}
        title={filesOf(clip).map(fileNameOf).join(' + ')}
      />
      {clip.gain ? width > 90 && <span class="clip-gain">{formatSigned(clip.gain, 1)} dB</span> : undefined}
      {reachable.map(([handle, x, title]) => (
        <span
          key={handle}
          class={`clip-handle ${handle}`}
          style={{ left: `${x - left}px` }}
          title={title}
          onPointerDown={(event) =>
            pointers.press(event, (start) => pressClipHandle(timeline, placed, handle, start))
          }
        />
      ))}
    </div>
  )
}
