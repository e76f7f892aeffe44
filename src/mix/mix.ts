import { OrderedMap } from './ordered-map.ts'
import type { Link } from './scales/links.ts'
import type { LayoutName } from './spatial/layouts.ts'

/** What an address holds: a number in its own unit, a switch, or the name of a choice. */
export type Value = number | boolean | string

/** Seconds and the value there. */
export type Breakpoint = readonly [seconds: number, value: Value]

/** Times are seconds. */
export interface Clip {
  readonly src: string
  /** A second mono file, for the right side. `src` is then the left. */
  readonly right?: string
  readonly at?: number
  readonly from?: number
  readonly length?: number
  readonly fadeIn?: number
  readonly fadeOut?: number
  /** dB. */
  readonly gain?: number
  /** One audio track of a file that has several, from 0. Without it, the file's main track plays. */
  readonly track?: number
  /** One channel of the file or track, from 0. */
  readonly channel?: number
}

export interface Channel {
  readonly id: string
  readonly name?: string
  readonly color?: string
  readonly format?: 'mono' | 'stereo'
  /** The one or two channels of the input device that it takes, from 0. */
  readonly input?: readonly number[]
  readonly clips: readonly Clip[]
}

export interface Pad {
  readonly id: string
  readonly name?: string
  readonly src: string
  /** The id of the channel that it plays through. */
  readonly channel: string
  /** The character that fires it from the keyboard. */
  readonly key?: string
}

export interface Gang {
  readonly id: string
  readonly name?: string
  readonly members: readonly string[]
}

export interface Bus {
  readonly id: string
  readonly name?: string
  readonly color?: string
}

export interface Scene {
  readonly id: string
  readonly name?: string
  /** The strips that it sets, such as `ch/kick`. Those added since are left alone. If absent, all. */
  readonly strips?: readonly string[]
  /** Only what differs from the default. */
  readonly values: Readonly<Record<string, Value>>
}

/** Seconds. */
export interface TimeRange {
  readonly from: number
  readonly to: number
}

export interface Marker {
  /** Seconds. */
  readonly at: number
  readonly name?: string
}

export interface KnobLink extends Link {
  readonly address: string
}

export interface SuperKnob {
  readonly id: string
  readonly name?: string
  readonly links: readonly KnobLink[]
}

/** The document. It is never changed in place: an edit makes a copy, which shares all that the edit leaves alone. */
export interface Mix {
  readonly name?: string
  /** Absent until the first file decides it. */
  readonly sampleRate?: number
  /** By id, in display order. */
  readonly channels: OrderedMap<Channel>
  readonly gangs: OrderedMap<Gang>
  /** Maps each ganged channel's id to its gang's id. `withGang` maintains this index. */
  readonly gangOf: OrderedMap<string>
  readonly buses: OrderedMap<Bus>
  readonly knobs: OrderedMap<SuperKnob>
  readonly scenes: OrderedMap<Scene>
  readonly pads: OrderedMap<Pad>
  /** What the transport loops; without it, the whole mix. */
  readonly loop?: TimeRange
  /** Not sorted by time. */
  readonly markers: readonly Marker[]
  /** By address, and only what differs from the default. Change it with `withValues`. */
  readonly values: OrderedMap<Value>
  /** By address. Change it with `withLanes`. */
  readonly automation: OrderedMap<readonly Breakpoint[]>
  /**
   * An index of the sends, outputs and side-chains that name a strip, so that removing the strip needs no search.
   * The key is that strip's path and then the address, as in `bus/verb/ch/kick/output`; the value is the address.
   */
  readonly references: OrderedMap<string>
  /** A surface's JSON layout. */
  readonly panel?: object
  /** The file's other keys, kept for saving. */
  readonly rest: Readonly<Record<string, unknown>>
}

const NONE = /* @__PURE__ */ OrderedMap.from<never>()

export const EMPTY_MIX: Mix = {
  channels: NONE,
  gangs: NONE,
  gangOf: NONE,
  buses: NONE,
  knobs: NONE,
  scenes: NONE,
  markers: [],
  pads: NONE,
  values: NONE,
  automation: NONE,
  references: NONE,
  rest: {},
}

export function byId<T extends { readonly id: string }>(items: readonly T[]): OrderedMap<T> {
  return OrderedMap.from(items.map((item) => [item.id, item]))
}

/** Adds a gang or replaces it. Its members must be in no other gang. */
export function withGang(mix: Mix, gang: Gang): Mix {
  const former = (mix.gangs.get(gang.id)?.members ?? []).filter((id) => mix.gangOf.get(id) === gang.id)
  const gangOf = mix.gangOf.withAll([
    ...former.map((id) => [id, undefined] as const),
    ...gang.members.map((id) => [id, gang.id] as const),
  ])
  return { ...mix, gangs: mix.gangs.with(gang.id, gang), gangOf }
}

/** For each kind of owner that has an id, the mix's list of them. */
export const OWNER_LISTS = {
  ch: 'channels',
  bus: 'buses',
  gang: 'gangs',
  knob: 'knobs',
  scene: 'scenes',
  pad: 'pads',
} as const

export type ListedKind = keyof typeof OWNER_LISTS
export const LISTED_KINDS = Object.keys(OWNER_LISTS) as readonly ListedKind[]
export const LISTS: readonly (typeof OWNER_LISTS)[ListedKind][] = Object.values(OWNER_LISTS)

export function isListedKind(kind: string): kind is ListedKind {
  return Object.hasOwn(OWNER_LISTS, kind)
}

/** Something that has parameters of its own, such as a channel or a scene. */
export interface Owner {
  readonly id: string
  readonly name?: string
}

/** The mix's list for a kind of owner. Undefined for a singleton kind, such as the master. */
export function ownersOf(mix: Mix, kind: string): OrderedMap<Owner> | undefined {
  const list = OWNER_LISTS[kind as ListedKind]
  return list && mix[list]
}

export function nameOf(strip: Owner): string {
  return strip.name || strip.id
}

export function filesOf({ src, right }: Pick<Clip, 'src' | 'right'>): string[] {
  return right === undefined ? [src] : [src, right]
}

/** The distinct files that a mix plays, in order of first use. */
export function sourcesOf(mix: Mix): string[] {
  const players = [...[...mix.channels.values()].flatMap(({ clips }) => clips), ...mix.pads.values()]
  return [...new Set(players.flatMap(filesOf))]
}

/** Pads are never exported. */
export function withoutPads(mix: Mix): Mix {
  return { ...mix, pads: EMPTY_MIX.pads }
}

/** The mix file keeps this value under a key of its own, `layout`. */
export const LAYOUT = 'master/layout'

export function layoutOf(mix: Mix): LayoutName {
  return (mix.values.get(LAYOUT) as LayoutName | undefined) ?? 'stereo'
}
