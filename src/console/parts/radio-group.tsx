import type { JSX } from 'preact'
import { useId } from 'preact/hooks'

export interface Choice<T> {
  readonly value: T
  readonly label: string
  /** When to choose it. */
  readonly description: string
}

export interface RadioGroupProps<T> {
  label: string
  choices: readonly Choice<T>[]
  value: T
  onChange(value: T): void
}

/** Radio buttons, each with a short description. */
export function RadioGroup<T>({ label, choices, value, onChange }: RadioGroupProps<T>): JSX.Element {
  const name = useId()
  return (
    <fieldset class="choices" aria-label={label}>
      {choices.map((choice) => (
        <label key={choice.label}>
          <input
            type="radio"
            name={name}
            checked={value === choice.value}
            onChange={() => onChange(choice.value)}
          />
          <strong>{choice.label}</strong> <span>{choice.description}</span>
        </label>
      ))}
    </fieldset>
  )
}
