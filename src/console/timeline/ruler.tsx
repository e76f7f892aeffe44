import { useComputed } from '@preact/signals'
import type { JSX, RefObject } from 'preact'
import { useLayoutEffect, useState } from 'preact/hooks'
import { useConsole } from '../console-state.ts'
import { formatTime } from '../time-text.ts'
import { seek } from '../transport-actions.ts'
import { rulerMarks } from './ruler-marks.ts'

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

/** The time scale, which is also the playhead's slider. */
export function Ruler({ element }: { element: RefObject<HTMLDivElement | null> }): JSX.Element {
  const state = useConsole()
  const { seconds, lengthSeconds } = state.session.playback
  const wholeSeconds = useComputed(() => Math.floor(seconds.value)).value
  const [widthPx, setWidthPx] = useState(0)

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidthPx(entry!.contentRect.width))
    observer.observe(element.current!)
    return () => observer.disconnect()
  }, [element])

  function keyDown(event: KeyboardEvent): void {
    const step = KEY_SECONDS[event.key]
    if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    seek(state, seconds.peek() + step * (event.shiftKey ? 0.1 : 1))
  }

  return (
    <div class="ruler-row">
      <div
        ref={element}
        class="ruler"
        role="slider"
        tabIndex={0}
        aria-label="Playhead"
        aria-valuemin={0}
        aria-valuemax={Math.ceil(lengthSeconds.value)}
        aria-valuenow={wholeSeconds}
        aria-valuetext={`${formatTime(wholeSeconds)} of ${formatTime(lengthSeconds.value)}`}
        data-seeks
        onKeyDown={keyDown}
      >
        {rulerMarks(lengthSeconds.value, widthPx).map(({ position, text }) => (
          <span key={text} style={{ left: `${position * 100}%` }}>
            {text}
          </span>
        ))}
      </div>
    </div>
  )
}
