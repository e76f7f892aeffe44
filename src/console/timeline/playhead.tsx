import { useSignalEffect } from '@preact/signals'
import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { clamp } from '../../mix/scales/scale.ts'
import { useDisplayedSeconds } from '../use-displayed-seconds.ts'
import { OUTSIDE_PX } from './time-view.ts'
import { useTimeline } from './timeline-pointers.ts'

/** An element that follows the playhead by a transform, without re-rendering. */
export function PlayheadFollower(props: {
  class: string
  onPointerDown?(event: PointerEvent): void
}): JSX.Element {
  const { view } = useTimeline().timeline
  const seconds = useDisplayedSeconds()
  const element = useRef<HTMLDivElement>(null)
  useSignalEffect(() => {
    const x = clamp(view.xOf(seconds.value), -OUTSIDE_PX, view.widthPx.value + OUTSIDE_PX)
    element.current!.style.transform = `translateX(${x}px)`
  })
  return <div ref={element} {...props} />
}
