import type { JSX } from 'preact'
import { LINK_TYPES, type Link, type LinkType, linkPosition, linkValue } from '../../mix/scales/links.ts'
import { parseNumber, type Quantity } from '../../mix/scales/quantity.ts'
import { linearScale } from '../../mix/scales/scale.ts'
import { Button } from '../button/button.tsx'
import { Knob, type KnobProps } from '../knob/knob.tsx'

/** A parameter that a super knob drives. */
export interface SuperKnobTarget {
  readonly label: string
  readonly quantity: Quantity
  readonly link: Link
}

/** A super knob's targets. Its own `value` is 0..1. */
export interface SuperKnobProps extends Omit<KnobProps, 'quantity' | 'onChange'> {
  targets: readonly SuperKnobTarget[]
  /** The knob's new position, 0..1, and the resulting value of each target. */
  onChange(value: number, targetValues: number[]): void
  /** With it, each link can be changed and inverted. */
  onLinkChange?(index: number, link: Link): void
}

const LINK_NAMES: Readonly<Record<LinkType, string>> = {
  linked: 'Linked',
  left: 'Left',
  right: 'Right',
  'left-right': 'Left-right',
}

const fractionQuantity: Quantity = {
  scale: linearScale(0, 1),
  resetValue: 0.5,
  detent: 0.5,
  format: (value) => `${Math.round(value * 100)}%`,
  parse(text) {
    const percent = parseNumber(text, '%')
    return percent === undefined ? undefined : percent / 100
  },
}

/** Plots a link's response. Every link is two straight lines that meet at the knob's centre. */
function LinkCurve({ target, knob }: { target: SuperKnobTarget; knob: number }): JSX.Element {
  const { scale, detent, resetValue } = target.quantity
  const pointAt = (at: number): number[] => [
    3 + 26 * at,
    15 - 12 * linkPosition(target.link, at, scale.toPosition(detent ?? resetValue)),
  ]
  const [x, y] = pointAt(knob)
  return (
    <svg class="gw-link-curve" viewBox="0 0 32 18" aria-hidden="true">
      <path d={`M${[0, 0.5, 1].map(pointAt).join('L')}`} />
      <circle cx={x} cy={y} r="2.5" />
    </svg>
  )
}

/** One knob that drives any number of parameters, each through its link. */
export function SuperKnob({ targets, onChange, onLinkChange, ...knob }: SuperKnobProps): JSX.Element {
  const valuesAt = (at: number): number[] =>
    targets.map(({ link, quantity }) => linkValue(link, at, quantity))
  const values = valuesAt(knob.value)
  return (
    <div class="gw-widget gw-super-knob">
      <Knob
        knobStyle="panner"
        showLabel
        {...knob}
        quantity={fractionQuantity}
        onChange={(at) => onChange(at, valuesAt(at))}
      />
      <ul>
        {targets.map((target, index) => {
          const { label, link, quantity } = target
          const curve = <LinkCurve target={target} knob={knob.value} />
          return (
            <li key={index}>
              <span class="gw-label">{quantity.shortLabel ?? label}</span>
              <span class="gw-link-value">{quantity.format(values[index]!)}</span>
              {onLinkChange ? (
                <>
                  <Button
                    label={`${label} link: ${LINK_NAMES[link.type]}`}
                    title={LINK_NAMES[link.type]}
                    class="gw-link-type"
                    states={LINK_TYPES.length}
                    value={LINK_TYPES.indexOf(link.type)}
                    disabled={knob.disabled}
                    onChange={(type) => onLinkChange(index, { ...link, type: LINK_TYPES[type]! })}
                  >
                    {curve}
                  </Button>
                  <Button
                    label={`Invert ${label}`}
                    value={link.inverted ?? false}
                    disabled={knob.disabled}
                    onChange={(inverted) => onLinkChange(index, { ...link, inverted })}
                  >
                    Invert
                  </Button>
                </>
              ) : (
                curve
              )}
            </li>
          )
        })}
      </ul>
    </div>
  )
}
