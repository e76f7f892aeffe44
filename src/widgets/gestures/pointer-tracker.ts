import {
  type Drag,
  type Gestures,
  modifiersOf,
  motionOf,
  type Press,
  spotOf,
  type Twist,
} from './gestures.ts'
import { Latch } from './latch.ts'

const BUTTONS = ['left', 'middle', 'right'] as const
/** A press that strays less than this is still a click. */
const SLOP_PX = { mouse: 2, other: 5 }
const DOUBLE_CLICK = { withinMs: 400, mousePx: 6, touchPx: 24 }
const HOLD_MS = 300
const CONTROLS = '[data-gestures], button, input, select, textarea, a, summary'

interface Point {
  readonly clientX: number
  readonly clientY: number
}

interface Contact {
  readonly press: Press
  readonly slopPx: number
  /** The browser may yet take a sideways swipe to scroll with. */
  readonly mayScroll: boolean
  /** The place up to which motion has been reported. */
  from: Point
  at: Point
  moving: boolean
  mayClick: boolean
  drag?: Drag | undefined
  holdTimer?: ReturnType<typeof setTimeout>
}

function distancePx(a: Point, b: Point): number {
  return Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY)
}

function bearingDeg(a: Point, b: Point): number {
  return (Math.atan2(b.clientY - a.clientY, b.clientX - a.clientX) * 180) / Math.PI
}

/** Turns one element's mouse, pen and touch events into gestures. */
export class PointerTracker {
  readonly #element: HTMLElement
  readonly #gestures: () => Gestures
  readonly #contacts = new Map<number, Contact>()
  #twist: { readonly gesture: Twist; readonly pair: readonly [Contact, Contact] } | undefined
  #latch: Latch | undefined
  #lastClick: { readonly press: Press; readonly timeMs: number } | undefined

  constructor(element: HTMLElement, gestures: () => Gestures, signal: AbortSignal) {
    this.#element = element
    this.#gestures = gestures
    element.addEventListener('pointerdown', (event) => this.#down(event), { signal })
    element.dataset.gestures = ''
    element
      .getRootNode()
      .addEventListener('pointerdown', (event) => this.#adopt(event as PointerEvent), { signal })
    element.addEventListener('pointermove', (event) => this.#move(event), { signal })
    element.addEventListener('pointerup', (event) => this.#up(event), { signal })
    for (const type of ['pointercancel', 'lostpointercapture'] as const) {
      element.addEventListener(type, (event) => this.#lift(event.pointerId), { signal })
    }
    // No text selection, middle-button scroll or paste, and no change of the focus that a gesture has set.
    for (const type of ['mousedown', 'mouseup'] as const) {
      element.addEventListener(type, (event) => this.#takes(event) && event.preventDefault(), { signal })
    }
    element.addEventListener('contextmenu', (event) => this.#contextMenu(event), { signal })
    signal.addEventListener('abort', () => {
      this.#latch?.end()
      for (const id of this.#contacts.keys()) this.#lift(id)
    })
  }

  #takes(event: MouseEvent): boolean {
    if (event.target instanceof HTMLInputElement) return false
    return event.button < 2 || (event.button === 2 && this.#gestures().usesRightButton === true)
  }

  /** A long touch and a Mac's Ctrl-click also ask for the menu, in the middle of a press. */
  #contextMenu(event: MouseEvent): void {
    if (this.#contacts.size > 0 || (event.button === 2 && this.#takes(event))) event.preventDefault()
  }

  /** Two fingers do not fit on a narrow control. One that lands on another control stays that control's. */
  #adopt(event: PointerEvent): void {
    const [first, second] = this.#contacts.values()
    if (!first?.press.touch || second || event.pointerType !== 'touch' || event.defaultPrevented) return
    if (distancePx(first.at, event) >= (this.#gestures().reachPx ?? 0)) return
    if (event.composedPath().some((node) => node instanceof Element && node.matches(CONTROLS))) return
    event.preventDefault()
    this.#down(event)
  }

  #down(event: PointerEvent): void {
    if (!this.#takes(event)) return
    const gestures = this.#gestures()
    const touch = event.pointerType === 'touch'
    const press: Press = {
      ...modifiersOf(event),
      ...spotOf(event),
      clientX: event.clientX,
      clientY: event.clientY,
      button: BUTTONS[event.button] ?? 'left',
      touch,
      finger: this.#contacts.size,
    }
    const contact: Contact = {
      press,
      slopPx: event.pointerType === 'mouse' ? SLOP_PX.mouse : SLOP_PX.other,
      mayScroll:
        touch && press.finger === 0 && getComputedStyle(event.target as Element).touchAction !== 'none',
      from: press,
      at: press,
      moving: false,
      mayClick: true,
      drag: this.#latch?.handOver(),
    }
    const [first] = this.#contacts.values()
    this.#contacts.set(event.pointerId, contact)
    this.#element.setPointerCapture(event.pointerId)
    gestures.press?.(press)
    const twist = touch && first?.press.touch && !this.#twist && gestures.twist?.(first.press)
    if (twist) {
      this.#twist = { gesture: twist, pair: [first, contact] }
      for (const finger of this.#twist.pair) this.#ruleOutClick(finger)
    } else if (gestures.hold) {
      contact.holdTimer = setTimeout(() => {
        this.#ruleOutClick(contact)
        this.#gestures().hold?.(press)
      }, HOLD_MS)
    }
  }

  #ruleOutClick(contact: Contact): void {
    contact.mayClick = false
    clearTimeout(contact.holdTimer)
    this.#lastClick = undefined
  }

  #move(event: PointerEvent): void {
    const contact = this.#contacts.get(event.pointerId)
    if (!contact) return
    if (this.#twist?.pair.includes(contact)) {
      const [a, b] = this.#twist.pair
      const beforeDeg = bearingDeg(a.at, b.at)
      const beforePx = distancePx(a.at, b.at)
      contact.at = event
      this.#twist.gesture.turn?.(((bearingDeg(a.at, b.at) - beforeDeg + 540) % 360) - 180)
      if (beforePx > 0) this.#twist.gesture.spread?.(distancePx(a.at, b.at) / beforePx)
      return
    }
    contact.at = event
    const motion = motionOf(event, contact.from)
    if (!contact.moving) {
      if (distancePx(event, contact.from) < contact.slopPx) return
      this.#ruleOutClick(contact)
      if (contact.mayScroll && Math.abs(motion.rightPx) > Math.abs(motion.upPx)) return
      contact.moving = true
      contact.drag ??= this.#gestures().drag(contact.press)
    }
    contact.from = event
    contact.drag?.move(motion)
  }

  #up(event: PointerEvent): void {
    const contact = this.#contacts.get(event.pointerId)
    const clicked = contact?.mayClick && !contact.drag
    this.#lift(event.pointerId)
    if (clicked) this.#click(contact.press, event.timeStamp)
  }

  #click(press: Press, timeMs: number): void {
    const gestures = this.#gestures()
    const last = this.#lastClick
    const plain = press.button === 'left' && !press.alt && !press.ctrl
    const double =
      plain &&
      last !== undefined &&
      timeMs - last.timeMs < DOUBLE_CLICK.withinMs &&
      distancePx(press, last.press) < (press.touch ? DOUBLE_CLICK.touchPx : DOUBLE_CLICK.mousePx)
    this.#lastClick = plain && !double ? { press, timeMs } : undefined
    if (double && gestures.doubleClick) {
      const drag = gestures.doubleClick(press)
      this.#latch = drag && new Latch(this.#element, press, drag)
    } else {
      gestures.click?.(press)
    }
  }

  #lift(pointerId: number): void {
    const contact = this.#contacts.get(pointerId)
    if (!contact) return
    this.#contacts.delete(pointerId)
    clearTimeout(contact.holdTimer)
    if (this.#twist?.pair.includes(contact)) {
      // The finger that stays starts afresh, so the twist's own travel does not become a slide.
      for (const finger of this.#twist.pair) {
        finger.from = finger.at
        finger.moving = false
      }
      this.#twist.gesture.end()
      this.#twist = undefined
    }
    contact.drag?.end()
    this.#gestures().lift?.(contact.press)
  }
}
