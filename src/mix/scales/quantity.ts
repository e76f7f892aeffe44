import { faderScale, OFF_DB } from './decibels.ts'
import { clamp, linearScale, type Scale } from './scale.ts'

export interface ScalePoint {
  readonly value: number
  readonly label: string
}

/** All that a control needs to know about the number it edits. */
export interface Quantity {
  readonly scale: Scale
  /** Where a reset goes. */
  readonly resetValue: number
  /** A value that a drag snaps to as it passes, such as unity gain. */
  readonly detent?: number
  /** Keyboard steps, in the value's unit. Without them, steps are fractions of the travel. */
  readonly steps?: { readonly small: number; readonly normal: number; readonly large: number }
  /** Keyboard steps jump between this and the minimum, skipping the inaudible range between them. */
  readonly lowestStep?: number
  /** Values with names, which a scale marks. */
  readonly points?: readonly ScalePoint[]
  /** The values that a scale marks, where tenths of the range would crowd together. */
  readonly marks?: readonly number[]
  /** Printed in place of the control's label, which assistive technology still gets in full. */
  readonly shortLabel?: string
  /** The value with its unit, as shown and spoken. */
  format(value: number): string
  /** The value as printed on a scale, where a bare number will not do. */
  formatTick?(value: number): string
  /** Reads typed text; undefined for nonsense. */
  parse(text: string): number | undefined
}

/** Reads `-6`, `−6,5 dB` or `2.5k`. The only unit that may follow the number is `unit`. */
export function parseNumber(text: string, unit = ''): number | undefined {
  // With its spaces removed, a typo such as `-6 3` would parse as a different number.
  if (/\d\s+\d/.test(text)) return undefined
  let rest = text.replace(/\s/g, '').toLowerCase()
  if (unit && rest.endsWith(unit.toLowerCase())) rest = rest.slice(0, -unit.length)
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+))(k?)$/.exec(rest.replace(/[−–]/, '-').replace(',', '.'))
  return match ? Number(match[1]) * (match[2] ? 1000 : 1) : undefined
}

/** With a true minus sign, and a plus sign above zero. */
export function formatSigned(value: number, decimals: number): string {
  const digits = Math.abs(value).toFixed(decimals)
  if (Number(digits) === 0) return digits
  return (value < 0 ? '−' : '+') + digits
}

/** With a true minus sign, and no trailing zeros. */
export function formatPlain(value: number): string {
  return String(Number(value.toPrecision(4))).replace('-', '−')
}

/** A plain number, shown to about a thousandth of its range. By default, it resets to the middle of the range. */
export function plainQuantity(scale: Scale, options: { resetValue?: number; unit?: string } = {}): Quantity {
  const { resetValue = (scale.min + scale.max) / 2, unit = '' } = options
  const decimals = clamp(3 - Math.floor(Math.log10(scale.max - scale.min)), 0, 6)
  return {
    scale,
    resetValue: clamp(resetValue, scale.min, scale.max),
    format: (value) => `${formatSigned(value, decimals).replace('+', '')} ${unit}`.trim(),
    parse: (text) => parseNumber(text, unit),
  }
}

/** Decibels on any scale. */
export function decibels(scale: Scale): Quantity {
  return {
    scale,
    resetValue: 0,
    detent: 0,
    steps: { small: 0.1, normal: 1, large: 6 },
    lowestStep: scale.min <= OFF_DB ? -72 : undefined,
    formatTick: (db) => (db <= OFF_DB ? '−∞' : `${db > 0 ? '+' : ''}${formatPlain(db)}`),
    format: (db) => `${db <= OFF_DB ? '−∞' : formatSigned(db, 1)} dB`,
    parse: (text) =>
      /^\s*([-−–]\s*(inf(inity)?|∞)|off)\s*(db)?\s*$/i.test(text) ? OFF_DB : parseNumber(text, 'dB'),
  }
}

/** A fader's decibels, from off (−144) to +12, with unity at three quarters of the travel. */
export const faderLevel: Quantity = decibels(faderScale)

/** Pan, from −100 (left) to 100 (right), shown as L30, C or R30. */
export const panPosition: Quantity = {
  scale: linearScale(-100, 100),
  resetValue: 0,
  detent: 0,
  steps: { small: 1, normal: 5, large: 25 },
  format(pan) {
    const amount = Math.round(Math.abs(pan))
    return amount === 0 ? 'C' : `${pan < 0 ? 'L' : 'R'}${amount}`
  },
  parse(text) {
    if (/^\s*c(ent(re|er))?\s*$/i.test(text)) return 0
    const [, side, amount] = /^\s*([lr])\s*([\d.,]*)\s*$/i.exec(text) ?? []
    if (!side) return parseNumber(text, '%')
    const size = amount ? parseNumber(amount) : 100
    return size !== undefined && side.toLowerCase() === 'l' ? -size : size
  },
}
