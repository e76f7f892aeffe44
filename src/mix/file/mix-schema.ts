import * as v from 'valibot'
import { MAX_BUSES, MAX_CHANNELS, MAX_INPUTS, MAX_PADS, MAX_SECONDS, MIX_RATES } from '../limits.ts'
import { LINK_TYPES } from '../scales/links.ts'
import { LAYOUT_NAMES } from '../spatial/layouts.ts'
import { coerceNumber } from '../text/quoted-number.ts'

export const FORMAT = 'gangway-mix'
export const VERSION = 1

const text = v.string('must be text')
const id = v.pipe(text, v.regex(/^[a-z0-9_-]+$/, 'may hold only a–z, 0–9, _ and -'))
// JSON reads 1e999 as infinity but writes that as null, so a mix that held one would not open again.
const finite = v.pipe(
  v.number('must be a number'),
  v.check<number, string>(Number.isFinite, 'must be a finite number'),
)
/** Scripts, forms and spreadsheets often put a number in quotes. */
const unquoted = v.pipe(v.unknown(), v.transform(coerceNumber))
const number = v.pipe(unquoted, finite)
const seconds = v.pipe(
  number,
  v.minValue(0, 'must not be negative'),
  v.maxValue(MAX_SECONDS, 'must be within 24 hours'),
)
const list = <T extends v.GenericSchema>(item: T): v.ArraySchema<T, string> => v.array(item, 'must be a list')
const object = <T extends v.ObjectEntries>(entries: T): v.LooseObjectSchema<T, string> =>
  v.looseObject(entries, 'must be an object')
const table = <T extends v.GenericSchema>(
  item: T,
): v.GenericSchema<unknown, Record<string, v.InferOutput<T>>> =>
  v.pipe(
    v.unknown(),
    v.check((input) => !Array.isArray(input), 'must be an object with addresses as keys'),
    v.record(text, item, 'must be an object with addresses as keys'),
  )

const file = v.pipe(text, v.nonEmpty('must name a file'))

const index = v.pipe(number, v.integer('must be a whole number'), v.minValue(0, 'counts from 0'))

const clip = object({
  src: file,
  right: v.optional(file),
  at: v.optional(seconds),
  from: v.optional(seconds),
  length: v.optional(seconds),
  fadeIn: v.optional(seconds),
  fadeOut: v.optional(seconds),
  gain: v.optional(number),
  track: v.optional(index),
  channel: v.optional(index),
})

const color = v.optional(v.pipe(text, v.regex(/^#([0-9a-fA-F]{3}){1,2}$/, 'must be a colour like #f4902c')))

const inputChannel = v.pipe(
  number,
  v.integer('must be a whole number'),
  v.minValue(0, 'counts from 0'),
  v.maxValue(MAX_INPUTS - 1, `must be below ${MAX_INPUTS}`),
)
const ONE_OR_TWO = 'must list one or two channels of the device'

const pad = object({
  id,
  name: v.optional(text),
  src: file,
  channel: id,
  key: v.optional(v.pipe(text, v.regex(/^\S$/, 'must be one character, and not a space'))),
})

const channel = object({
  id,
  name: v.optional(text),
  color,
  format: v.optional(v.picklist(['mono', 'stereo'], 'must be "mono" or "stereo"')),
  input: v.optional(v.pipe(list(inputChannel), v.minLength(1, ONE_OR_TWO), v.maxLength(2, ONE_OR_TWO))),
  clips: v.optional(list(clip), []),
})

const link = object({
  address: text,
  type: v.optional(v.picklist(LINK_TYPES, `must be one of ${LINK_TYPES.join(', ')}`), 'linked'),
  inverted: v.optional(v.boolean('must be true or false')),
})

const value = v.union([finite, v.boolean(), text], 'must be a number, text, true or false')

const POINT = 'must be [seconds, value]'
const present = v.pipe(
  v.unknown(),
  v.check((input) => input !== undefined, POINT),
)
const breakpoint = v.strictTuple([seconds, present], POINT)

const gang = object({ id, name: v.optional(text), members: list(id) })
const bus = object({ id, name: v.optional(text), color })
const scene = object({ id, name: v.optional(text), strips: v.optional(list(text)), values: table(value) })
const marker = object({ at: seconds, name: v.optional(text) })
const knob = object({ id, name: v.optional(text), links: v.optional(list(link), []) })

/** The shape of a mix file. What its ids and addresses refer to is checked by the reader. */
export const mixSchema = object({
  name: v.optional(text),
  sampleRate: v.optional(v.pipe(unquoted, v.picklist(MIX_RATES, `must be one of ${MIX_RATES.join(', ')}`))),
  layout: v.optional(v.picklist(LAYOUT_NAMES, `must be one of "${LAYOUT_NAMES.join('", "')}"`)),
  channels: v.pipe(list(channel), v.maxLength(MAX_CHANNELS, `may hold at most ${MAX_CHANNELS} channels`)),
  gangs: v.optional(list(gang), []),
  buses: v.optional(v.pipe(list(bus), v.maxLength(MAX_BUSES, `may hold at most ${MAX_BUSES} buses`)), []),
  scenes: v.optional(list(scene), []),
  loop: v.optional(
    v.pipe(
      object({ from: seconds, to: seconds }),
      v.check(({ from, to }) => from < to, 'must end after it starts'),
    ),
  ),
  markers: v.optional(list(marker), []),
  pads: v.optional(v.pipe(list(pad), v.maxLength(MAX_PADS, `may hold at most ${MAX_PADS} pads`)), []),
  knobs: v.optional(list(knob), []),
  values: v.optional(table(v.unknown()), {}),
  automation: v.optional(table(list(breakpoint)), {}),
  panel: v.optional(object({})),
})

/** The keys that this version knows, in the mix and in the items of its lists. */
export const KEYS = {
  mix: ['$schema', 'format', 'version', 'midi', ...Object.keys(mixSchema.entries)],
  channels: Object.keys(channel.entries),
  clips: Object.keys(clip.entries),
  gangs: Object.keys(gang.entries),
  buses: Object.keys(bus.entries),
  scenes: Object.keys(scene.entries),
  pads: Object.keys(pad.entries),
  knobs: Object.keys(knob.entries),
  markers: Object.keys(marker.entries),
}
