import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { IconButton } from '../parts/icon-button.tsx'
import { type Figure, figuresOf } from './figures.ts'
import { useTimeline } from './pointers.ts'
import { duplicate, removePicked } from './timeline-actions.ts'

/** Enter or blur commits, and Escape cancels. */
function FigureEntry({ figure, first }: { figure: Figure; first: boolean }): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const input = useRef<HTMLInputElement>(null)
  const [typed, setTyped] = useState<string>()
  const { label, text } = figure
  const asked = timeline.typing.value === label || (first && timeline.typing.value === '')
  useLayoutEffect(() => {
    if (asked) input.current!.focus()
  }, [asked])

  function finish(): void {
    const { value } = input.current!
    setTyped(undefined)
    if (value === text) return
    const change = figure.changeFor(value)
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
    <label class="figure" data-figure={label}>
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
  const shown = figuresOf(timeline)
  const asked = timeline.typing.value
  useLayoutEffect(() => {
    timeline.typing.value = undefined
  }, [asked])
  const spoken =
    shown && [shown.title, ...shown.figures.map(({ label, text }) => `${label} ${text}`)].join(', ')
  return (
    <div class="picked-figures">
      <span class="spoken" aria-live="polite">
        {!timeline.draft.value && spoken}
      </span>
      {shown && (
        <>
          <strong class="clipped">{shown.title}</strong>
          {shown.figures.map((figure, index) => (
            <FigureEntry key={figure.label} figure={figure} first={index === 0} />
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
              onClick={() => removePicked(timeline)}
            />
          </div>
        </>
      )}
    </div>
  )
}
