import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'

export interface NameEntryProps {
  label: string
  name: string
  /** `name` is undefined unless it changed. `byKey` is true if Enter or Escape ended the entry. */
  onDone(name: string | undefined, byKey: boolean): void
}

/** A text field for renaming. Enter or blur commits, and Escape cancels. */
export function NameEntry({ label, name, onDone }: NameEntryProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null)
  const open = useRef(true)
  useLayoutEffect(() => {
    input.current?.focus()
    input.current?.select()
  }, [])

  function finish(keep: boolean, byKey: boolean): void {
    if (!open.current) return
    open.current = false
    const typed = input.current?.value.trim()
    onDone(keep && typed && typed !== name ? typed : undefined, byKey)
  }

  function keyDown(event: KeyboardEvent): void {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
    event.preventDefault()
    finish(event.key === 'Enter', true)
  }

  return (
    <input
      ref={input}
      class="name-entry"
      aria-label={label}
      defaultValue={name}
      maxLength={200}
      spellcheck={false}
      onKeyDown={keyDown}
      onBlur={() => finish(true, false)}
    />
  )
}
