import type { JSX } from 'preact'
import { Icon, type IconName } from './icon.tsx'

export interface IconButtonProps {
  icon: IconName
  label: string
  /** The keyboard shortcut, for the tooltip. */
  shortcut?: string
  /** Set only for a toggle button. */
  pressed?: boolean
  highlighted?: boolean
  quiet?: boolean
  /** Uses `aria-disabled`, so that the button keeps the focus. */
  disabled?: boolean
  onClick(): void
}

export function IconButton(props: IconButtonProps): JSX.Element {
  const { icon, label, shortcut, pressed, highlighted = pressed, quiet, disabled, onClick } = props
  return (
    <button
      type="button"
      class={`button square ${highlighted ? 'primary' : ''} ${quiet ? 'quiet' : ''}`}
      aria-label={label}
      aria-pressed={pressed}
      aria-disabled={disabled}
      title={shortcut ? `${label} (${shortcut})` : label}
      onClick={() => disabled || onClick()}
    >
      <Icon name={icon} />
    </button>
  )
}
