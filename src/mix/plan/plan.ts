import type { Curve } from '../automation/curve.ts'
import type { Value } from '../mix.ts'
import type { OwnerPath } from '../parameters/builders.ts'
import type { MonitorMode } from '../parameters/parameters.ts'
import type { LayoutName } from '../spatial/layouts.ts'
import type { ClipSpan } from './clip-span.ts'
import type { Wiring } from './routing.ts'

export interface ClipPlan extends ClipSpan {
  /** The same from plan to plan while the clip and its audio are unchanged, so that it plays on through an edit. */
  readonly key: number
  /** The plan revision in which the clip was added or changed length. Packets filled before then lack its audio. */
  readonly addedIn: number
  readonly src: string
  /** The file of its right side, if that is not `src`. */
  readonly rightSrc?: string
  /** The one or two channels of the file that it plays. */
  readonly fileChannels: readonly number[]
  readonly gain: number
}

export interface PadPlan {
  readonly id: string
  readonly src: string
  readonly channel: string
  /** The same from plan to plan, and from pad to pad, for the same audio. */
  readonly sampleKey: number
}

export interface StripPlan extends Wiring {
  readonly id: string
  /** The index of its meters in the engine's report. It does not change while the strip is in the mix. */
  readonly meterSlot: number
  /** In a stem export, the index of the first of its output tracks. */
  readonly stemTrack?: number
}

export interface ChannelPlan extends StripPlan {
  /** Channels are summed in ascending rank, which is their display order, so rounding never depends on past edits. */
  readonly rank: number
  readonly stereo: boolean
  readonly gang: string | undefined
  readonly clips: readonly ClipPlan[]
  readonly input?: readonly number[]
  /** In an ADM export, the object track that its first plane is written to while the channel is spatial. */
  readonly objectTrack?: number
}

/** For each speaker of a layout, its impulse responses at the two ears. All have one length. */
export type EarFilters = readonly (readonly [left: Float32Array, right: Float32Array])[]

/** The configuration of the master and the monitor. A change to it rewires every strip. */
export interface MasterPlan {
  readonly sampleRate: number
  /** The speakers that it is mixed for. For binaural these are virtual, and may not be the mix's own. */
  readonly layout: LayoutName
  /** The master's planes: the speakers, and then any object tracks. */
  readonly tracks: number
  readonly monitor: MonitorMode
  /** For binaural. Until they have been fetched, the monitor is a downmix. */
  readonly earFilters?: EarFilters
  /** Added to the master's gain, for loudness normalisation. */
  readonly makeUpDb: number
}

export interface TimelinePlan {
  /** Rises with each change to the plan. */
  readonly revision: number
  /** The last revision that added a clip. Packets that were filled before it must be topped up. */
  readonly clipRevision: number
  readonly frames: number
  /** What a loop repeats. */
  readonly loopStartFrame: number
  readonly loopEndFrame: number
}

/** A whole mix with its files' lengths known and its times in frames: what the engine plays. */
export interface Plan extends MasterPlan, TimelinePlan {
  readonly channels: readonly ChannelPlan[]
  /** Each comes before all that it feeds. */
  readonly buses: readonly StripPlan[]
  readonly gangs: readonly string[]
  readonly pads: readonly PadPlan[]
  readonly values: ReadonlyMap<string, Value>
  readonly automation: ReadonlyMap<string, Curve>
}

/** What an edit changes in a plan. All that it leaves out stays as it was. */
export interface PlanUpdate extends TimelinePlan {
  readonly master?: MasterPlan
  /** Those that are new or changed. */
  readonly channels: readonly ChannelPlan[]
  readonly buses: readonly StripPlan[]
  /** The ids of all the buses, each before those that it feeds. Present if any bus is new, changed or removed. */
  readonly busOrder?: readonly string[]
  /** The ids of new gangs. */
  readonly gangs: readonly string[]
  /** All the pads, if any has changed. */
  readonly pads?: readonly PadPlan[]
  readonly removed: readonly OwnerPath[]
  /** The lanes that are new or changed, and undefined for those that are removed. */
  readonly automation: ReadonlyMap<string, Curve | undefined>
  /** Files that the plan has begun to use, or whose audio may have changed. */
  readonly openedSources: readonly string[]
  /** Files that it no longer uses. */
  readonly closedSources: readonly string[]
}

export function sourcesOfClips(clips: readonly ClipPlan[]): string[] {
  return clips.flatMap(({ src, rightSrc }) => (rightSrc === undefined ? [src] : [src, rightSrc]))
}

/** The update that takes a new engine to this plan. The plan's values go with it, in the same command. */
export function firstUpdate(plan: Plan): PlanUpdate {
  const { sampleRate, layout, tracks, monitor, earFilters, makeUpDb, values: _, ...rest } = plan
  const sources = [
    ...plan.channels.flatMap(({ clips }) => sourcesOfClips(clips)),
    ...plan.pads.map(({ src }) => src),
  ]
  return {
    ...rest,
    master: { sampleRate, layout, tracks, monitor, earFilters, makeUpDb },
    busOrder: plan.buses.map(({ id }) => id),
    removed: [],
    openedSources: [...new Set(sources)],
    closedSources: [],
  }
}
