import { type Channel, type Clip, filesOf, type Pad } from '../mix.ts'
import { dbToGain } from '../scales/decibels.ts'
import { MAX_CLIP_GAIN_DB, spanOf } from './clip-span.ts'
import type { ClipPlan, PadPlan } from './plan.ts'
import { clipShape, padSourceError, playedChannels, type ShapeOf, type SourceShape } from './source-shape.ts'

/** The inputs to a clip's plan. If any of them changes, the clip gets a new key. */
interface ClipIdentity {
  readonly key: number
  readonly channel: string
  readonly shapes: readonly (SourceShape | undefined)[]
}

/** Plans clips and pads, and gives each a key that is stable across edits. */
export class PlayerPlanner {
  readonly #shapeOf: ShapeOf
  readonly #clips = new WeakMap<Clip, ClipIdentity>()
  readonly #sampleKeys = new WeakMap<SourceShape, number>()
  #lastKey = 0

  constructor(shapeOf: ShapeOf) {
    this.#shapeOf = shapeOf
  }

  /** Clips that cannot play are left out. One that is as it was in `earlier` stays the same object. */
  planClips(
    { id, clips }: Channel,
    earlier: readonly ClipPlan[],
    sampleRate: number,
    revision: number,
  ): ClipPlan[] {
    const known = new Map(earlier.map((plan) => [plan.key, plan]))
    return clips.flatMap((clip) => {
      const shape = clipShape(clip, this.#shapeOf)
      const span = shape && spanOf(clip, sampleRate, shape.frames)
      if (!span) return []
      const key = this.#keyOf(clip, id)
      // The length of a file that is downloading is corrected in place.
      if (known.get(key)?.frames === span.frames) return known.get(key)!
      return {
        key,
        addedIn: revision,
        src: clip.src,
        rightSrc: clip.right,
        fileChannels: filesOf(clip).flatMap((src) =>
          playedChannels(clip.right === undefined ? clip : { track: clip.track }, this.#shapeOf(src)!),
        ),
        ...span,
        gain: dbToGain(Math.min(clip.gain ?? 0, MAX_CLIP_GAIN_DB)),
      }
    })
  }

  /** Pads that cannot play are left out. */
  planPads(pads: Iterable<Pad>, sampleRate: number): PadPlan[] {
    return [...pads].flatMap(({ id, src, channel }) => {
      const shape = this.#shapeOf(src)
      if (!shape || padSourceError(shape, sampleRate)) return []
      if (!this.#sampleKeys.has(shape)) this.#sampleKeys.set(shape, ++this.#lastKey)
      return { id, src, channel, sampleKey: this.#sampleKeys.get(shape)! }
    })
  }

  #keyOf(clip: Clip, channel: string): number {
    const shapes = filesOf(clip).map(this.#shapeOf)
    const known = this.#clips.get(clip)
    if (known?.channel === channel && known.shapes.every((shape, side) => shape === shapes[side]))
      return known.key
    this.#clips.set(clip, { key: ++this.#lastKey, channel, shapes })
    return this.#lastKey
  }
}
