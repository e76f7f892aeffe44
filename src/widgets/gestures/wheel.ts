import { clamp } from '../../mix/scales/scale.ts'
import { type GestureHandlers, hitTargetOf, modifiersOf } from './gestures.ts'

/** One notch of a mouse wheel, by `deltaMode`: pixels, lines, pages. */
const NOTCH = [100, 3, 1]
/** Wheel events closer together than this are one movement. */
export const WHEEL_IDLE_MS = 400

/**
 * Sends an element's wheel events to its handlers, except during a scroll, whether that began on the element or moved
 * it under the pointer.
 */
export function trackWheel(element: HTMLElement, gestures: () => GestureHandlers, signal: AbortSignal): void {
  // An element that scrolls under a stationary pointer gets no pointermove, so this stays false for it.
  let pointedAt = false
  let scrolledAtMs = Number.NEGATIVE_INFINITY
  let usedAtMs = Number.NEGATIVE_INFINITY

  function turn(event: WheelEvent): boolean {
    if (!pointedAt || !event.cancelable || event.timeStamp - scrolledAtMs < WHEEL_IDLE_MS) return false
    // Some systems report Shift-wheel as horizontal scrolling.
    const delta = event.shiftKey ? event.deltaY || event.deltaX : event.deltaY
    const sideways = Math.abs(event.deltaX) > Math.abs(delta)
    if (sideways && event.timeStamp - usedAtMs > WHEEL_IDLE_MS) return false
    const notches = clamp(-delta / (NOTCH[event.deltaMode] ?? 1), -1, 1)
    return gestures().wheel?.({ ...modifiersOf(event), ...hitTargetOf(event), notches }) ?? false
  }

  function wheel(event: WheelEvent): void {
    if (turn(event)) {
      event.preventDefault()
      usedAtMs = event.timeStamp
    } else {
      scrolledAtMs = event.timeStamp
    }
  }

  function point(event: PointerEvent): void {
    pointedAt = event.type === 'pointermove'
  }

  element.addEventListener('pointermove', point, { signal })
  element.addEventListener('pointerleave', point, { signal })
  element.addEventListener('wheel', wheel, { signal, passive: false })
}
