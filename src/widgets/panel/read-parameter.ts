import { faderScale } from '../../mix/scales/decibels.ts'
import { describeQuantity, type QuantityDescription } from '../../mix/scales/description.ts'
import { decibels, faderLevel, type Quantity } from '../../mix/scales/quantity.ts'
import { clamp, snapTo } from '../../mix/scales/scale.ts'
import type { LayoutObject } from './layout-object.ts'
import type { PanelParameter } from './panel.ts'
import type { PanelValue } from './panel-link.ts'

const SCALES = ['linear', 'logarithmic', 'audio', 'split', 'steps', 'fader'] as const
const FADER_MARKS = [12, 6, 0, -6, -12, -20, -30, -40, -60]
const MAX_STEPS = 256
const DEFAULT_RATE_HZ = 48_000

/** The key names and the defaults for one type of control's range. */
export interface RangeKeys {
  readonly minKey: string
  readonly maxKey: string
  readonly min: number
  readonly max: number
  /** Without it, the control starts at its reset value. */
  readonly initial?: number
}

function withFaderMarks(quantity: Quantity): Quantity {
  return quantity.scale === faderScale ? { marks: FADER_MARKS, ...quantity } : quantity
}

/** A parameter that takes its range and scale from whatever it is linked to. */
export function adaptiveParameter(path: string, quantity: Quantity, initial: number): PanelParameter {
  return { path, quantity, initial: snapTo(quantity.scale, initial), linkedTo: withFaderMarks }
}

/** A parameter that keeps its own range even when linked, such as an index. */
export function fixedParameter(path: string, quantity: Quantity, initial: PanelValue): PanelParameter {
  const start = typeof initial === 'number' ? snapTo(quantity.scale, initial) : initial
  return { path, quantity, initial: start, linkedTo: () => quantity }
}

export function switchParameter(path: string, initial: boolean): PanelParameter {
  return fixedParameter(path, describeQuantity({ toggled: true }), initial)
}

function readScale(keys: LayoutObject): QuantityDescription {
  const scale = keys.choice('scale', SCALES)
  const step = keys.number('step', 1e-9)
  return {
    scale: scale === 'fader' ? undefined : scale,
    unit: keys.text('unit') ?? (keys.flag('show_units') === false ? undefined : keys.text('unit_text')),
    neutral: keys.number('neutral'),
    values: keys.list('steps', MAX_STEPS, (list, at) => list.number(at) ?? list.missing(at)),
    logExponent: keys.number('log_exponent'),
    scalePoints: keys.objects('scale_points', MAX_STEPS)?.map((point) => {
      const value = point.number('value') ?? point.missing('value')
      return { value, label: point.text('label') ?? String(value) }
    }),
    enumeration: keys.flag('enumeration'),
    integer: keys.flag('integer'),
    toggled: keys.flag('toggled'),
    sampleRate: keys.flag('sample_rate'),
    steps: step
      ? { normal: step, small: keys.number('small_step', 0), large: keys.number('large_step', 0) }
      : undefined,
    shortLabel: keys.text('short_label'),
  }
}

function quantityOf(description: QuantityDescription, rateHz: number): Quantity {
  const quantity = describeQuantity(description, rateHz)
  const { scale, points, steps } = quantity
  const inDecibels = description.unit?.toLowerCase() === 'db' && !scale.discrete && !points
  const db = inDecibels && scale.min <= 0 && scale.max >= 0 ? decibels(scale) : undefined
  const middle = description.scale ? scale.fromPosition(0.5) : (scale.min + scale.max) / 2
  const resetValue = snapTo(scale, description.default ?? description.neutral ?? db?.resetValue ?? middle)
  return { ...quantity, ...db, resetValue, detent: quantity.detent ?? db?.detent, steps: steps ?? db?.steps }
}

/** The key to name in the error for a contradictory range or scale. */
function keyToBlame(
  keys: LayoutObject,
  { minKey, maxKey }: RangeKeys,
  { min = 0, max = 1 }: QuantityDescription,
): string {
  const suspects = min < max ? ['enumeration', 'scale', 'log_exponent', 'integer'] : []
  return [...suspects, maxKey].find((key) => keys.has(key)) ?? minKey
}

/** Reads a control's main parameter: its range, scale, properties and initial value. */
export function readParameter(keys: LayoutObject, path: string, range: RangeKeys): PanelParameter {
  const [min, max] = [keys.number(range.minKey), keys.number(range.maxKey)]
  const given = { ...readScale(keys), default: keys.number('reff_point') }
  const description = { ...given, min: min ?? range.min, max: max ?? range.max }
  const rateHz = keys.number('sample_rate_hz', 1) ?? DEFAULT_RATE_HZ
  const isFader = keys.look('scale', SCALES) === 'fader'
  let quantity: Quantity
  try {
    quantity = isFader ? withReset(withFaderMarks(faderLevel)) : quantityOf(description, rateHz)
  } catch (error) {
    const { message } = error as RangeError
    keys.fail(keyToBlame(keys, range, description), message.charAt(0).toLowerCase() + message.slice(1))
  }

  function withReset(base: Quantity): Quantity {
    const resetValue = snapTo(base.scale, given.default ?? base.resetValue)
    return { ...base, resetValue, shortLabel: given.shortLabel }
  }

  /** Uses the layout's range and scale where it gives them, and the linked value's for the rest. */
  function adapt(linked: Quantity): Quantity {
    if (isFader) return quantity
    const { scale, enumeration, toggled, integer, logExponent = 1 } = given
    if ((min ?? max ?? scale) === undefined && !enumeration && !toggled && !integer && logExponent === 1)
      return withReset(withFaderMarks(linked))
    const bounds = { min: min ?? linked.scale.min, max: max ?? linked.scale.max }
    try {
      const own = quantityOf({ ...given, ...bounds, default: given.default ?? linked.resetValue }, rateHz)
      if (given.unit || own.points) return own
      const { format, formatTick, parse, detent } = linked
      const reached = detent !== undefined && detent === clamp(detent, bounds.min, bounds.max)
      return { ...own, format, formatTick, parse, detent: own.detent ?? (reached ? detent : undefined) }
    } catch {
      // A layout that gives only a minimum or a maximum may put it outside the linked value's range.
      return withReset(withFaderMarks(linked))
    }
  }

  const adapted = new WeakMap<Quantity, Quantity>()
  return {
    path,
    quantity,
    initial: snapTo(quantity.scale, keys.number('value_default') ?? range.initial ?? quantity.resetValue),
    linkedTo: (linked) => adapted.get(linked) ?? adapted.set(linked, adapt(linked)).get(linked)!,
  }
}
