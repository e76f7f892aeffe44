import { type Drag, motionOf, type Press } from './gestures.ts'

const MODIFIER_KEYS: readonly string[] = ['Shift', 'Alt', 'Control', 'Meta']

/**
 * A drag that follows the pointer with no button down. It ends at the next press anywhere, a key, or the loss of focus.
 */
export class LatchedDrag {
  readonly #listening = new AbortController()
  readonly #drag: Drag

  constructor(element: HTMLElement, press: Press, drag: Drag) {
    this.#drag = drag
    const page = element.ownerDocument
    const options = { capture: true, signal: this.#listening.signal }
    let last: Pick<Press, 'clientX' | 'clientY'> = press
    const follow = (event: PointerEvent): void => {
      if (event.pointerType === 'touch') return
      drag.move(motionOf(event, last))
      last = event
    }
    // A finger cannot hover, so the next touch on the control continues the drag instead of ending it.
    const pressed = (event: PointerEvent): void => {
      if (event.pointerType !== 'touch' || !event.composedPath().includes(element)) this.end()
    }
    page.addEventListener('pointermove', follow, options)
    page.addEventListener('pointerdown', pressed, options)
    element.addEventListener('focusout', () => this.end(), options)
    element.addEventListener('keydown', ({ key }) => MODIFIER_KEYS.includes(key) || this.end(), options)
  }

  /** Stops following the pointer and returns the drag without ending it. Returns undefined if it is already over. */
  handOver(): Drag | undefined {
    if (this.#listening.signal.aborted) return undefined
    this.#listening.abort()
    return this.#drag
  }

  end(): void {
    this.handOver()?.end()
  }
}
