import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { useTimeline } from './timeline-pointers.ts'

/** The horizontal scroll bar. It takes no keys, because the keyboard scrolls by moving the playhead. */
export function ScrollBar(): JSX.Element | undefined {
  const { view } = useTimeline().timeline
  const lastX = useRef(0)
  const totalSeconds = Math.max(view.extentSeconds.value, view.toSeconds.value)
  const fraction = view.spanSeconds.value / totalSeconds
  if (fraction >= 1) return undefined

  function press(event: PointerEvent): void {
    const bar = event.currentTarget as HTMLElement
    const { left, width } = bar.firstElementChild!.getBoundingClientRect()
    bar.setPointerCapture(event.pointerId)
    if (event.target === bar) view.scrollBy((event.clientX - left - width / 2) / fraction)
    lastX.current = event.clientX
  }

  function drag({ currentTarget, pointerId, clientX }: PointerEvent): void {
    if (!(currentTarget as Element).hasPointerCapture(pointerId)) return
    view.scrollBy((clientX - lastX.current) / fraction)
    lastX.current = clientX
  }

  return (
    <div class="time-scroll" onPointerDown={press} onPointerMove={drag}>
      <span
        style={{ left: `${(100 * view.fromSeconds.value) / totalSeconds}%`, width: `${100 * fraction}%` }}
      />
    </div>
  )
}
