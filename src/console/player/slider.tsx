import type { ComponentChildren, JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { isShortcut, valueAfterKey } from '../../widgets/gestures/keys.ts'
import type { ControlProps } from '../../widgets/index.ts'

/** A drag snaps to the detent within this fraction of the travel. */
const DETENT_SNAP_FRACTION = 0.012

export interface SliderProps extends ControlProps {
  part: string
  /** Drawn in the slider's track. */
  children?: ComponentChildren
}

/**
 * A native range input, which keeps the player's bundle small, with the same scale, keys and value text as the
 * desk's controls.
 */
export function Slider({
  label,
  quantity,
  value,
  part,
  children,
  onChange,
  onGrab,
  onRelease,
}: SliderProps): JSX.Element {
  const { scale, detent, resetValue } = quantity
  const position = scale.toPosition(value)
  const release = useRef(onRelease)
  useEffect(() => () => release.current?.(), [])

  function moved(input: HTMLInputElement): void {
    const requested = input.valueAsNumber
    const near = detent !== undefined && Math.abs(requested - scale.toPosition(detent)) < DETENT_SNAP_FRACTION
    // Restored first, because a rejected or clamped value may cause no render.
    input.valueAsNumber = position
    onChange(near ? detent : Math.round(10 * scale.fromPosition(requested)) / 10)
  }

  function pressed(event: KeyboardEvent): void {
    const next = isShortcut(event) ? undefined : valueAfterKey(event, quantity, value, false)
    if (next === undefined) return
    event.preventDefault()
    onChange(next)
  }

  const style = { '--position': position, '--rest': scale.toPosition(resetValue) }
  return (
    <div class={`slider slider-${part}`} part={part} style={style}>
      <div class="slider-slot">{children}</div>
      <input
        type="range"
        min={0}
        max={1}
        step="any"
        value={position}
        title={`${label}: ${quantity.format(value)}`}
        aria-label={label}
        aria-valuemin={scale.min}
        aria-valuemax={scale.max}
        aria-valuenow={value}
        aria-valuetext={quantity.format(value)}
        onInput={(event) => moved(event.currentTarget)}
        onKeyDown={pressed}
        onDblClick={() => onChange(resetValue)}
        onPointerDown={() => onGrab?.()}
        onPointerUp={() => onRelease?.()}
        onPointerCancel={() => onRelease?.()}
        onBlur={() => onRelease?.()}
      />
    </div>
  )
}
