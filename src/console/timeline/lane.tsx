import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { type Channel, nameOf } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import type { ClipPlan } from '../../mix/plan.ts'
import { useConsole } from '../console-state.ts'
import { paintWaveform } from './paint-waveform.ts'

interface ClipViewProps {
  clip: ClipPlan
  color: string
  lengthFrames: number
}

function ClipView({ clip, color, lengthFrames }: ClipViewProps): JSX.Element {
  const { pool } = useConsole().session
  const canvas = useRef<HTMLCanvasElement>(null)

  useEffect(() => {
    const element = canvas.current!
    // A file that can no longer be read is reported when it is played; here it only stays blank.
    const paint = (): void =>
      void pool.waveform(clip.src)?.then(
        (waveform) => element.isConnected && paintWaveform(element, waveform, clip),
        () => {},
      )
    const observer = new ResizeObserver(paint)
    observer.observe(element)
    return () => observer.disconnect()
  }, [pool, clip.key, color])

  const share = (frames: number): string => `${(100 * frames) / lengthFrames}%`
  return (
    <canvas ref={canvas} class="clip" style={{ left: share(clip.startFrame), width: share(clip.frames) }} />
  )
}

export interface LaneProps {
  channel: Channel
  clips: readonly ClipPlan[]
  color: string
  lengthFrames: number
}

export function Lane({ channel, clips, color, lengthFrames }: LaneProps): JSX.Element {
  const { selection, silenced, session } = useConsole()
  const { id } = channel
  const selected = useComputed(() => selection.has(id)).value
  const silent = useComputed(() => silenced.value.has(id)).value
  const missing = channel.clips.find(({ src }) => !session.pool.has(src))
  return (
    <div
      class="lane"
      style={{ '--color': color }}
      data-selected={selected || undefined}
      data-silent={silent || undefined}
    >
      <button
        type="button"
        class="lane-name clipped"
        tabIndex={-1}
        title={nameOf(channel)}
        onClick={(event) => selection.click([id], event)}
      >
        {nameOf(channel)}
      </button>
      <div class="lane-clips" data-seeks>
        {clips.map((clip) => (
          <ClipView key={clip.key} clip={clip} color={color} lengthFrames={lengthFrames} />
        ))}
        {missing && <span class="missing clipped">{fileNameOf(missing.src)} is missing: add it again</span>}
      </div>
    </div>
  )
}
