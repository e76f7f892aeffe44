import { batch } from '@preact/signals'
import { createContext, createRef } from 'preact'
import { useContext } from 'preact/hooks'
import { clamp } from '../../mix/scales/scale.ts'
import type { TimelineState } from './timeline-state.ts'

/** A press that moves less than this is a click. */
const SLOP_PX = { mouse: 3, touch: 8 }
/** Pixels for each unit of a wheel event, by `deltaMode`: pixels, lines, pages. */
const WHEEL_PX = [1, 33, 400]
const ZOOM_PER_PX = 0.01
/** Limits one event's zoom. The rate suits a trackpad's small steps, and would be too fast for a wheel's notch. */
const MAX_ZOOM_DELTA_PX = 35

export interface PointerPosition {
  readonly seconds: number
  /** From the top of the first row. */
  readonly yPx: number
  /** Alt is held, which suspends snapping. */
  readonly bypassSnap: boolean
}

/** The handlers for one press. A drag sets the timeline's draft, which is committed on release. */
export interface PressHandlers {
  /** Without this, a mouse scrubs and a finger scrolls. */
  drag?(position: PointerPosition): void
  drop?(): void
  /** Without this, a click seeks. */
  click?(): void
  doubleClick?(): void
}

interface Press {
  readonly gesture: PressHandlers
  readonly event: PointerEvent
  readonly start: PointerPosition
  dragging: boolean
}

/**
 * Tracks the pointers on the timeline. The scroller captures them, because a render may replace the pressed
 * element.
 */
export class TimelinePointers {
  readonly scroller = createRef<HTMLDivElement>()
  readonly ruler = createRef<HTMLDivElement>()
  readonly rows = createRef<HTMLDivElement>()
  readonly #timeline: TimelineState
  /** The last `clientX` of each pointer that is down, by its id. */
  readonly #down = new Map<number, number>()
  #press: Press | undefined
  #clicked: PressHandlers | undefined

  constructor(timeline: TimelineState) {
    this.#timeline = timeline
  }

  get dragging(): boolean {
    return this.#press?.dragging === true
  }

  /** Call it on pointerdown. The innermost element that does so gets the press. A second finger starts a pinch. */
  press(event: PointerEvent, begin: (start: PointerPosition) => PressHandlers): void {
    if (event.button !== 0 || this.#down.has(event.pointerId)) return
    this.scroller.current!.setPointerCapture(event.pointerId)
    this.#down.set(event.pointerId, event.clientX)
    this.cancel()
    if (this.#down.size > 1) return
    // Moving the focus commits a field that is being typed in, before the selection changes.
    this.focus()
    const start = this.#positionOf(event)
    this.#press = { event, start, gesture: begin(start), dragging: false }
  }

  focus(): void {
    this.rows.current!.focus({ preventScroll: true, focusVisible: false } as FocusOptions)
  }

  cancel(): void {
    this.#press = undefined
    batch(() => {
      this.#timeline.draft.value = undefined
      this.#timeline.snapLineSeconds.value = undefined
    })
  }

  readonly handlers = {
    onPointerMove: (event: PointerEvent): void => {
      const lastX = this.#down.get(event.pointerId)
      if (lastX === undefined) return
      this.#down.set(event.pointerId, event.clientX)
      const [, otherX] = [...this.#down].find(([id]) => id !== event.pointerId) ?? []
      if (otherX === undefined) this.#drag(event, lastX)
      else this.#pinch(otherX, lastX, event.clientX)
    },
    onPointerUp: (): void => {
      if (!this.#press) return
      const { gesture, dragging, start } = this.#press
      const draft = this.#timeline.draft.value
      if (draft) this.#timeline.commit(draft)
      this.cancel()
      this.#clicked = dragging ? undefined : gesture
      if (dragging) gesture.drop?.()
      else if (gesture.click) gesture.click()
      else this.#timeline.seek(start.seconds)
    },
    onLostPointerCapture: (event: PointerEvent): void => {
      if (event.target === this.scroller.current && this.#down.delete(event.pointerId)) this.cancel()
    },
    onDblClick: (event: MouseEvent): void => {
      if (!(event.target as Element).closest('.row-head')) this.#clicked?.doubleClick?.()
    },
    onKeyDown: (event: KeyboardEvent): void => {
      if (event.key !== 'Escape' || !this.dragging) return
      event.preventDefault()
      this.cancel()
    },
    onWheel: (event: WheelEvent): void => {
      const { view } = this.#timeline
      const { deltaX, deltaY, shiftKey } = event
      const unit = WHEEL_PX[event.deltaMode] ?? 1
      if (event.ctrlKey || event.metaKey) {
        const px = clamp(deltaY * unit, -MAX_ZOOM_DELTA_PX, MAX_ZOOM_DELTA_PX)
        view.zoom(Math.exp(-px * ZOOM_PER_PX), this.#secondsAt(event.clientX))
      } else if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) view.scrollBy((deltaX || deltaY) * unit)
      else return
      event.preventDefault()
    },
  }

  #drag(event: PointerEvent, lastX: number): void {
    const press = this.#press
    if (!press) return
    const { view } = this.#timeline
    const touch = event.pointerType === 'touch'
    const movedPx = Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY)
    press.dragging ||= movedPx > SLOP_PX[touch ? 'touch' : 'mouse']
    if (!press.dragging) return
    if (touch && !press.gesture.drag) {
      view.scrollBy(lastX - event.clientX)
      return
    }
    // Dragging past either edge scrolls.
    const { left, right } = this.ruler.current!.getBoundingClientRect()
    view.scrollBy((event.clientX - clamp(event.clientX, left, right)) / 4)
    const position = this.#positionOf(event)
    if (press.gesture.drag) press.gesture.drag(position)
    else this.#timeline.seek(position.seconds)
    if (this.#timeline.draft.peek() && !this.#timeline.desk.checkEditable()) this.cancel()
  }

  /** Zooms so that each finger stays over the same time. */
  #pinch(stillX: number, fromX: number, toX: number): void {
    const apart = (x: number): number => Math.max(4 * SLOP_PX.touch, Math.abs(x - stillX))
    this.#timeline.view.zoom(apart(toX) / apart(fromX), this.#secondsAt(stillX))
  }

  #secondsAt(clientX: number): number {
    return Math.max(
      0,
      this.#timeline.view.secondsAt(clientX - this.ruler.current!.getBoundingClientRect().left),
    )
  }

  #positionOf({ clientX, clientY, altKey }: PointerEvent): PointerPosition {
    const yPx = clientY - this.rows.current!.getBoundingClientRect().top
    return { seconds: this.#secondsAt(clientX), yPx, bypassSnap: altKey }
  }
}

export interface TimelineContextValue {
  readonly timeline: TimelineState
  readonly pointers: TimelinePointers
}

export const TimelineContext = createContext<TimelineContextValue | undefined>(undefined)

export function useTimeline(): TimelineContextValue {
  return useContext(TimelineContext)!
}
