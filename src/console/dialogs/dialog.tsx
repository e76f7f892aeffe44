import type { ComponentChildren, JSX } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'
import { useConsole } from '../console-state.ts'
import { IconButton } from '../parts/icon-button.tsx'

export interface DialogProps {
  title: string
  class?: string
  children: ComponentChildren
}

/** A modal dialog, which is open for as long as it is mounted. */
export function Dialog({ title, class: kind, children }: DialogProps): JSX.Element {
  const state = useConsole()
  const dialog = useRef<HTMLDialogElement>(null)
  const titleId = useId()
  useLayoutEffect(() => {
    const element = dialog.current!
    element.showModal()
    element.querySelector<HTMLElement>('.primary')?.focus()
    // `close()` restores the focus to where it was before. Removing the element does not.
    return () => element.close()
  }, [])
  function close(): void {
    state.dialog.value = undefined
  }
  return (
    <dialog ref={dialog} class={kind} aria-labelledby={titleId} onCancel={close}>
      <div class="dialog-title">
        <h2 id={titleId}>{title}</h2>
        <IconButton icon="close" label="Close" quiet onClick={close} />
      </div>
      {children}
    </dialog>
  )
}
