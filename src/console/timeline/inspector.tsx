import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { IconButton } from '../parts/icon-button.tsx'
import { type InspectorField, inspectorContentOf } from './inspector-fields.ts'
import { duplicate, removeSelection } from './timeline-actions.ts'
import { useTimeline } from './timeline-pointers.ts'

/** Enter or blur commits, and Escape cancels. */
function FieldInput({ field, first }: { field: InspectorField; first: boolean }): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const input = useRef<HTMLInputElement>(null)
  const [typed, setTyped] = useState<string>()
  const { label, text } = field
  const focusRequest = timeline.fieldToFocus.value === label || (first && timeline.fieldToFocus.value === '')
  useLayoutEffect(() => {
    if (focusRequest) input.current!.focus()
  }, [focusRequest])

  function finish(): void {
    const { value } = input.current!
    setTyped(undefined)
    if (value === text) return
    const change = field.changeFor(value)
    if (change) timeline.commit(change)
    else timeline.desk.showHint(`${label}: “${value}” cannot be read. Type something like ${text}.`)
  }

  function keyDown(event: KeyboardEvent): void {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
    event.preventDefault()
    if (event.key === 'Escape') input.current!.value = text
    pointers.focus()
  }

  return (
    <label class="inspector-field" data-field={label}>
      {label}
      <input
        ref={input}
        value={typed ?? text}
        maxLength={200}
        spellcheck={false}
        onFocus={() => input.current!.select()}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onKeyDown={keyDown}
        onBlur={finish}
      />
    </label>
  )
}

/** The editable fields of the timeline's selection. They update during a drag. */
export function Inspector(): JSX.Element {
  const { timeline } = useTimeline()
  const content = inspectorContentOf(timeline)
  const focusRequest = timeline.fieldToFocus.value
  useLayoutEffect(() => {
    timeline.fieldToFocus.value = undefined
  }, [focusRequest])
  const announcement =
    content && [content.title, ...content.fields.map(({ label, text }) => `${label} ${text}`)].join(', ')
  return (
    <div class="timeline-inspector">
      <span class="visually-hidden" aria-live="polite">
        {!timeline.draft.value && announcement}
      </span>
      {content && (
        <>
          <strong class="truncated">{content.title}</strong>
          {content.fields.map((field, index) => (
            <FieldInput key={field.label} field={field} first={index === 0} />
          ))}
          <div class="tool-group">
            {timeline.clips.value.length > 0 && (
              <IconButton
                icon="duplicate"
                label="Duplicate"
                shortcut="Ctrl+D"
                quiet
                onClick={() => duplicate(timeline)}
              />
            )}
            <IconButton
              icon="bin"
              label="Delete"
              shortcut="Delete"
              quiet
              onClick={() => removeSelection(timeline)}
            />
          </div>
        </>
      )}
    </div>
  )
}
