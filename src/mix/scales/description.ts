import { formatPlain, parseNumber, plainQuantity, type Quantity, type ScalePoint } from './quantity.ts'
import { linearScale, powerScale, type Scale, snapTo } from './scale.ts'
import { integerScale, stepScale, toggleScale } from './steps.ts'
import { audioTaperScale, logScale, splitScale } from './tapers.ts'

/** A parameter as plain data, with what LV2 ports and VST parameters can say of themselves. */
export interface QuantityDescription {
  /** 0 and 1 unless given, which is VST's form. */
  readonly min?: number
  readonly max?: number
  /** Where a reset goes: the neutral value unless given, else the minimum. */
  readonly default?: number
  readonly unit?: string
  readonly scale?: 'linear' | 'logarithmic' | 'audio' | 'split' | 'steps'
  /** The centre of a split scale or an audio taper. On any continuous scale, it is also a detent. */
  readonly neutral?: number
  /** The values of a `steps` scale. */
  readonly values?: readonly number[]
  /** Curves a linear scale: the value's fraction of the range is position ^ logExponent. */
  readonly logExponent?: number
  readonly scalePoints?: readonly ScalePoint[]
  /** Only the scale points are values. Other input rounds down to one. */
  readonly enumeration?: boolean
  readonly integer?: boolean
  /** Off or on; above zero is on. */
  readonly toggled?: boolean
  /** `min` and `max` are multiples of the sample rate. */
  readonly sampleRate?: boolean
  /** Keyboard steps in the value's unit. Small is a tenth of normal, and large ten times, unless given. */
  readonly steps?: { readonly small?: number; readonly normal: number; readonly large?: number }
  readonly shortLabel?: string
}

const OFF_ON: readonly ScalePoint[] = [
  { value: 0, label: 'Off' },
  { value: 1, label: 'On' },
]

function continuousScale(description: QuantityDescription, sampleRateHz: number | undefined): Scale {
  const { scale = 'linear', logExponent = 1, neutral } = description
  const factor = description.sampleRate ? sampleRateHz : 1
  if (factor === undefined)
    throw new RangeError('Bounds that are multiples of the sample rate need that rate')
  const [min, max] = [(description.min ?? 0) * factor, (description.max ?? 1) * factor]
  if (!(min < max && Number.isFinite(max - min))) {
    throw new RangeError(`The minimum, ${min}, must be a number below the maximum, ${max}`)
  }
  if (scale === 'logarithmic') return logScale(min, max)
  if (scale === 'audio') return audioTaperScale(min, max, neutral)
  if (scale === 'split') return splitScale(min, neutral ?? description.default ?? (min + max) / 2, max)
  if (scale !== 'linear') throw new RangeError(`There is no scale called "${scale}"`)
  if (!(logExponent > 0 && Number.isFinite(logExponent))) {
    throw new RangeError(`The exponent, ${logExponent}, must be a number above zero`)
  }
  return logExponent === 1 ? linearScale(min, max) : powerScale(min, max, 1 / logExponent)
}

function scaleOf(description: QuantityDescription, sampleRateHz: number | undefined): Scale {
  const pointValues = description.scalePoints?.map((point) => point.value) ?? []
  if (description.toggled) return toggleScale
  if (description.enumeration) return stepScale(pointValues)
  if (description.scale === 'steps') return stepScale(description.values ?? pointValues)
  const scale = continuousScale(description, sampleRateHz)
  return description.integer ? integerScale(scale) : scale
}

/** Round numbers at about even distances along an uneven travel. */
function roundMarks(scale: Scale): number[] {
  const inner = [1, 2, 3, 4, 5].map((sixth) => Number(scale.fromPosition(sixth / 6).toPrecision(1)))
  return [scale.min, ...inner, scale.max]
}

function formatThousands(value: number): string {
  return Math.abs(value) >= 1000 ? `${formatPlain(value / 1000)}k` : formatPlain(value)
}

/** Throws a RangeError that names the fault if the description contradicts itself. */
export function describeQuantity(description: QuantityDescription, sampleRateHz?: number): Quantity {
  const { unit = '', steps, shortLabel, logExponent = 1 } = description
  const scale = scaleOf(description, sampleRateHz)
  const named = description.scalePoints ?? (description.toggled ? OFF_ON : undefined)
  const points = named?.filter(({ value }) => snapTo(scale, value) === value)
  const neutral = description.neutral ?? (description.scale === 'split' ? scale.fromPosition(0.5) : undefined)
  const uneven = (description.scale ?? 'linear') !== 'linear' || logExponent !== 1
  const plain = plainQuantity(scale, { unit })
  const labelAt = (value: number): string | undefined =>
    points?.find((point) => Math.abs(scale.toPosition(point.value) - scale.toPosition(value)) < 1e-6)?.label

  function formatNumber(value: number): string {
    if (scale.discrete) return `${String(snapTo(scale, value)).replace('-', '−')} ${unit}`.trim()
    // Decimals that suit the top of an uneven range would hide every change at its bottom.
    return uneven ? `${formatPlain(Number(value.toFixed(6)))} ${unit}`.trim() : plain.format(value)
  }

  return {
    scale,
    points,
    shortLabel,
    marks: description.values ?? (uneven ? roundMarks(scale) : undefined),
    resetValue: snapTo(scale, description.default ?? neutral ?? scale.min),
    detent: scale.discrete ? undefined : neutral,
    steps: steps && {
      small: steps.small ?? steps.normal / 10,
      normal: steps.normal,
      large: steps.large ?? steps.normal * 10,
    },
    format: (value) => labelAt(value) ?? formatNumber(value),
    formatTick: (value) => labelAt(value) ?? formatThousands(value),
    parse: (text) =>
      points?.find((point) => point.label.toLowerCase() === text.trim().toLowerCase())?.value ??
      parseNumber(text, unit),
  }
}
