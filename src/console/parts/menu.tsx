import type { ComponentChildren, JSX } from 'preact'
import { useId, useRef } from 'preact/hooks'

export interface MenuProps {
  label: string
  /** What the button shows, if not its label. */
  buttonContent?: ComponentChildren
  class?: string
  /** Buttons. A click on any closes the menu. */
  children: ComponentChildren
}

const GAP_PX = 6

export function Menu({ label, buttonContent, class: kind = '', children }: MenuProps): JSX.Element {
  const id = useId()
  const button = useRef<HTMLButtonElement>(null)
  const list = useRef<HTMLFieldSetElement>(null)

  /** Positions the menu under its button, extending towards the middle of the screen. */
  function place(): void {
    const { left, right, bottom } = button.current!.getBoundingClientRect()
    const onRight = left > innerWidth / 2
    const sides = onRight ? `${innerWidth - right}px auto auto` : `auto auto ${left}px`
    list.current!.style.inset = `${bottom + GAP_PX}px ${sides}`
  }

  /** Refocuses the button. From a hidden item the focus would go to the body, where the shortcuts do not work. */
  function close({ target }: MouseEvent): void {
    if (!(target as Element).closest('button, a')) return
    list.current?.hidePopover()
    button.current?.focus({ preventScroll: true })
  }

  return (
    <>
      <button
        ref={button}
        type="button"
        class={`button ${buttonContent ? 'square' : ''}`}
        aria-label={label}
        popovertarget={id}
      >
        {buttonContent ?? label}
      </button>
      <fieldset
        ref={list}
        id={id}
        class={`menu ${kind}`}
        popover="auto"
        aria-label={label}
        onBeforeToggle={place}
        onClickCapture={close}
      >
        {children}
      </fieldset>
    </>
  )
}
