import * as v from 'valibot'
import { linkedQuantity } from '../edits/super-knobs.ts'
import { MAX_MIX_FILE_BYTES } from '../limits.ts'
import {
  type Breakpoint,
  type Bus,
  byId,
  type Channel,
  EMPTY_MIX,
  type Gang,
  LAYOUT,
  layoutOf,
  type Marker,
  type Mix,
  type Owner,
  type Pad,
  type Scene,
  type SuperKnob,
  type TimeRange,
  type Value,
  withGang,
} from '../mix.ts'
import { checkValue, resolve } from '../parameters/address.ts'
import { checkWrites, storedWrites, withLanes, withValues } from '../parameters/values.ts'
import { busOrder } from '../plan/routing.ts'
import type { LayoutName } from '../spatial/layouts.ts'
import { decodeText } from '../text/decode-text.ts'
import { didYouMean, misspelt, nearest } from '../text/nearest.ts'
import { DEEPEST, parseJson } from '../text/parse-json.ts'
import { brief } from '../text/text-error.ts'
import { FORMAT, mixSchema, VERSION } from './mix-schema.ts'

/** A mix as it is saved. Keys that this version does not know are kept. */
export interface MixFile {
  format: typeof FORMAT
  version: number
  name?: string
  sampleRate?: number
  layout?: LayoutName
  channels: Channel[]
  gangs?: Gang[]
  buses?: Bus[]
  scenes?: Scene[]
  pads?: Pad[]
  loop?: TimeRange
  markers?: readonly Marker[]
  knobs?: SuperKnob[]
  values?: Record<string, Value>
  automation?: Record<string, readonly Breakpoint[]>
  panel?: object
  [key: string]: unknown
}

/** Whether a file that starts with these bytes is text that opens a JSON object. A kilobyte is enough. */
export function looksLikeJson(head: Uint8Array): boolean {
  // Without its zeros, the ASCII of UTF-16 reads as that of UTF-8.
  const text = String.fromCharCode(...head.subarray(0, 1024).filter(Boolean))
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(\{|\/[/*]|```)/.test(text)
}

/** Call it before reading the file, which may be anything. */
export function checkMixSize(bytes: number): void {
  if (bytes > MAX_MIX_FILE_BYTES)
    throw new Error(`This is too large for a mix file: the limit is ${MAX_MIX_FILE_BYTES / 1e6} MB.`)
}

export function parseMixBytes(bytes: Uint8Array): Mix {
  checkMixSize(bytes.length)
  return parseMixText(decodeText(bytes))
}

/** In `"takes\bass.wav"`, typed by hand, the backslash is no escape. */
function doubleLoneBackslashes(text: string): string {
  return text.replace(/"(?:src|right)"\s*:\s*"(?:[^"\\\n]|\\.){0,4096}"/g, (entry) =>
    entry.replace(/\\(u[\da-f]{4}|.)/gi, (all, next: string) =>
      /^(u.{4}|["\\/])$/.test(next) ? all : `\\${all}`,
    ),
  )
}

export function parseMixText(given: string): Mix {
  checkMixSize(given.length)
  const text = doubleLoneBackslashes(given)
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    // The forgiving reader is far slower, so it has only what is not strict JSON.
    json = parseJson(text).json
  }
  return readMix(json)
}

export function readMix(json: unknown): Mix {
  checkHeader(json)
  checkDepth(json)
  const result = v.safeParse(mixSchema, structuredClone(json), { abortEarly: true })
  if (!result.success) throw new Error(explain(result.issues[0]))
  const { name, sampleRate, layout, loop, markers, panel, values, automation, ...others } = result.output
  const { channels, gangs, buses, knobs, scenes, pads, ...rest } = others
  checkIds({ channels, gangs, buses, knobs, scenes, pads }, gangs)
  const lists = {
    channels: byId(channels),
    buses: byId(buses),
    knobs: byId(knobs),
    scenes: byId(scenes),
    pads: byId(pads),
  }
  const stray = pads.find(({ channel }) => !lists.channels.has(channel))
  if (stray)
    throw new Error(
      `In the mix, pad "${stray.id}" plays on "${stray.channel}", which is no channel.${didYouMean(nearest(stray.channel, lists.channels.keys()))}`,
    )
  const bare = gangs.reduce<Mix>(withGang, {
    ...EMPTY_MIX,
    name,
    sampleRate,
    loop,
    markers,
    panel,
    rest,
    ...lists,
  })
  for (const { address } of knobs.flatMap(({ links }) => links)) linkedQuantity(bare, address)
  const mix = withLanes(
    readValues(bare, layout ? { [LAYOUT]: layout, ...values } : values),
    readAutomation(bare, automation),
  )
  busOrder(mix)
  return mix
}

export function writeMix(mix: Mix): MixFile {
  const { name, sampleRate, channels, gangs, values, automation, loop, panel, rest } = mix
  const ifAny = <T>(list: ReadonlyMap<string, T>): T[] | undefined =>
    list.size ? [...list.values()] : undefined
  const file: MixFile = {
    format: FORMAT,
    version: VERSION,
    name,
    sampleRate,
    layout: layoutOf(mix),
    ...rest,
    channels: [...channels.values()],
    gangs: [...gangs.values()],
    buses: ifAny(mix.buses),
    knobs: ifAny(mix.knobs),
    values: Object.fromEntries([...values].filter(([address]) => address !== LAYOUT)),
    automation: automation.size ? Object.fromEntries(automation) : undefined,
    loop,
    markers: mix.markers.length ? mix.markers : undefined,
    scenes: ifAny(mix.scenes),
    pads: ifAny(mix.pads),
    panel,
  }
  // A deep copy without the undefined keys: the caller may change it.
  return JSON.parse(JSON.stringify(file))
}

function checkHeader(json: unknown): void {
  const { format, version } = (json ?? {}) as Record<string, unknown>
  if (format !== FORMAT)
    throw new Error(`This is not a mix file: it lacks "format": "${FORMAT}".${slipFor('format', json)}`)
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(
      `This mix is version ${version}, but this Gangway reads up to version ${VERSION}. Update it.`,
    )
  }
  if (version !== VERSION)
    throw new Error(`In the mix, version must be the number ${VERSION}.${slipFor('version', json)}`)
}

/** Says which of an object's keys was meant for one that it lacks. */
function slipFor(key: string, object: unknown): string {
  if (typeof object !== 'object' || !object || key in object) return ''
  const slip = Object.keys(object).find((each) => misspelt(each, [key]))
  return slip ? ` It has "${slip}".${didYouMean(key)}` : ''
}

function checkDepth(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || !value) return
  if (depth > DEEPEST) throw new Error(`In the mix, something nests more than ${DEEPEST} deep.`)
  for (const inner of Object.values(value)) checkDepth(inner, depth + 1)
}

function explain({ path, input, message, received, type }: v.BaseIssue<unknown>): string {
  const place = (path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('')
  const { key, input: parent } = path?.at(-1) ?? {}
  const missing = input === undefined && type === 'loose_object'
  const problem = missing
    ? `is missing.${slipFor(String(key), parent)}`
    : `${message} (found ${brief(received)}).`
  return `In the mix, ${place.slice(1)} ${problem}`
}

function checkIds(lists: Record<string, readonly Owner[]>, gangs: readonly Gang[]): void {
  const unique = (ids: readonly string[], complain: (id: string) => string): Set<string> => {
    const seen = new Set<string>()
    for (const id of ids) {
      if (seen.has(id)) throw new Error(`In the mix, ${complain(id)}.`)
      seen.add(id)
    }
    return seen
  }
  const [known] = Object.entries(lists).map(([name, list]) =>
    unique(
      list.map(({ id }) => id),
      (id) => `two ${name} have the id "${id}"`,
    ),
  )
  unique(
    gangs.flatMap(({ members }) => members),
    (id) => `channel "${id}" is ganged twice, but a channel has at most one gang`,
  )
  for (const { id, members } of gangs) {
    const stranger = members.find((member) => !known!.has(member))
    if (stranger)
      throw new Error(
        `In the mix, gang "${id}" has the member "${stranger}", which is no channel.${didYouMean(nearest(stranger, known!))}`,
      )
  }
}

function readValues(mix: Mix, values: Record<string, unknown>): Mix {
  const writes = checkWrites(mix, values)
  const [unsaved] = writes.find(([{ descriptor }]) => !descriptor.stored && !descriptor.derived) ?? []
  if (unsaved)
    throw new Error(
      `In the mix, "${unsaved.address}" cannot be stored: ${unsaved.id ? 'it' : `the ${unsaved.kind}`} is not saved.`,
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

function readAutomation(mix: Mix, lanes: Record<string, [number, unknown][]>): Map<string, Breakpoint[]> {
  const automation = new Map<string, Breakpoint[]>()
  for (const [address, points] of Object.entries(lanes)) {
    const parameter = resolve(mix, address)
    if (!parameter.descriptor.automatable) {
      throw new Error(
        `In the mix, "${address}" cannot be automated: only the desk's stored numbers and switches can.`,
      )
    }
    const checked = points.map(([seconds, value]): Breakpoint => [seconds, checkValue(mix, parameter, value)])
    checked.sort(([a], [b]) => a - b)
    if (checked.length) automation.set(address, checked)
  }
  return automation
}
