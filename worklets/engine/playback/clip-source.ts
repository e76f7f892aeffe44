import type { ClipPlan } from '../../../src/mix/plan/plan.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'
import { PACKET_FRAMES, PACKET_PLANE_BYTES } from './packet.ts'
import type { SoundSource } from './sound-source.ts'

/** Plays one clip into its strip, from the packet at the playhead. */
export class ClipSource implements SoundSource {
  readonly strip: ChannelStrip
  /** Replaced by a plan update: the clip's length changes when the length of a downloading file is corrected. */
  clip: ClipPlan
  /**
   * It ignores older packets. After an undo some of those may hold the clip and some not, and it would be cut off
   * between the two.
   */
  readonly firstRevision: number
  /** Equal to the ClipPlayer's own count while the loaded packet holds this clip. */
  loadCount = -1
  /** False once the clip has been removed from the mix. */
  inMix = true
  /** The address of its first plane in the loaded packet. */
  address = 0
  readonly #heap: WasmHeap
  /** From 0 to `declickFrames`. A clip that is added or removed under the playhead fades, rather than cutting. */
  #declickLevel = 0
  #nextFrame = -1

  constructor(heap: WasmHeap, strip: ChannelStrip, clip: ClipPlan) {
    this.#heap = heap
    this.strip = strip
    this.clip = clip
    this.firstRevision = clip.addedIn
  }

  get finished(): boolean {
    return !this.inMix && this.#declickLevel === 0
  }

  startOffsetIn(span: Span): number {
    return Math.max(0, Math.min(span.frames, this.clip.startFrame - span.startFrame))
  }

  render(span: Span): void {
    const { clip } = this
    const offset = this.startOffsetIn(span)
    const end = Math.min(span.frames, clip.startFrame + clip.frames - span.startFrame)
    if (offset >= end) {
      this.#declickLevel = 0
      return
    }
    const frame = span.startFrame + offset
    if (span.resumed || frame !== this.#nextFrame) {
      const startsOnTime = span.resumed || frame === clip.startFrame
      this.#declickLevel = startsOnTime && this.inMix ? span.declickFrames : 0
    }
    this.#nextFrame = span.startFrame + end

    // Where frame 0 of the block would be in the packet, so that block offsets can be added to this address.
    const planesAddress = this.address + ((span.startFrame % PACKET_FRAMES) - span.offset) * 4
    const whole = end - offset === span.frames
    if (whole && this.#isUnityGain(span) && this.strip.input.borrow(planesAddress, PACKET_PLANE_BYTES)) return
    for (let done = offset; done < end && !this.finished; )
      done += this.#addSegment(span, planesAddress, done, end - done)
  }

  /** Whether the whole span plays with no gain, fade or channel conversion, so that its samples need no copy. */
  #isUnityGain(span: Span): boolean {
    const { clip } = this
    const clipFrame = span.startFrame - clip.startFrame
    return (
      this.inMix &&
      this.#declickLevel === span.declickFrames &&
      clip.gain === 1 &&
      clip.fileChannels.length === this.strip.input.planeCount &&
      clipFrame >= clip.fadeInFrames &&
      clipFrame + span.frames <= clip.frames - clip.fadeOutFrames
    )
  }

  /**
   * Adds frames for as long as the clip's fade and the declick fade both stay linear, and returns how many it added.
   */
  #addSegment(span: Span, planesAddress: number, offset: number, limit: number): number {
    const { clip } = this
    const { input } = this.strip
    const clipFrame = span.startFrame + offset - clip.startFrame
    const fadeOutStart = clip.frames - clip.fadeOutFrames
    let frames = limit
    let fade = 1
    let fadeStep = 0
    if (clipFrame < clip.fadeInFrames) {
      frames = Math.min(frames, clip.fadeInFrames - clipFrame)
      fadeStep = 1 / clip.fadeInFrames
      fade = clipFrame * fadeStep
    } else if (clipFrame < fadeOutStart) {
      frames = Math.min(frames, fadeOutStart - clipFrame)
    } else {
      fadeStep = -1 / clip.fadeOutFrames
      fade = (clipFrame - clip.frames) * fadeStep
    }
    const toGo = (this.inMix ? span.declickFrames : 0) - this.#declickLevel
    const slope = Math.sign(toGo)
    if (slope !== 0) frames = Math.min(frames, Math.abs(toGo))

    // Mono feeds both sides of a stereo channel at −3 dB; stereo on a mono channel is the mean of its sides.
    const sourcePlanes = clip.fileChannels.length
    const channelGain = sourcePlanes === input.planeCount ? 1 : sourcePlanes === 1 ? Math.SQRT1_2 : 0.5
    const unit = (clip.gain * channelGain) / span.declickFrames
    const skipBytes = (span.offset + offset) * 4
    input.makeWritable(span)
    for (let plane = 0; plane < Math.max(sourcePlanes, input.planeCount); plane++) {
      const source = planesAddress + (plane % sourcePlanes) * PACKET_PLANE_BYTES + skipBytes
      const target = input.planesAddress + (plane % input.planeCount) * input.strideBytes + skipBytes
      this.#heap.kernels.addFaded(
        source,
        target,
        frames,
        fade,
        fadeStep,
        this.#declickLevel * unit,
        slope * unit,
      )
    }
    this.#declickLevel += slope * frames
    return frames
  }
}
