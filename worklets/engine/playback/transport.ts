import { MAX_SECONDS } from '../../../src/mix/limits.ts'
import type { TimelinePlan } from '../../../src/mix/plan/plan.ts'
import { BLOCK_FRAMES, DECLICK_SECONDS, type Span } from '../timing.ts'
import { PACKET_FRAMES } from './packet.ts'
import type { PacketSource } from './packet-source.ts'

const NO_SEEK = -1
/** A distance longer than any span, which stands for "no limit". */
const FAR_FRAMES = 2 * PACKET_FRAMES
/** While recording, the end of the timeline is kept at least this far ahead, which is beyond the queue's read-ahead. */
const HORIZON_FRAMES = 2 ** 17

export function packetAt(frame: number): number {
  return Math.floor(frame / PACKET_FRAMES)
}

/**
 * Moves the playhead, and fades the timeline out and in round every break: a seek, a pause, a loop or an underrun. When
 * the disk is late the playhead waits for it, so no audio is skipped.
 */
export class Transport {
  readonly span: Span
  playing = false
  /** Files are still being downloaded, so an underrun counts as buffering and not as a dropout. */
  downloading = false
  /** How many times the disk was late, and how many frames of silence that caused. */
  dropouts = 0
  starvedFrames = 0
  readonly #packets: PacketSource
  readonly #maxFrames: number
  #plan!: TimelinePlan
  #loopWanted = false
  #endless = false
  #loop = false
  #lengthFrames = 0
  #loopStartFrame = 0
  #loopEndFrame = 0
  #frame = 0
  #seekFrame = NO_SEEK
  #rolling = false
  #resumed = false
  #underrun = false
  #underrunFromDownload = false
  #fadeLevel = 0

  constructor(sampleRate: number, packets: PacketSource) {
    this.#packets = packets
    this.#maxFrames = MAX_SECONDS * sampleRate
    const declickFrames = Math.round(DECLICK_SECONDS * sampleRate)
    this.span = {
      offset: 0,
      frames: 0,
      rolling: false,
      startFrame: 0,
      resumed: false,
      fadeLevel: 0,
      fadeSlope: 0,
      declickFrames,
    }
  }

  /** The playhead to display: the target of a pending seek, or else the frame being played. */
  get frame(): number {
    return this.#seekFrame === NO_SEEK ? this.#frame : this.#seekFrame
  }

  /** The frame being played. It differs from `frame` during the fade-out before a seek. */
  get soundingFrame(): number {
    return this.#frame
  }

  get rolling(): boolean {
    return this.#rolling
  }

  get buffering(): boolean {
    return this.playing && !this.#rolling && (this.#underrun ? this.#underrunFromDownload : this.downloading)
  }

  configure(plan: TimelinePlan): void {
    this.#plan = plan
    this.#loopStartFrame = plan.loopStartFrame
    this.#loopEndFrame = plan.loopEndFrame
    this.#updateBounds()
  }

  setLoop(loop: boolean): void {
    this.#loopWanted = loop
    this.#updateBounds()
  }

  /** While recording, playback ignores the end of the loop and the end of the mix. Called before each block. */
  setEndless(endless: boolean): void {
    if (endless === this.#endless && (!endless || this.#lengthFrames - this.#frame > HORIZON_FRAMES)) return
    this.#endless = endless
    this.#updateBounds()
  }

  seek(frame: number): void {
    this.#seekFrame = frame
    if (!this.#rolling) this.#applySeek()
  }

  /** Fills `span` with the next part of the block, from `offset`. While playing, it is at most `limit` frames long. */
  beginSpan(offset: number, limit: number): void {
    if (this.#rolling && this.#fadeLevel === 0 && (!this.playing || this.#seekFrame !== NO_SEEK)) this.#halt()
    if (!this.#rolling) this.#startIfReady()
    const { span } = this
    span.offset = offset
    span.rolling = this.#rolling
    span.resumed = this.#resumed
    span.startFrame = this.#frame
    span.fadeLevel = this.#fadeLevel
    span.fadeSlope = 0
    span.frames = BLOCK_FRAMES - offset
    this.#resumed = false
    // After a break, `limit` was computed for the old position. A span of one frame lets the caller compute it again.
    if (this.#rolling) this.#limitSpan(Math.min(span.frames, span.resumed ? 1 : limit))
  }

  /** Advances the playhead past the span. */
  endSpan(): void {
    const { frames, fadeSlope, rolling } = this.span
    if (!rolling) {
      if (this.#underrun && this.playing && !this.#underrunFromDownload) this.starvedFrames += frames
      return
    }
    const endFrame = this.#endFrame
    this.#frame += frames
    this.#fadeLevel += fadeSlope * frames
    if (this.#frame === endFrame && this.#seekFrame === NO_SEEK) this.#reachEnd()
    else if (this.#fadeLevel === 0 || this.#frame === endFrame) this.#halt()
    else if (!this.#packets.get(packetAt(this.#frame))) this.#halt()
    this.#packets.setPlayhead(packetAt(this.#frame), this.#rolling)
  }

  /** The frame at which playback stops or loops. If the playhead is past the loop, that is the end of the mix. */
  get #endFrame(): number {
    return this.#loop && this.#frame < this.#loopEndFrame ? this.#loopEndFrame : this.#lengthFrames
  }

  #updateBounds(): void {
    const { frames, clipRevision } = this.#plan
    const horizon = this.#endless ? Math.min(this.#frame + 2 * HORIZON_FRAMES, this.#maxFrames) : 0
    const loop = this.#loopWanted && !this.#endless
    this.#loop = loop
    this.#lengthFrames = Math.max(frames, horizon)
    this.#packets.setPlan(clipRevision, this.#lengthFrames)
    this.#packets.setLoop(
      loop ? packetAt(this.#loopStartFrame) : 0,
      packetAt((loop ? this.#loopEndFrame : this.#lengthFrames) - 1),
    )
  }

  /** Sets the span's declick fade, and ends the span where the fade changes or the packet or the timeline ends. */
  #limitSpan(limit: number): void {
    const { span } = this
    const toEnd = this.#endFrame - this.#frame
    const toPacketEnd = PACKET_FRAMES - (this.#frame % PACKET_FRAMES)
    const starving = toEnd > toPacketEnd && !this.#packets.hasNext(packetAt(this.#frame))
    const framesToBreak = starving ? toPacketEnd : this.#loop ? Math.min(toEnd, FAR_FRAMES) : FAR_FRAMES
    const level = this.#fadeLevel
    const stopping = !this.playing || this.#seekFrame !== NO_SEEK || toEnd <= 0
    if (starving && framesToBreak <= level && !stopping) this.#noteUnderrun()

    let frames = framesToBreak - span.declickFrames
    if (level > 0 && (stopping || this.#underrun || framesToBreak <= level)) {
      span.fadeSlope = -1
      frames = level
    } else if (level < span.declickFrames) {
      span.fadeSlope = 1
      frames = Math.max(1, Math.min(span.declickFrames - level, (framesToBreak - level) >> 1))
    }
    span.frames = Math.min(limit, frames, toPacketEnd, toEnd > 0 ? toEnd : FAR_FRAMES)
  }

  #startIfReady(): void {
    if (!this.playing) return
    if (this.#frame >= this.#lengthFrames) {
      this.playing = this.#loop && this.#lengthFrames > 0
      this.seek(this.playing ? this.#loopStartFrame : this.#lengthFrames)
      if (!this.playing) return
    }
    // After a download has underrun, wait for a full queue: on a slow connection a short preroll would stutter.
    if (!this.#packets.isPrimed(packetAt(this.#frame), this.#underrun && this.#underrunFromDownload)) return
    // At frame 0 no fade-in is needed, so the first samples are heard exactly as they are exported.
    this.#fadeLevel = this.#frame === 0 && !this.#underrun ? this.span.declickFrames : 0
    this.#rolling = true
    this.#resumed = true
    this.#underrun = false
    this.#packets.setPlayhead(packetAt(this.#frame), true)
  }

  #reachEnd(): void {
    this.#fadeLevel = 0
    if (!this.#loop || !this.playing) {
      this.playing = false
      this.#rolling = false
      return
    }
    this.#frame = this.#loopStartFrame
    this.#resumed = true
    if (this.#packets.get(packetAt(this.#frame))) return
    this.#noteUnderrun()
    this.#rolling = false
  }

  #noteUnderrun(): void {
    if (this.#underrun) return
    this.#underrun = true
    this.#underrunFromDownload = this.downloading
    if (!this.downloading) this.dropouts++
  }

  #halt(): void {
    this.#fadeLevel = 0
    this.#rolling = false
    if (this.#seekFrame !== NO_SEEK) this.#applySeek()
  }

  #applySeek(): void {
    this.#frame = this.#seekFrame
    this.#seekFrame = NO_SEEK
    this.#underrun = false
    this.#packets.setPlayhead(packetAt(this.#frame), false)
  }
}
