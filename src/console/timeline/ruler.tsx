import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { formatTime } from '../time-text.ts'
import { PlayheadFollower } from './playhead.tsx'
import { pressLoop, pressMarker, pressRuler } from './ruler-gestures.ts'
import { timesBetween } from './ruler-marks.ts'
import { goToMarker } from './timeline-actions.ts'
import { useTimeline } from './timeline-pointers.ts'

const KEY_SECONDS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
}

/** A label that would be cut off by the end of the ruler is left out. */
const LABEL_PX = 44

function Scale(): JSX.Element {
  const { view } = useTimeline().timeline
  const { labelSeconds, gridSeconds, decimals } = view.steps.value
  const every = (step: number): number[] => timesBetween(view.fromSeconds.value, view.toSeconds.value, step)
  const ticks = (step: number, px: number): string =>
    every(step)
      .map((seconds) => `M${Math.round(view.xOf(seconds)) + 0.5} 0v${-px}`)
      .join('')
  return (
    <>
      <svg class="ticks" aria-hidden="true">
        <path d={ticks(gridSeconds, 3) + ticks(labelSeconds, 15)} />
      </svg>
      {every(labelSeconds)
        .filter((seconds) => view.shows(seconds) && view.xOf(seconds) < view.widthPx.value - LABEL_PX)
        .map((seconds) => (
          <span key={seconds} class="time-label" style={{ left: `${view.xOf(seconds)}px` }}>
            {formatTime(seconds, decimals)}
          </span>
        ))}
    </>
  )
}

function LoopRange(): JSX.Element | undefined {
  const { timeline, pointers } = useTimeline()
  const { view } = timeline
  const loop = timeline.loop.value
  if (!loop) return undefined
  const press = (end?: 'from' | 'to') => (event: PointerEvent) =>
    pointers.press(event, (start) => pressLoop(timeline, start, end))
  return (
    <div
      class="loop-range"
      style={view.boxOf(loop.from, loop.to)}
      data-on={timeline.desk.session.transport.loop.value || undefined}
    >
      <span class="loop-bar" title="Loop" onPointerDown={press()} />
      <span class="loop-end from" onPointerDown={press('from')} />
      <span class="loop-end to" onPointerDown={press('to')} />
    </div>
  )
}

/** The row of markers. It is hidden if there are none. */
export function Markers(): JSX.Element | undefined {
  const { timeline, pointers } = useTimeline()
  const { view } = timeline
  const selected = timeline.selected.value
  const markers = [...timeline.markers.value.entries()].sort(([, a], [, b]) => a.at - b.at)
  if (!markers.length) return undefined
  return (
    <div class="markers">
      {markers.map(
        ([index, { at, name }], place) =>
          view.shows(at) && (
            <button
              key={index}
              type="button"
              class="marker truncated"
              style={{
                left: `${view.xOf(at)}px`,
                maxWidth: `${view.xOf(markers[place + 1]?.[1].at ?? view.toSeconds.value) - view.xOf(at)}px`,
              }}
              aria-current={(selected?.kind === 'marker' && selected.index === index) || undefined}
              onPointerDown={(event) => pointers.press(event, (start) => pressMarker(timeline, index, start))}
              onClick={({ detail }) => detail === 0 && goToMarker(timeline, index)}
            >
              {name || formatTime(at)}
            </button>
          ),
      )}
    </div>
  )
}

/** The time scale, which is also the playhead's slider. */
export function Ruler(): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const { seconds, lengthSeconds } = timeline.desk.session.transport
  const wholeSeconds = useComputed(() => Math.floor(seconds.value)).value

  function keyDown(event: KeyboardEvent): void {
    const step = KEY_SECONDS[event.key]
    if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    timeline.seek(seconds.peek() + step * (event.shiftKey ? 0.1 : 1))
  }

  return (
    <div
      ref={pointers.ruler}
      class="ruler"
      role="slider"
      tabIndex={0}
      aria-label="Playhead"
      aria-valuemin={0}
      aria-valuemax={Math.ceil(lengthSeconds.value)}
      aria-valuenow={wholeSeconds}
      aria-valuetext={`${formatTime(wholeSeconds)} of ${formatTime(lengthSeconds.value)}`}
      onKeyDown={keyDown}
      onPointerDown={(event) => pointers.press(event, (start) => pressRuler(timeline, start))}
    >
      <LoopRange />
      <Scale />
      <PlayheadFollower
        class="playhead-cap"
        onPointerDown={(event) =>
          pointers.press(event, () => ({ drag: (position) => timeline.seek(position.seconds) }))
        }
      />
    </div>
  )
}
