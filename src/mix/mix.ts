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
  /** One channel of the file, from 0. */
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
  /** The id of the channel that it sounds in. */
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

/** The document. It is never changed in place, so undo is a list of earlier ones. */
export interface Mix {
  readonly name?: string
  /** Absent until the first file decides it. */
  readonly sampleRate?: number
  /** By id, in the order of the desk. */
  readonly channels: ReadonlyMap<string, Channel>
  readonly gangs: ReadonlyMap<string, Gang>
  /** The id of each ganged channel's gang. */
  readonly gangOf: ReadonlyMap<string, string>
  readonly buses: ReadonlyMap<string, Bus>
  readonly knobs: ReadonlyMap<string, SuperKnob>
  readonly scenes: ReadonlyMap<string, Scene>
  readonly pads: ReadonlyMap<string, Pad>
  /** What the transport loops; without it, the whole mix. */
  readonly loop?: TimeRange
  /** In no order of time. */
  readonly markers: readonly Marker[]
  /** Only what differs from the default. */
  readonly values: ReadonlyMap<string, Value>
  readonly automation: ReadonlyMap<string, readonly Breakpoint[]>
  /** A surface's JSON layout. */
  readonly panel?: object
  /** The file's other keys, kept for saving. */
  readonly rest: Readonly<Record<string, unknown>>
}

export const EMPTY_MIX: Mix = {
  channels: new Map(),
  gangs: new Map(),
  gangOf: new Map(),
  buses: new Map(),
  knobs: new Map(),
  scenes: new Map(),
  markers: [],
  pads: new Map(),
  values: new Map(),
  automation: new Map(),
  rest: {},
}

export function byId<T extends { readonly id: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.id, item]))
}

export function withGangs(mix: Mix, gangs: readonly Gang[]): Mix {
  const gangOf = new Map(gangs.flatMap(({ id, members }) => members.map((member) => [member, id] as const)))
  return { ...mix, gangs: byId(gangs), gangOf }
}

/** For each kind of address that has an id, the mix's list of them. */
export const OWNER_LISTS = {
  ch: 'channels',
  bus: 'buses',
  gang: 'gangs',
  knob: 'knobs',
  scene: 'scenes',
  pad: 'pads',
} as const

export interface Owner {
  readonly id: string
  readonly name?: string
}

/** The things of a kind that own parameters; undefined for a kind of which there is only one, such as the master. */
export function ownersOf(mix: Mix, kind: string): ReadonlyMap<string, Owner> | undefined {
  const list = OWNER_LISTS[kind as keyof typeof OWNER_LISTS]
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

/** The file has a key of its own for this one. */
export const LAYOUT = 'master/layout'

export function layoutOf(mix: Mix): LayoutName {
  return (mix.values.get(LAYOUT) as LayoutName | undefined) ?? 'stereo'
}
