import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { ValueEditor } from './value-editor.ts'

interface TypedEntryProps {
  editor: ValueEditor
  onClose(byKey: boolean): void
}

/**
 * A text field for typing a value. Enter or blur accepts, and Esc cancels. Invalid text changes nothing, and Enter then
 * shows the range.
 */
export function TypedEntry({ editor, onClose }: TypedEntryProps): JSX.Element {
  const { label, quantity, value } = editor.binding
  const input = useRef<HTMLInputElement>(null)
  const open = useRef(true)
  // Unedited text is not parsed, because the displayed value is rounded.
  const edited = useRef(false)
  const [refused, setRefused] = useState(false)

  useLayoutEffect(() => {
    input.current!.value = quantity.format(value)
    input.current!.focus()
    input.current!.select()
    return () => {
      open.current = false
    }
  }, [])

  function accept(): boolean {
    if (!edited.current) return true
    const typed = quantity.parse(input.current!.value)
    if (typed === undefined || Number.isNaN(typed)) return false
    editor.set(typed)
    return true
  }

  function close(byKey: boolean): void {
    open.current = false
    onClose(byKey)
  }

  function keyDown(event: KeyboardEvent): void {
    event.stopPropagation()
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
    event.preventDefault()
    if (event.key === 'Enter' && event.repeat) return
    if (event.key === 'Escape' || accept()) {
      close(true)
    } else {
      setRefused(true)
      input.current!.select()
    }
  }

  return (
    <div class="gw-entry">
      <input
        ref={input}
        type="text"
        aria-label={label}
        aria-invalid={refused}
        autocomplete="off"
        autocapitalize="off"
        enterkeyhint="done"
        spellcheck={false}
        onKeyDown={keyDown}
        onInput={() => {
          edited.current = true
          setRefused(false)
        }}
        onBlur={() => {
          if (!open.current) return
          accept()
          close(false)
        }}
      />
      {refused && (
        <div class="gw-entry-hint" role="alert">
          Type <span>{quantity.format(quantity.scale.min)}</span> to{' '}
          <span>{quantity.format(quantity.scale.max)}</span>
        </div>
      )}
    </div>
  )
}
