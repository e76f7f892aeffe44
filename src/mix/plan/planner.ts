import { type Curve, toCurve } from '../automation/curve.ts'
import { diffMixes, type MixDiff } from '../diff.ts'
import { EMPTY_MIX, layoutOf, type Mix, OWNER_LISTS } from '../mix.ts'
import { parseAddress } from '../parameters/address.ts'
import { idIn, type OwnerPath, ownerPath } from '../parameters/builders.ts'
import type { MonitorMode } from '../parameters/parameters.ts'
import { binauralLayout, LAYOUTS, type LayoutName } from '../spatial/layouts.ts'
import { UseCounts } from '../use-counts.ts'
import {
  type ChannelPlan,
  type EarFilters,
  type MasterPlan,
  type PadPlan,
  type Plan,
  type PlanUpdate,
  type StripPlan,
  sourcesOfClips,
  type TimelinePlan,
} from './plan.ts'
import { PlayerPlanner } from './player-planner.ts'
import { busOrder, isSameWiring, wiringOf } from './routing.ts'
import { type ShapeOf, trackShape } from './source-shape.ts'

/** Undefined while the HRTF data has not been fetched. The same arguments must give the same object. */
export type EarFiltersFor = (layout: LayoutName, sampleRate: number) => EarFilters | undefined

/** The layout that is played: the mix's own, or for binaural, that of the virtual speakers. */
export function playedLayoutOf(mix: Mix): LayoutName {
  return monitorOf(mix) === 'binaural' ? binauralLayout(layoutOf(mix)) : layoutOf(mix)
}

function monitorOf(mix: Mix): MonitorMode {
  return (mix.values.get('monitor/mode') as MonitorMode | undefined) ?? 'speakers'
}

function endFrameOf({ clips }: ChannelPlan): number {
  return clips.reduce((end, { startFrame, frames }) => Math.max(end, startFrame + frames), 0)
}

function hasSameFields<T extends object>(one: T | undefined, other: T): boolean {
  return (Object.keys(other) as (keyof T)[]).every((key) => one?.[key] === other[key])
}

function isSameChannel(one: ChannelPlan, other: ChannelPlan): boolean {
  const { rank, stereo, gang, input, clips } = other
  return (
    isSameWiring(one, other) &&
    hasSameFields<Partial<ChannelPlan>>(one, { rank, stereo, gang, input }) &&
    clips.length === one.clips.length &&
    clips.every((clip, index) => clip === one.clips[index])
  )
}

/** The whole plan of one mix, as an export needs it. */
export function planMix(mix: Mix, sampleRate: number, shapeOf: ShapeOf): Plan {
  const planner = new Planner(shapeOf)
  planner.update(mix, diffMixes(EMPTY_MIX, mix), sampleRate)
  return planner.plan()
}

/** Keeps the plan of a mix up to date through its edits. It visits only the strips that an edit touches. */
export class Planner {
  readonly #shapeOf: ShapeOf
  readonly #earFiltersFor: EarFiltersFor | undefined
  readonly #players: PlayerPlanner
  readonly #channels = new Map<string, ChannelPlan>()
  readonly #buses = new Map<string, StripPlan>()
  readonly #curves = new Map<string, Curve>()
  readonly #sources = new UseCounts<string>()
  /** The frames at which the channels end. */
  readonly #ends = new UseCounts<number>()
  readonly #freeSlots: number[] = []
  #slotCount = 0
  #mix = EMPTY_MIX
  #master: MasterPlan | undefined
  #timeline: TimelinePlan = { revision: 0, clipRevision: 0, frames: 0, loopStartFrame: 0, loopEndFrame: 0 }
  #busOrder: readonly string[] = []
  #pads: readonly PadPlan[] = []

  constructor(shapeOf: ShapeOf, earFiltersFor?: EarFiltersFor) {
    this.#shapeOf = shapeOf
    this.#earFiltersFor = earFiltersFor
    this.#players = new PlayerPlanner(shapeOf)
  }

  /** The plan of a channel or a bus, such as `ch/kick`. */
  strip(owner: string): StripPlan | ChannelPlan | undefined {
    return this.#channels.get(idIn('ch', owner) ?? '') ?? this.#buses.get(idIn('bus', owner) ?? '')
  }

  curve(address: string): Curve | undefined {
    return this.#curves.get(address)
  }

  /** The whole plan, as of the last update. */
  plan(): Plan {
    const mix = this.#mix
    return {
      ...this.#master!,
      ...this.#timeline,
      channels: [...mix.channels.keys()].map((id) => this.#channels.get(id)!),
      buses: this.#busOrder.map((id) => this.#buses.get(id)!),
      gangs: [...mix.gangs.keys()],
      pads: this.#pads,
      values: new Map(mix.values),
      automation: new Map(this.#curves),
    }
  }

  /**
   * Updates the plan from the next mix and its diff. Set `audioChanged` if audio files have been added or removed, or
   * have changed length. Returns undefined if the engine needs only the changed values.
   */
  update(mix: Mix, diff: MixDiff, sampleRate: number, audioChanged = false): PlanUpdate | undefined {
    const before = this.#mix
    const newRate = sampleRate !== this.#master?.sampleRate
    const everything = audioChanged || newRate
    const revision = this.#timeline.revision + 1
    const rewired = [...diff.values, ...diff.automation]
      .map((address) => parseAddress(address)!)
      .filter(({ descriptor }) => descriptor.routing)
    const rewiredIds = (kind: 'ch' | 'bus'): string[] =>
      rewired.flatMap((each) => (each.kind === kind ? [each.id] : []))
    this.#mix = mix

    const master = this.#updateMaster(sampleRate)
    const oldPads = this.#pads
    const pads = everything || diff.pads.length ? this.#updatePads(sampleRate) : undefined
    const channelIds = new Set([
      ...(everything ? mix.channels.keys() : []),
      ...diff.channels,
      ...diff.gangOf,
      ...rewiredIds('ch'),
      ...(pads ? [...oldPads, ...pads].map(({ channel }) => channel) : []),
    ])
    const oldChannels: ChannelPlan[] = []
    const channels: ChannelPlan[] = []
    for (const id of [
      ...[...channelIds].filter((each) => !mix.channels.has(each)),
      ...mix.channels.sorted(channelIds),
    ]) {
      const old = this.#channels.get(id)
      const now = this.#updateChannel(id, newRate ? [] : (old?.clips ?? []), sampleRate, revision)
      if (old && old !== now) oldChannels.push(old)
      if (now && now !== old) channels.push(now)
    }
    const buses = [...new Set([...diff.buses, ...rewiredIds('bus')])].flatMap(
      (id) => this.#updateBus(id) ?? [],
    )
    const reordersBuses = buses.length > 0 || diff.buses.length > 0
    if (reordersBuses) this.#busOrder = busOrder(mix)
    const gangs = diff.gangs.filter((id) => !before.gangs.has(id))
    const removed = (['ch', 'bus', 'gang', 'pad'] as const).flatMap((kind): OwnerPath[] =>
      diff[OWNER_LISTS[kind]]
        .filter((id) => !mix[OWNER_LISTS[kind]].has(id))
        .map((id) => ownerPath(kind, id)),
    )
    const automation = this.#updateCurves(
      newRate ? [...diff.automation, ...mix.automation.keys()] : diff.automation,
      sampleRate,
    )

    const changes = channels.length + gangs.length + removed.length + automation.size
    if (!changes && !master && !pads && !reordersBuses && !audioChanged && !diff.fields.includes('loop'))
      return undefined
    const sourcesOf = (strips: readonly ChannelPlan[], players: readonly PadPlan[]): string[] => [
      ...strips.flatMap(({ clips }) => sourcesOfClips(clips)),
      ...(pads ? players.map(({ src }) => src) : []),
    ]
    return {
      ...this.#updateTimeline(oldChannels, channels, sampleRate, revision),
      ...this.#updateSources(sourcesOf(oldChannels, oldPads), sourcesOf(channels, this.#pads), audioChanged),
      master,
      channels,
      buses,
      busOrder: reordersBuses ? this.#busOrder : undefined,
      gangs,
      pads,
      removed,
      automation,
    }
  }

  /** Each of these returns what is new, or undefined if there is nothing to send. */
  #updateMaster(sampleRate: number): MasterPlan | undefined {
    const [layout, monitor] = [playedLayoutOf(this.#mix), monitorOf(this.#mix)]
    const earFilters = monitor === 'binaural' ? this.#earFiltersFor?.(layout, sampleRate) : undefined
    const master = {
      sampleRate,
      layout,
      tracks: LAYOUTS[layout].speakers.length,
      monitor,
      earFilters,
      makeUpDb: 0,
    }
    if (hasSameFields(this.#master, master)) return undefined
    this.#master = master
    return master
  }

  #updatePads(sampleRate: number): readonly PadPlan[] | undefined {
    const pads = this.#players.planPads(this.#mix.pads.values(), sampleRate)
    if (
      pads.length === this.#pads.length &&
      pads.every((pad, index) => hasSameFields(this.#pads[index], pad))
    )
      return undefined
    this.#pads = pads
    return pads
  }

  #updateBus(id: string): StripPlan | undefined {
    const old = this.#buses.get(id)
    if (!this.#mix.buses.has(id)) return this.#remove(this.#buses, id)
    const wiring = wiringOf(this.#mix, ownerPath('bus', id))
    if (old && isSameWiring(old, wiring)) return undefined
    this.#buses.set(id, { ...wiring, id, meterSlot: old?.meterSlot ?? this.#takeSlot() })
    return this.#buses.get(id)
  }

  /** Returns the channel's plan, which is the same object if nothing in it has changed. */
  #updateChannel(
    id: string,
    earlier: ChannelPlan['clips'],
    sampleRate: number,
    revision: number,
  ): ChannelPlan | undefined {
    const mix = this.#mix
    const old = this.#channels.get(id)
    const entry = mix.channels.entry(id)
    if (!entry) return this.#remove(this.#channels, id)
    const { format, input } = entry.value
    const clips = this.#players.planClips(entry.value, earlier, sampleRate, revision)
    // Pads decide the width only of a channel with no clips, so that adding a pad never changes an export.
    const widths = entry.value.clips.length
      ? clips.map(({ fileChannels }) => fileChannels.length)
      : this.#pads
          .filter(({ channel }) => channel === id)
          .map(({ src }) => trackShape(this.#shapeOf(src)!).channels)
    const plan: ChannelPlan = {
      ...wiringOf(mix, ownerPath('ch', id)),
      id,
      meterSlot: old?.meterSlot ?? this.#takeSlot(),
      rank: entry.rank,
      stereo: format ? format === 'stereo' : input?.length === 2 || widths.includes(2),
      gang: mix.gangOf.get(id),
      clips,
      input,
    }
    if (old && isSameChannel(old, plan)) return old
    this.#channels.set(id, plan)
    return plan
  }

  #updateCurves(addresses: Iterable<string>, sampleRate: number): Map<string, Curve | undefined> {
    const curves = new Map<string, Curve | undefined>()
    for (const address of addresses) {
      const points = this.#mix.automation.get(address)
      const curve = points && toCurve(points, sampleRate, 'wraps' in parseAddress(address)!.descriptor)
      curves.set(address, curve)
      if (curve) this.#curves.set(address, curve)
      else this.#curves.delete(address)
    }
    return curves
  }

  #updateTimeline(
    old: readonly ChannelPlan[],
    now: readonly ChannelPlan[],
    sampleRate: number,
    revision: number,
  ): TimelinePlan {
    const ends = now.map(endFrameOf)
    this.#ends.replace(old.map(endFrameOf), ends)
    const longest = this.#ends.has(this.#timeline.frames)
      ? [this.#timeline.frames, ...ends]
      : this.#ends.items()
    const frames = Math.max(0, ...longest)
    const addsClips = now.some(({ clips }) => clips.some(({ addedIn }) => addedIn === revision))
    // The loop is the mix's range, as far as there is audio for it. With none, it is the whole mix.
    const { loop } = this.#mix
    const loopStartFrame = Math.round((loop?.from ?? 0) * sampleRate)
    const loopEndFrame = Math.min(frames, Math.round((loop?.to ?? Infinity) * sampleRate))
    this.#timeline = {
      revision,
      clipRevision: addsClips ? revision : this.#timeline.clipRevision,
      frames,
      ...(loopStartFrame < loopEndFrame
        ? { loopStartFrame, loopEndFrame }
        : { loopStartFrame: 0, loopEndFrame: frames }),
    }
    return this.#timeline
  }

  #updateSources(
    old: readonly string[],
    now: readonly string[],
    audioChanged: boolean,
  ): Pick<PlanUpdate, 'openedSources' | 'closedSources'> {
    const sources = this.#sources
    const opened = now.filter((src) => !sources.has(src))
    sources.replace(old, now)
    return {
      openedSources: [...(audioChanged ? sources.items() : new Set(opened))],
      closedSources: [...new Set(old)].filter((src) => !sources.has(src)),
    }
  }

  #takeSlot(): number {
    return this.#freeSlots.pop() ?? this.#slotCount++
  }

  #remove(strips: Map<string, StripPlan>, id: string): undefined {
    const old = strips.get(id)
    if (old) this.#freeSlots.push(old.meterSlot)
    strips.delete(id)
  }
}
