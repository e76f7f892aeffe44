import type { JSX } from 'preact'

export interface SegmentedControlProps<T> {
  label: string
  choices: readonly (readonly [value: T, text: string])[]
  value: T
  onChange(value: T): void
}

/** A segmented control: a few exclusive choices, side by side. */
export function SegmentedControl<T>({
  label,
  choices,
  value,
  onChange,
}: SegmentedControlProps<T>): JSX.Element {
  return (
    <fieldset class="segments" aria-label={label}>
      {choices.map(([each, text]) => (
        <button key={text} type="button" aria-pressed={value === each} onClick={() => onChange(each)}>
          {text}
        </button>
      ))}
    </fieldset>
  )
}
