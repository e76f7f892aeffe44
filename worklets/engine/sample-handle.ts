import type { ClipPlan } from '../../src/mix/plan/plan.ts'
import type { ChannelStrip } from './channel-strip.ts'
import type { Heap } from './heap.ts'
import { LANE_BYTES, PACKET_FRAMES } from './packet.ts'
import type { PlayHandle } from './play-handle.ts'
import type { Span } from './timing.ts'

/** Plays a clip from the packet at the playhead. */
export class SampleHandle implements PlayHandle {
  readonly owner: ChannelStrip
  /** Its length changes when that of a file that is arriving is corrected. */
  clip: ClipPlan
  /** False once the clip has left the mix. */
  wanted = true
  /** Where its lanes lie in the loaded packet. */
  address = 0
  readonly #heap: Heap
  /** 0..declickFrames: a clip that is added or removed under the playhead fades rather than cuts. */
  #presence = 0
  #nextFrame = -1

  constructor(heap: Heap, owner: ChannelStrip, clip: ClipPlan) {
    this.#heap = heap
    this.owner = owner
    this.clip = clip
  }

  get finished(): boolean {
    return !this.wanted && this.#presence === 0
  }

  offsetIn(span: Span): number {
    return Math.max(0, Math.min(span.frames, this.clip.startFrame - span.startFrame))
  }

  render(span: Span): void {
    const { clip } = this
    const offset = this.offsetIn(span)
    const end = Math.min(span.frames, clip.startFrame + clip.frames - span.startFrame)
    if (offset >= end) {
      this.#presence = 0
      return
    }
    const frame = span.startFrame + offset
    if (span.resumed || frame !== this.#nextFrame) {
      const onCue = span.resumed || frame === clip.startFrame
      this.#presence = onCue && this.wanted ? span.declickFrames : 0
    }
    this.#nextFrame = span.startFrame + end

    // The address that the span's first frame has in the packet, less the span's offset in the block.
    const lanes = this.address + ((span.startFrame % PACKET_FRAMES) - span.offset) * 4
    const whole = end - offset === span.frames
    if (whole && this.#isPlain(span) && this.owner.input.borrow(lanes, LANE_BYTES)) return
    for (let done = offset; done < end && !this.finished; )
      done += this.#addPiece(span, lanes, done, end - done)
  }

  #isPlain(span: Span): boolean {
    const { clip } = this
    const into = span.startFrame - clip.startFrame
    return (
      this.wanted &&
      this.#presence === span.declickFrames &&
      clip.gain === 1 &&
      clip.fileChannels.length === this.owner.input.laneCount &&
      into >= clip.fadeInFrames &&
      into + span.frames <= clip.frames - clip.fadeOutFrames
    )
  }

  /** Adds as many frames as the clip's fade and its presence both stay straight for, and returns how many. */
  #addPiece(span: Span, lanes: number, offset: number, limit: number): number {
    const { clip } = this
    const { input } = this.owner
    const into = span.startFrame + offset - clip.startFrame
    const fadeOutStart = clip.frames - clip.fadeOutFrames
    let frames = limit
    let fade = 1
    let fadeStep = 0
    if (into < clip.fadeInFrames) {
      frames = Math.min(frames, clip.fadeInFrames - into)
      fadeStep = 1 / clip.fadeInFrames
      fade = into * fadeStep
    } else if (into < fadeOutStart) {
      frames = Math.min(frames, fadeOutStart - into)
    } else {
      fadeStep = -1 / clip.fadeOutFrames
      fade = (into - clip.frames) * fadeStep
    }
    const toGo = (this.wanted ? span.declickFrames : 0) - this.#presence
    const slope = Math.sign(toGo)
    if (slope !== 0) frames = Math.min(frames, Math.abs(toGo))

    // Mono feeds both sides of a stereo channel at −3 dB; stereo on a mono channel is the mean of its sides.
    const sources = clip.fileChannels.length
    const fold = sources === input.laneCount ? 1 : sources === 1 ? Math.SQRT1_2 : 0.5
    const unit = (clip.gain * fold) / span.declickFrames
    const skip = (span.offset + offset) * 4
    input.makeWritable(span)
    for (let lane = 0; lane < Math.max(sources, input.laneCount); lane++) {
      const source = lanes + (lane % sources) * LANE_BYTES + skip
      const target = input.lanes + (lane % input.laneCount) * input.stride + skip
      this.#heap.kernels.addFaded(source, target, frames, fade, fadeStep, this.#presence * unit, slope * unit)
    }
    this.#presence += slope * frames
    return frames
  }
}
