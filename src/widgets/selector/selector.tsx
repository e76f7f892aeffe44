import type { JSX } from 'preact'
import { parseNumber, type Quantity } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { stepScale } from '../../mix/scales/steps.ts'
import { type ControlProps, useControl } from '../gestures/use-control.tsx'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { isResetPress, ValueEditor } from '../gestures/value-editor.ts'
import { KnobFace, type KnobLook } from '../knob/knob-face.tsx'
import { angleDeg, polar, sweepOf } from '../knob/knob-geometry.ts'
import { color, px } from '../parts/css-values.ts'

const STEP_PX = 40
const LABEL_PX = 18
const LETTER_EM = 0.66

/** A selector's positions and look. */
export interface SelectorProps extends Omit<ControlProps, 'quantity'>, KnobLook {
  /** The detents' labels. The value is an index into these. */
  positions: readonly string[]
  /** Turns all the way round, with no end stops. */
  continuous?: boolean
  /** The index that a reset goes to. */
  resetValue?: number
  width?: number
  height?: number
  showLabel?: boolean
  labelPosition?: 'top' | 'bottom' | 'left' | 'right'
}

function quantityOf({ positions, continuous, resetValue = 0 }: SelectorProps): Quantity {
  const count = Math.max(1, positions.length)
  const steps = stepScale(Array.from({ length: count }, (_, index) => index))
  const snap = steps.discrete!.snap
  const round = {
    ...steps,
    toPosition: (index: number) => snap(index) / count,
    fromPosition: (position: number) => Math.round(clamp(position, 0, 1) * count) % count,
  }
  return {
    scale: continuous ? round : steps,
    resetValue,
    steps: { small: 1, normal: 1, large: Math.ceil(count / 4) },
    format: (index) => positions[snap(index)] ?? '',
    parse(text) {
      const typed = text.trim().toLowerCase()
      const labels = positions.map((label) => label.toLowerCase())
      const number = parseNumber(typed)
      return [
        labels.indexOf(typed),
        labels.findIndex((label) => number !== undefined && parseNumber(label) === number),
        labels.findIndex((label) => typed !== '' && label.startsWith(typed)),
      ].find((index) => index >= 0)
    },
  }
}

/** A rotary switch with labelled detents. */
export function Selector(props: SelectorProps): JSX.Element {
  const { positions, continuous, width = 120, height = 140, showLabel, labelPosition = 'bottom' } = props
  const quantity = quantityOf(props)
  const stepFraction = 1 / Math.max(1, positions.length - (continuous ? 0 : 1))
  const control = useControl(props)
  const editor = new ValueEditor('value', control.grabTracker, useLatest({ ...props, quantity }), {
    ends: continuous ? 'wrap' : 'stop',
    wheelFraction: stepFraction,
  })

  useGestures(
    control.root,
    {
      press: () => control.focus(editor),
      wheel: (turn) => editor.wheel(turn),
      click(press) {
        if (press.part === 'position' && !press.alt && !isResetPress(press)) editor.set(press.index)
        else control.click(editor, press)
      },
      drag(press) {
        if (press.finger > 0 || press.button !== 'left') return undefined
        const slide = editor.slide()
        return { move: ({ upPx, fine }) => slide.move((upPx / STEP_PX) * stepFraction, fine), end: slide.end }
      },
    },
    props.disabled,
  )

  const dialHeight = height - (showLabel && ['top', 'bottom'].includes(labelPosition) ? LABEL_PX : 0)
  const sizePx = Math.min(width, dialHeight)
  const fontPx = clamp(sizePx * 0.08, 9, 13)
  const detents = positions.map((label, index) => {
    const deg = angleDeg(sweepOf('standard', continuous), quantity.scale.toPosition(index))
    const [across, down] = polar(1, deg)
    // A label is pushed outward by up to half of its own size, so that its near edge meets the ring.
    return { label, deg, across, down, shift: clamp(across * 0.9, -0.5, 0.5) }
  })
  const fitting = detents.map(
    ({ label, across, shift }) =>
      (width / 2 - label.length * fontPx * LETTER_EM * (0.5 + Math.abs(shift))) /
      Math.max(0.01, Math.abs(across)),
  )
  const ringPx = Math.max(sizePx * 0.26, Math.min(sizePx / 2 - fontPx * 1.4, ...fitting))
  const knobPx = ringPx * 1.5
  const chosen = quantity.scale.discrete!.snap(props.value)
  return (
    <div
      ref={control.root}
      class="gw-widget gw-knob gw-selector"
      data-label={labelPosition}
      data-disabled={props.disabled || undefined}
      style={{ '--gw-accent': color(props.indicatorColor) }}
    >
      <div class="gw-knob-column" style={{ width: px(width), height: px(dialHeight) }}>
        <div class="gw-selector-detents" aria-hidden="true" style={{ fontSize: px(fontPx) }}>
          <svg aria-hidden="true">
            {detents.map(({ deg }, index) => (
              <path
                key={index}
                data-chosen={index === chosen || undefined}
                d={`M${polar(ringPx * 0.8, deg)}L${polar(ringPx * 0.9, deg)}`}
              />
            ))}
          </svg>
          {detents.map(({ label, across, down, shift }, index) => (
            <span
              key={index}
              data-part="position"
              data-index={index}
              data-chosen={index === chosen || undefined}
              title={label}
              style={{
                left: px(across * ringPx),
                top: px(down * (ringPx + fontPx * 0.55)),
                maxWidth: px((width / 2 + 4 - Math.abs(across) * ringPx) / (0.5 + Math.abs(shift))),
                translate: `${(shift - 0.5) * 100}% -50%`,
              }}
            >
              {label}
            </span>
          ))}
        </div>
        <div
          class="gw-knob-dial"
          style={{ width: px(knobPx), height: px(knobPx) }}
          {...control.slider(editor)}
        >
          <KnobFace
            look={{ ...props, knobStyle: 'standard', arcWidth: 0, noCenter: props.noCenter ?? true }}
            quantity={quantity}
            position={quantity.scale.toPosition(chosen)}
            sizePx={knobPx}
            endless={continuous}
          />
        </div>
        {control.entry}
      </div>
      {showLabel && (
        <div class="gw-label" aria-hidden="true">
          {props.label}
        </div>
      )}
    </div>
  )
}
