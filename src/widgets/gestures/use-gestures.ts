import type { RefObject } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { Gestures } from './gestures.ts'
import { Grip, type GripProps } from './grip.ts'
import { PointerTracker } from './pointer-tracker.ts'
import { trackWheel } from './wheel.ts'

/** A gesture outlives the render it began in, so it reads props through this. */
export function useLatest<Value>(value: Value): () => Value {
  const latest = useRef(value)
  latest.current = value
  return () => latest.current
}

export function useGrip(props: GripProps & { disabled?: boolean }): Grip {
  const owner = useLatest(props)
  const [grip] = useState(() => new Grip(owner))
  useLayoutEffect(() => () => grip.releaseAll(), [grip, props.disabled])
  return grip
}

export function useGestures(root: RefObject<HTMLElement | null>, gestures: Gestures, disabled = false): void {
  const latest = useLatest(gestures)
  useLayoutEffect(() => {
    if (disabled) return undefined
    const listening = new AbortController()
    new PointerTracker(root.current!, latest, listening.signal)
    trackWheel(root.current!, latest, listening.signal)
    return () => listening.abort()
  }, [disabled])
}
