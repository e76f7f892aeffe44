import type { RefObject } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { GestureHandlers } from './gestures.ts'
import { type GrabProps, GrabTracker } from './grab-tracker.ts'
import { PointerTracker } from './pointer-tracker.ts'
import { trackWheel } from './wheel.ts'

/**
 * Returns a getter for the latest `value`. A gesture outlives the render it began in, so it reads props through this.
 */
export function useLatest<Value>(value: Value): () => Value {
  const latest = useRef(value)
  latest.current = value
  return () => latest.current
}

/** A control's `GrabTracker`. Open gestures are released when the control is disabled or unmounted. */
export function useGrabTracker(props: GrabProps & { disabled?: boolean }): GrabTracker {
  const owner = useLatest(props)
  const [grabTracker] = useState(() => new GrabTracker(owner))
  useLayoutEffect(() => () => grabTracker.releaseAll(), [grabTracker, props.disabled])
  return grabTracker
}

/** Attaches pointer and wheel gesture handlers to an element. */
export function useGestures(
  root: RefObject<HTMLElement | null>,
  gestures: GestureHandlers,
  disabled = false,
): void {
  const latest = useLatest(gestures)
  useLayoutEffect(() => {
    if (disabled) return undefined
    const listening = new AbortController()
    new PointerTracker(root.current!, latest, listening.signal)
    trackWheel(root.current!, latest, listening.signal)
    return () => listening.abort()
  }, [disabled])
}
