import { PACKET_FRAMES, Packet } from './packet.ts'
import type { PacketSource } from './packet-source.ts'

/** The most requests in flight. It is small so that a seek does not wait behind reads that are no longer needed. */
const MAX_REQUESTS = 4
/** How many packets must be buffered before playback starts. */
const PREROLL_PACKETS = 3
/**
 * One more packet of preroll for each this many bytes in a packet. A mix of many files is slow to open them all, and
 * would otherwise underrun at once.
 */
const PREROLL_STEP_BYTES = 100_000
const NONE = -1

interface Slot {
  packet: Packet
  index: number
  /** `pending` means that the buffer has been sent to the feed, and has not come back yet. */
  holds: 'whole' | 'topUp' | 'pending'
}

/** Keeps the packets ahead of the playhead buffered. A fixed pool of buffers is reused between it and the feed. */
export class PacketQueue implements PacketSource {
  readonly #slots: Slot[]
  readonly #depthPackets: number
  readonly #request: (buffer: ArrayBuffer) => void
  /** The indices of the packets to buffer, in playing order. */
  readonly #wanted: Int32Array
  #packetCount = 0
  #loopFirst = 0
  #loopLast = 0
  #revision = 0
  #requests = 0
  #playheadIndex = 0
  #rolling = false

  /** `request` transfers a buffer to the feed to be filled. It is called from the render loop. */
  constructor(aheadFrames: number, request: (buffer: ArrayBuffer) => void) {
    this.#depthPackets = Math.max(PREROLL_PACKETS + 1, Math.ceil(aheadFrames / PACKET_FRAMES))
    this.#request = request
    this.#wanted = new Int32Array(this.#depthPackets)
    this.#slots = Array.from({ length: 2 * (this.#depthPackets + 1) + MAX_REQUESTS }, () => ({
      packet: new Packet(),
      index: NONE,
      holds: 'whole',
    }))
  }

  /** Packets of an earlier plan keep playing until their replacements arrive. */
  setPlan(revision: number, frames: number): void {
    this.#revision = revision
    this.#packetCount = Math.ceil(frames / PACKET_FRAMES)
    if (frames === 0 && !this.#rolling) this.#freeBuffers()
  }

  /** Sets where read-ahead wraps round: packet `first` follows packet `last`. Call it after each `setPlan`. */
  setLoop(first: number, last: number): void {
    this.#loopFirst = first
    this.#loopLast = last
    this.#prefetch()
  }

  setPlayhead(index: number, rolling: boolean): void {
    if (index === this.#playheadIndex && rolling === this.#rolling) return
    this.#playheadIndex = index
    this.#rolling = rolling
    this.#prefetch()
  }

  deliver(packet: Packet): void {
    const slot = this.#slots[packet.slot]!
    const holds = packet.baseRevision ? 'topUp' : 'whole'
    if (packet.isDeferred) slot.index = NONE
    else {
      this.#release(packet.index, 'topUp')
      this.#release(packet.index, holds)
    }
    slot.packet = packet
    slot.holds = holds
    this.#requests--
    this.#prefetch()
  }

  get(index: number): Packet | undefined {
    return this.#find(index, 'whole')?.packet
  }

  /** The clips that have been added since packet `index` was filled, if they have arrived. */
  topUp(index: number): Packet | undefined {
    return this.#find(index, 'topUp')?.packet
  }

  /**
   * Whether the packet after this one is buffered. One from an older plan does not count: it would cut a new clip off.
   */
  hasNext(index: number): boolean {
    return this.#revisionAt(index + 1) >= Math.max(0, this.#revisionAt(index))
  }

  /** Whether enough of the current plan is buffered to start at this packet. `fully` requires the whole read-ahead. */
  isPrimed(index: number, fully = false): boolean {
    const preroll = PREROLL_PACKETS + Math.floor((this.get(index)?.bytes.length ?? 0) / PREROLL_STEP_BYTES)
    const end = Math.min(
      index + (fully ? this.#depthPackets : Math.min(preroll, this.#depthPackets)),
      index <= this.#loopLast ? this.#loopLast + 1 : Infinity,
      this.#packetCount,
    )
    for (let each = index; each < end; each++) if (this.#revisionAt(each) < this.#revision) return false
    return true
  }

  #canContinue(): boolean {
    return (
      this.#playheadIndex === this.#loopLast ||
      this.#playheadIndex + 1 >= this.#packetCount ||
      this.hasNext(this.#playheadIndex)
    )
  }

  /** The revision that a packet is complete for, with its top-up; NONE if it is not buffered. */
  #revisionAt(index: number): number {
    const whole = this.get(index)
    if (!whole) return NONE
    return whole.revision >= this.#revision ? whole.revision : (this.topUp(index) ?? whole).revision
  }

  /** Requests the missing packets. It wraps round at the end, so that a loop or a restart finds its audio buffered. */
  #prefetch(): void {
    if (this.#packetCount === 0) return
    const wanted = this.#wanted
    for (let ahead = 0, index = this.#playheadIndex; ahead < wanted.length; ahead++) {
      wanted[ahead] = index < this.#packetCount ? index : this.#loopFirst
      index = wanted[ahead] === this.#loopLast ? this.#loopFirst : wanted[ahead]! + 1
    }
    for (let ahead = 0; ahead < wanted.length && this.#requests < MAX_REQUESTS; ahead++) {
      const index = wanted[ahead]!
      const buffered = this.get(index)
      // A removed clip fades out using the packets at the playhead, so those are not replaced while they are playing.
      const inUse =
        buffered !== undefined &&
        this.#rolling &&
        (index === this.#playheadIndex || (index === wanted[1] && this.#canContinue()))
      if (inUse || this.#revisionAt(index) >= this.#revision || this.#find(index, 'pending')) continue
      const slotIndex = this.#spareSlot()
      const slot = this.#slots[slotIndex]!
      slot.index = index
      slot.holds = 'pending'
      slot.packet.setRequest(slotIndex, index, buffered?.revision)
      this.#requests++
      this.#request(slot.packet.buffer)
    }
  }

  /**
   * Finds a slot to reuse. There always is one, as there are more slots than wanted packets, top-ups and requests. The
   * packet at the playhead is never reused: if the mix has become shorter, it is still needed for the fade-out.
   */
  #spareSlot(): number {
    for (let slotIndex = 0; ; slotIndex++) {
      const { index, holds } = this.#slots[slotIndex]!
      if (holds !== 'pending' && index !== this.#playheadIndex && !this.#wanted.includes(index))
        return slotIndex
    }
  }

  #release(index: number, holds: Slot['holds']): void {
    const slot = this.#find(index, holds)
    if (slot) slot.index = NONE
  }

  #find(index: number, holds: Slot['holds']): Slot | undefined {
    for (let slotIndex = 0; slotIndex < this.#slots.length; slotIndex++) {
      const slot = this.#slots[slotIndex]!
      if (slot.index === index && slot.holds === holds) return slot
    }
    return undefined
  }

  #freeBuffers(): void {
    for (const slot of this.#slots) {
      if (slot.holds === 'pending') continue
      slot.packet = new Packet()
      slot.index = NONE
    }
  }
}
