import * as v from 'valibot'
import { linkedQuantity } from '../edits/super-knobs.ts'
import {
  type Breakpoint,
  type Gang,
  LISTS,
  type Mix,
  type Owner,
  type Scene,
  type Value,
  withGang,
} from '../mix.ts'
import type { OrderedMap } from '../ordered-map.ts'
import { checkValue, parseAddress, resolve } from '../parameters/address.ts'
import { checkWrites, storedWrites, withLanes, withValues } from '../parameters/values.ts'
import { MAX_DEPTH } from '../text/max-depth.ts'
import { didYouMean, misspelt, nearest } from '../text/nearest.ts'
import { coerceNumber } from '../text/quoted-number.ts'
import { describeValue, quote, truncate } from '../text/text-error.ts'
import { FORMAT, mixSchema, VERSION } from './mix-schema.ts'

// Checks the parts of a mix file and puts them into a mix: all of them for a load, or those that an edit has changed.

/** A mix file whose shape has been checked, but not what its ids and addresses refer to. */
export type MixParts = v.InferOutput<typeof mixSchema>

/** The result shares nothing with `json`. */
export function checkShape(json: unknown): MixParts {
  checkHeader(json)
  checkDepth(json)
  const result = v.safeParse(mixSchema, structuredClone(json), { abortEarly: true })
  if (!result.success) throw new Error(explain(result.issues[0]))
  return result.output
}

export function checkUnique(list: string, items: readonly Owner[]): void {
  const seen = new Set<string>()
  for (const { id } of items) {
    if (seen.has(id)) throw new Error(`In the mix, two ${list} have the id ${quote(id)}.`)
    seen.add(id)
  }
}

/** Adds the items of the lists, or replaces those that have the same ids, and then sets the values and lanes. */
export function withParts(mix: Mix, parts: MixParts): Mix {
  const { channels, gangs, buses, knobs, scenes, pads, values, automation } = parts
  for (const list of LISTS) checkUnique(list, parts[list])
  const added = <T extends Owner>(list: OrderedMap<T>, items: readonly T[]): OrderedMap<T> =>
    list.withAll(items.map((item) => [item.id, item]))
  const listed = withGangs(
    {
      ...mix,
      channels: added(mix.channels, channels),
      buses: added(mix.buses, buses),
      knobs: added(mix.knobs, knobs),
      scenes: added(mix.scenes, scenes.map(readScene)),
      pads: added(mix.pads, pads),
    },
    gangs,
  )
  for (const { id, channel } of pads) checkChannel(listed, channel, `pad ${quote(id)} plays on`)
  for (const { address } of knobs.flatMap(({ links }) => links)) linkedQuantity(listed, address)
  return withLanes(readValues(listed, values), readLanes(listed, automation))
}

/** Throws for text that is still in place of a number once the scene has been read. */
export function checkSceneNumbers({ id, values }: Scene): void {
  for (const [address, value] of Object.entries(values)) {
    if (typeof value === 'string' && parseAddress(address)?.descriptor.type === 'number')
      throw new Error(
        `In the mix, scene ${quote(id)}: ${quote(address)} takes a number, not the text ${describeValue(value)}.`,
      )
  }
}

function checkChannel({ channels }: Mix, id: string, referrer: string): void {
  if (channels.has(id)) return
  throw new Error(
    `In the mix, ${referrer} ${quote(id)}, which is not a channel.${didYouMean(nearest(id, channels.keys()))}`,
  )
}

function withGangs(mix: Mix, gangs: readonly Gang[]): Mix {
  // They are emptied first, so that a channel can go from one of them to another.
  let next = gangs.reduce((sum, gang) => withGang(sum, { ...gang, members: [] }), mix)
  for (const gang of gangs) {
    for (const [place, id] of gang.members.entries()) {
      if (next.gangOf.has(id) || gang.members.indexOf(id) < place)
        throw new Error(
          `In the mix, channel ${quote(id)} is ganged twice, but a channel has at most one gang.`,
        )
      checkChannel(next, id, `gang ${quote(gang.id)} has the member`)
    }
    next = withGang(next, gang)
  }
  return next
}

function checkHeader(json: unknown): void {
  const { format, version: stated } = (json ?? {}) as Record<string, unknown>
  const version = coerceNumber(stated)
  if (format !== FORMAT)
    throw new Error(`This is not a mix file: it lacks "format": "${FORMAT}".${typoHint('format', json)}`)
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(
      `This mix is version ${version}, but this Gangway reads up to version ${VERSION}. Update it.`,
    )
  }
  if (version !== VERSION)
    throw new Error(`In the mix, version must be the number ${VERSION}.${typoHint('version', json)}`)
}

/** A "did you mean" hint, if the object lacks `key` but has a misspelling of it. */
function typoHint(key: string, object: unknown): string {
  if (typeof object !== 'object' || !object || key in object) return ''
  const typo = Object.keys(object).find((each) => misspelt(each, [key]))
  return typo ? ` It has "${typo}".${didYouMean(key)}` : ''
}

function checkDepth(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || !value) return
  if (depth > MAX_DEPTH) throw new Error(`In the mix, something nests more than ${MAX_DEPTH} deep.`)
  for (const inner of Object.values(value)) checkDepth(inner, depth + 1)
}

function explain({ path, input, message, received, type }: v.BaseIssue<unknown>): string {
  const place = (path ?? [])
    .map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${truncate(String(key), 200)}`))
    .join('')
  const { key, input: parent } = path?.at(-1) ?? {}
  const missing = input === undefined && type === 'loose_object'
  const problem = missing
    ? `is missing.${typoHint(String(key), parent)}`
    : `${message} (found ${input === undefined ? 'nothing' : truncate(received)}).`
  const advice =
    type === 'number' && typeof input === 'string' ? ' Write it like 1.5, with no comma or unit.' : ''
  return `In the mix, ${place.slice(1)} ${problem}${advice}`
}

/** Only for addresses that take a number, as a choice such as the layout "5.1" looks like one. */
function withNumbersUnquoted(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const entries = Object.entries(values).map(([address, value]) => {
    const isQuoted = typeof value === 'string' && parseAddress(address)?.descriptor.type === 'number'
    const number = isQuoted && coerceNumber(value)
    return [address, Number.isFinite(number) ? number : value]
  })
  return Object.fromEntries(entries)
}

function readScene(scene: Scene): Scene {
  return { ...scene, values: withNumbersUnquoted(scene.values) as Record<string, Value> }
}

function readValues(mix: Mix, values: Record<string, unknown>): Mix {
  const writes = checkWrites(mix, withNumbersUnquoted(values))
  const [unsaved] = writes.find(([{ descriptor }]) => !descriptor.stored && !descriptor.derived) ?? []
  if (unsaved)
    throw new Error(
      `In the mix, ${quote(unsaved.address)} cannot be stored: ${unsaved.id ? 'it' : `the ${unsaved.kind}`} is not saved.`,
    )
  // Stored values are taken as they are. In particular, a saved gang offset is not limited by its loudest member.
  const plain = writes.filter(([{ descriptor }]) => !descriptor.derived)
  const stored = withValues(
    mix,
    plain.map(([{ address }, value]) => [address, value]),
  )
  const derived = writes.filter(([{ descriptor }]) => descriptor.derived)
  return withValues(
    stored,
    storedWrites(stored, derived, (address) => stored.values.get(address)),
  )
}

function readLanes(mix: Mix, lanes: Record<string, [number, unknown][]>): Map<string, Breakpoint[]> {
  const automation = new Map<string, Breakpoint[]>()
  for (const [address, points] of Object.entries(lanes)) {
    const parameter = resolve(mix, address)
    if (!parameter.descriptor.automatable) {
      throw new Error(
        `In the mix, ${quote(address)} cannot be automated: only saved numeric and on/off mixing parameters can.`,
      )
    }
    const isNumber = parameter.descriptor.type === 'number'
    const checked = points.map(
      ([seconds, value]): Breakpoint => [
        seconds,
        checkValue(mix, parameter, isNumber ? coerceNumber(value) : value),
      ],
    )
    checked.sort(([a], [b]) => a - b)
    if (checked.length) automation.set(address, checked)
  }
  return automation
}
