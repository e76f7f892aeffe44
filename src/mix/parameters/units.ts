import { formatSigned, parseNumber, type Quantity } from '../scales/quantity.ts'
import { linearScale, type Scale } from '../scales/scale.ts'
import { integerScale } from '../scales/steps.ts'
import { logScale } from '../scales/tapers.ts'

/** A number with a fixed count of decimals and a unit, which includes any space before it. */
export function measured(scale: Scale, resetValue: number, decimals: number, unit = ''): Quantity {
  return {
    scale,
    resetValue,
    format: (value) => (scale.min < 0 ? formatSigned(value, decimals) : value.toFixed(decimals)) + unit,
    parse: (text) => parseNumber(text, unit.trim()),
  }
}

export function degrees(min: number, max: number, resetValue = 0): Quantity {
  return {
    ...measured(linearScale(min, max), resetValue, 0, '°'),
    detent: resetValue,
    steps: { small: 1, normal: 5, large: 30 },
  }
}

export function hertz(min: number, max: number, resetValue: number): Quantity {
  const format = (value: number): string =>
    value < 999.5 ? `${value.toFixed(0)} Hz` : `${(value / 1000).toFixed(value < 9995 ? 2 : 1)} kHz`
  return { ...measured(logScale(min, max), resetValue, 0, ' Hz'), format }
}

export function milliseconds(min: number, max: number, resetValue: number): Quantity {
  const format = (value: number): string => `${value.toFixed(value < 9.95 ? 1 : 0)} ms`
  return { ...measured(logScale(min, max), resetValue, 0, ' ms'), format }
}

/** For putting a choice under a knob or a switch: the value is the index of an option. */
export function optionIndex(options: readonly string[]): Quantity {
  return {
    scale: integerScale(linearScale(0, options.length - 1)),
    resetValue: 0,
    steps: { small: 1, normal: 1, large: 1 },
    format: (index) => options[Math.round(index)] ?? '',
    parse: (text) => (options.includes(text.trim()) ? options.indexOf(text.trim()) : undefined),
  }
}
