import { type Curve, toCurve } from '../automation/curve.ts'
import { padFault } from '../edits/pad-edits.ts'
import { DEFAULT_RATE, MIX_RATES } from '../limits.ts'
import { type Clip, filesOf, LAYOUT, layoutOf, type Mix, OWNER_LISTS, type Pad, type Value } from '../mix.ts'
import { resolve } from '../parameters/address.ts'
import type { MonitorMode } from '../parameters/parameters.ts'
import { dbToGain } from '../scales/decibels.ts'
import { binauralLayout, LAYOUTS, type LayoutName } from '../spatial/layouts.ts'
import { type ClipSpan, MAX_CLIP_GAIN_DB, spanOf } from './clip-span.ts'
import { busOrder, rewires, type Wiring, wiringOf } from './routing.ts'

export interface SourceShape {
  readonly channels: number
  readonly frames: number
}

export interface ClipPlan extends ClipSpan {
  /** The same from plan to plan while the clip and its audio are unchanged, so that it plays on through an edit. */
  readonly key: number
  readonly src: string
  /** The file of its second lane, if that is not `src`. */
  readonly rightSrc?: string
  /** The one or two channels of the file that it plays. */
  readonly fileChannels: readonly number[]
  readonly gain: number
}

interface PadPlan {
  readonly id: string
  readonly src: string
  readonly channel: string
  /** The same from plan to plan, and from pad to pad, for the same audio. */
  readonly sampleKey: number
}

export interface StripPlan extends Wiring {
  readonly id: string
  /** In an export of stems, where its own set of the master's tracks begins. */
  readonly stemTrack?: number
}

export interface ChannelPlan extends StripPlan {
  readonly stereo: boolean
  readonly gang: string | undefined
  readonly clips: readonly ClipPlan[]
  readonly input?: readonly number[]
  /** In an ADM export, the track that its first lane has to itself while it is spatial. */
  readonly objectTrack?: number
}

/** For each speaker of a layout, its impulse responses at the two ears. All have one length. */
export type EarFilters = readonly (readonly [left: Float32Array, right: Float32Array])[]

/** A mix with its files' lengths known and its times in frames: what the engine plays. */
export interface Plan {
  readonly revision: number
  readonly sampleRate: number
  readonly frames: number
  /** The speakers that it is mixed for. For binaural these are virtual, and may not be the mix's own. */
  readonly layout: LayoutName
  /** The master's lanes: the speakers, and then any object tracks. */
  readonly tracks: number
  readonly monitor: MonitorMode
  /** For binaural. Until they have been fetched, the monitor is a downmix. */
  readonly earFilters?: EarFilters
  /** Added to the master's gain, to reach a loudness. */
  readonly makeUpDb: number
  readonly channels: readonly ChannelPlan[]
  /** Each before all that it feeds. */
  readonly buses: readonly StripPlan[]
  readonly gangs: readonly string[]
  readonly pads: readonly PadPlan[]
  /** What a loop repeats. */
  readonly loopStartFrame: number
  readonly loopEndFrame: number
  readonly values: ReadonlyMap<string, Value>
  readonly automation: ReadonlyMap<string, Curve>
}

/** The rate that a new mix takes from its first file. */
export function rateForFile(fileRate: number): number {
  return MIX_RATES.includes(fileRate) ? fileRate : DEFAULT_RATE
}

type ShapeOf = (src: string) => SourceShape | undefined

/** Why a clip cannot play one of its files as written, if so. */
export function clipFault({ channel, right }: Clip, { channels }: SourceShape): string | undefined {
  if (right !== undefined)
    return channels === 1 ? undefined : `It has ${channels} channels, but each side of a pair must be mono.`
  if (channel === undefined && channels > 2)
    return `It has ${channels} channels, so its clip must name one in "channel".`
  if (channel === undefined || channel < channels) return undefined
  return `Its clip plays channel ${channel}, counting from 0, but it has only ${channels}.`
}

/** What a clip has to play: a pair is one stereo file, as long as its longer side. Undefined if it cannot play. */
export function clipShape(clip: Clip, shapeOf: ShapeOf): SourceShape | undefined {
  const shapes = filesOf(clip).map(shapeOf)
  if (shapes.some((shape) => !shape || clipFault(clip, shape))) return undefined
  const [left, right] = shapes
  return right ? { channels: 2, frames: Math.max(left!.frames, right.frames) } : left
}

/** Whether going from one mix to another needs a new plan, rather than only the values at these addresses. */
export function reshapes(before: Mix, after: Mix, addresses: readonly string[]): boolean {
  const parts = [...Object.values(OWNER_LISTS), 'automation', 'sampleRate', 'loop'] as const
  return (
    parts.some((key) => before[key] !== after[key]) ||
    [LAYOUT, 'monitor/mode'].some((address) => before.values.get(address) !== after.values.get(address)) ||
    addresses.some((address) => rewires(before, after, address))
  )
}

/** The mix's loop range, as far as there is audio for it; else the whole mix. */
function loopFrames(
  { loop }: Mix,
  sampleRate: number,
  frames: number,
): Pick<Plan, 'loopStartFrame' | 'loopEndFrame'> {
  const loopStartFrame = Math.round((loop?.from ?? 0) * sampleRate)
  const loopEndFrame = Math.min(frames, Math.round((loop?.to ?? Infinity) * sampleRate))
  return loopStartFrame < loopEndFrame
    ? { loopStartFrame, loopEndFrame }
    : { loopStartFrame: 0, loopEndFrame: frames }
}

export class Planner {
  readonly #keys = new WeakMap<Clip, { key: number; shapes: readonly unknown[] }>()
  readonly #sampleKeys = new WeakMap<SourceShape, number>()
  #lastKey = 0
  #revision = 0

  /** Clips whose files are missing are left out; their channels stay. */
  plan(mix: Mix, sampleRate: number, shapeOf: ShapeOf): Plan {
    let frames = 0
    const wiring = wiringOf(mix)
    const pads = [...mix.pads.values()].flatMap(
      (pad) => this.#planPad(pad, sampleRate, shapeOf(pad.src)) ?? [],
    )
    const channels = [...mix.channels.values()].map(({ id, format, clips, input }): ChannelPlan => {
      const planned = clips.flatMap((clip) => this.#planClip(clip, sampleRate, shapeOf) ?? [])
      for (const clip of planned) frames = Math.max(frames, clip.startFrame + clip.frames)
      // A pad has no say where there are clips, so that adding one never changes an export.
      const widths = clips.length
        ? planned.map(({ fileChannels }) => fileChannels.length)
        : pads.filter(({ channel }) => channel === id).map(({ src }) => shapeOf(src)!.channels)
      const stereo = format ? format === 'stereo' : input?.length === 2 || widths.includes(2)
      return { ...wiring(`ch/${id}`), id, stereo, gang: mix.gangOf.get(id), clips: planned, input }
    })
    const monitor = (mix.values.get('monitor/mode') as MonitorMode | undefined) ?? 'speakers'
    const layout = monitor === 'binaural' ? binauralLayout(layoutOf(mix)) : layoutOf(mix)
    const wraps = (address: string): boolean => 'wraps' in resolve(mix, address).descriptor
    return {
      layout,
      tracks: LAYOUTS[layout].speakers.length,
      monitor,
      makeUpDb: 0,
      revision: ++this.#revision,
      sampleRate,
      frames,
      channels,
      buses: busOrder(mix).map((id) => ({ ...wiring(`bus/${id}`), id })),
      ...loopFrames(mix, sampleRate, frames),
      gangs: [...mix.gangs.keys()],
      pads,
      values: mix.values,
      automation: new Map(
        [...mix.automation].map(([address, points]) => [
          address,
          toCurve(points, sampleRate, wraps(address)),
        ]),
      ),
    }
  }

  #planPad(
    { id, src, channel }: Pad,
    sampleRate: number,
    shape: SourceShape | undefined,
  ): PadPlan | undefined {
    if (!shape || padFault(shape, sampleRate)) return undefined
    if (!this.#sampleKeys.has(shape)) this.#sampleKeys.set(shape, ++this.#lastKey)
    return { id, src, channel, sampleKey: this.#sampleKeys.get(shape)! }
  }

  #planClip(clip: Clip, sampleRate: number, shapeOf: ShapeOf): ClipPlan | undefined {
    const shape = clipShape(clip, shapeOf)
    const span = shape && spanOf(clip, sampleRate, shape.frames)
    if (!span) return undefined
    const shapes = filesOf(clip).map(shapeOf)
    if (!this.#keys.get(clip)?.shapes.every((each, side) => each === shapes[side]))
      this.#keys.set(clip, { key: ++this.#lastKey, shapes })
    const ofOneFile = clip.channel === undefined && shape.channels === 2 ? [0, 1] : [clip.channel ?? 0]
    return {
      key: this.#keys.get(clip)!.key,
      src: clip.src,
      rightSrc: clip.right,
      fileChannels: clip.right === undefined ? ofOneFile : [0, 0],
      ...span,
      gain: dbToGain(Math.min(clip.gain ?? 0, MAX_CLIP_GAIN_DB)),
    }
  }
}
