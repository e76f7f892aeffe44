import * as v from 'valibot'
import type { Mix } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import { BUTTON_BEHAVIOURS } from '../../mix/scales/button-behaviours.ts'
import { coerceNumber } from '../../mix/text/quoted-number.ts'
import { LOW_BITS_OFFSET, type MidiMessage } from './messages.ts'

const TYPES = ['cc', 'cc14', 'bend', 'note', 'cc-button', 'twos-complement', 'sign-bit', 'offset-64'] as const

export type ControlType = (typeof TYPES)[number]

function integerBetween(min: number, max: number): v.GenericSchema<unknown, number> {
  const message = `must be a whole number from ${min} to ${max}`
  return v.pipe(
    v.unknown(),
    v.transform(coerceNumber),
    v.number(message),
    v.integer(message),
    v.minValue(min, message),
    v.maxValue(max, message),
  )
}

const flag = v.boolean('must be true or false')
const schema = v.pipe(
  v.looseObject(
    {
      address: v.pipe(
        v.string('must be text'),
        v.check(
          (address) => parseAddress(address) !== undefined,
          ({ input }) => `names "${input}", which is unknown`,
        ),
        v.transform((address) => parseAddress(address)!.address),
      ),
      port: v.string('must be the name of a port'),
      type: v.picklist(TYPES, `must be one of ${TYPES.join(', ')}`),
      channel: integerBetween(1, 16),
      number: v.optional(integerBetween(0, 127), 0),
      button: v.optional(
        v.picklist(BUTTON_BEHAVIOURS, `must be one of ${BUTTON_BEHAVIOURS.join(', ')}`),
        'toggle',
      ),
      takeover: v.optional(flag, true),
      feedback: v.optional(flag, false),
    },
    ({ path }) => (path ? 'is missing' : 'must be an object'),
  ),
  v.check(
    ({ type, number }) => type !== 'cc14' || number < LOW_BITS_OFFSET,
    'is 14-bit, so its number must be below 32',
  ),
)

export type Mapping = v.InferOutput<typeof schema>

/** One knob, fader or button of a controller. */
export type Control = Pick<Mapping, 'port' | 'type' | 'channel' | 'number'>

/** The entries under the mix's `midi` key, valid or not. Edits leave the invalid ones as they are. */
export function entriesOf(midi: unknown): readonly unknown[] {
  return midi === undefined ? [] : Array.isArray(midi) ? midi : [midi]
}

/** The mapping, or what is wrong with the entry. */
export function readMapping(entry: unknown): Mapping | string {
  const result = v.safeParse(schema, entry, { abortEarly: true })
  if (result.success) return result.output
  const key = v.getDotPath(result.issues[0])
  return `${key ? `Its "${key}"` : 'It'} ${result.issues[0].message}.`
}

export function kindOf(type: ControlType): MidiMessage['kind'] {
  return type === 'note' || type === 'bend' ? type : 'cc'
}

export function isButton(type: ControlType): boolean {
  return type === 'note' || type === 'cc-button'
}

/** The control types that could decode this control's messages. */
export function typesFor({ type, number }: Control): ControlType[] {
  return TYPES.filter(
    (each) => kindOf(each) === kindOf(type) && (each !== 'cc14' || number < LOW_BITS_OFFSET),
  )
}

export function matchesMessage(
  control: Control,
  { kind, channel, number }: Omit<MidiMessage, 'value'>,
): boolean {
  if (kind !== kindOf(control.type) || channel !== control.channel) return false
  const isLowHalf = control.type === 'cc14' && number === control.number + LOW_BITS_OFFSET
  return kind === 'bend' || number === control.number || isLowHalf
}

function withEntries(mix: Mix, entries: readonly unknown[]): Mix {
  const { midi: _, ...rest } = mix.rest
  return { ...mix, rest: entries.length ? { ...rest, midi: entries } : rest }
}

/** Adds a mapping, in place of any that its control had. */
export function addMapping(mix: Mix, mapping: Mapping): Mix {
  const others = entriesOf(mix.rest.midi).filter((entry) => {
    const old = readMapping(entry)
    return (
      typeof old === 'string' ||
      old.port !== mapping.port ||
      !matchesMessage(mapping, { ...old, kind: kindOf(old.type) })
    )
  })
  return withEntries(mix, [...others, mapping])
}

export function changeMapping(mix: Mix, index: number, change: Partial<Mapping>): Mix {
  const entries = entriesOf(mix.rest.midi)
  return withEntries(mix, entries.with(index, { ...(entries[index] as object), ...change }))
}

export function removeMapping(mix: Mix, index: number): Mix {
  return withEntries(mix, entriesOf(mix.rest.midi).toSpliced(index, 1))
}
