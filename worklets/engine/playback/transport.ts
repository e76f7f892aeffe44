import { MAX_SECONDS } from '../../../src/mix/limits.ts'
import type { Plan } from '../../../src/mix/plan/plan.ts'
import { BLOCK_FRAMES, DECLICK_SECONDS, type Span } from '../timing.ts'
import { PACKET_FRAMES } from './packet.ts'
import type { PacketSource } from './packet-source.ts'

const NO_SEEK = -1
/** Further off than any one span can reach. */
const FAR_FRAMES = 2 * PACKET_FRAMES
/** While recording, the end is kept at least this far ahead, which is further than the tape reads. */
const HORIZON_FRAMES = 2 ** 17

export function packetAt(frame: number): number {
  return Math.floor(frame / PACKET_FRAMES)
}

/**
 * Moves the playhead, and fades the timeline round every break in it. When the disk is late the playhead waits
 * for it, so nothing is skipped.
 */
export class Transport {
  readonly span: Span
  playing = false
  /** Files are still being downloaded, so a wait is not the disk's fault. */
  downloading = false
  /** Times that the disk was late, and the frames of silence that this caused. */
  dropouts = 0
  starvedFrames = 0
  readonly #packets: PacketSource
  readonly #maxFrames: number
  #plan!: Plan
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

  /** Where the playhead is, or is on its way to. */
  get frame(): number {
    return this.#seekFrame === NO_SEEK ? this.#frame : this.#seekFrame
  }

  /** Where the audio is. */
  get soundingFrame(): number {
    return this.#frame
  }

  get rolling(): boolean {
    return this.#rolling
  }

  get buffering(): boolean {
    return this.playing && !this.#rolling && (this.#underrun ? this.#underrunFromDownload : this.downloading)
  }

  configure(plan: Plan): void {
    this.#plan = plan
    this.#loopStartFrame = plan.loopStartFrame
    this.#loopEndFrame = plan.loopEndFrame
    this.#updateBounds()
  }

  setLoop(loop: boolean): void {
    this.#loopWanted = loop
    this.#updateBounds()
  }

  /** A take runs straight on, through the loop's end and the mix's. Called before each block. */
  setEndless(endless: boolean): void {
    if (endless === this.#endless && (!endless || this.#lengthFrames - this.#frame > HORIZON_FRAMES)) return
    this.#endless = endless
    this.#updateBounds()
  }

  seek(frame: number): void {
    this.#seekFrame = frame
    if (!this.#rolling) this.#applySeek()
  }

  /** Describes the next stretch of the block in `span`, at most `limit` frames of it. */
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
    // After a break the caller's limit was reckoned from the wrong place, so it gets one frame to catch up.
    if (this.#rolling) this.#limitSpan(Math.min(span.frames, span.resumed ? 1 : limit))
  }

  /** Moves on by the span. */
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

  /** Where this run ends or goes round. From beyond the loop, that is the end of the mix. */
  get #endFrame(): number {
    return this.#loop && this.#frame < this.#loopEndFrame ? this.#loopEndFrame : this.#lengthFrames
  }

  #updateBounds(): void {
    const { frames, revision } = this.#plan
    const horizon = this.#endless ? Math.min(this.#frame + 2 * HORIZON_FRAMES, this.#maxFrames) : 0
    const loop = this.#loopWanted && !this.#endless
    this.#loop = loop
    this.#lengthFrames = Math.max(frames, horizon)
    this.#packets.setPlan(revision, this.#lengthFrames)
    this.#packets.setLoop(
      loop ? packetAt(this.#loopStartFrame) : 0,
      packetAt((loop ? this.#loopEndFrame : this.#lengthFrames) - 1),
    )
  }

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
    // On a slow line, starting again with little in hand would stutter.
    if (!this.#packets.isPrimed(packetAt(this.#frame), this.#underrun && this.#underrunFromDownload)) return
    // From the top there is nothing to cut into, so the first samples are heard exactly as they are exported.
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
