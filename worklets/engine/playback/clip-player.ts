import type { ClipPlan } from '../../../src/mix/plan/plan.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'
import { ClipSource } from './clip-source.ts'
import type { Packet } from './packet.ts'
import type { PacketSource } from './packet-source.ts'
import { packetAt } from './transport.ts'

const NONE = -1

/** Keeps a ClipSource for each clip, and renders those that have audio in the packet at the playhead. */
export class ClipPlayer {
  readonly #heap: WasmHeap
  readonly #packets: PacketSource
  readonly #sources = new Map<number, ClipSource>()
  readonly #byStrip = new Map<ChannelStrip, readonly ClipSource[]>()
  /** The sources of removed clips, until they have faded out. */
  readonly #removed = new Set<ClipSource>()
  /** The first `#activeCount` are in the loaded packet. It has a slot for every source, so `#load` never grows it. */
  readonly #active: ClipSource[] = []
  #activeCount = 0
  #loadedIndex = NONE
  #loadCount = 0
  #address = 0
  #capacity = 0

  constructor(heap: WasmHeap, packets: PacketSource) {
    this.#heap = heap
    this.#packets = packets
  }

  /** Replaces the clips of one strip. Those that it had already play on undisturbed. */
  setClips(strip: ChannelStrip, clips: readonly ClipPlan[]): void {
    const keys = new Set(clips.map(({ key }) => key))
    for (const source of this.#byStrip.get(strip) ?? []) {
      if (keys.has(source.clip.key)) continue
      source.inMix = false
      this.#removed.add(source)
    }
    const sources = clips.map((clip) => {
      const old = this.#sources.get(clip.key)
      if (old) this.#removed.delete(old)
      const source = old && !old.finished ? old : new ClipSource(this.#heap, strip, clip)
      this.#sources.set(clip.key, Object.assign(source, { inMix: true, clip }))
      if (this.#active.length < this.#sources.size) this.#active.push(source)
      return source
    })
    if (sources.length) this.#byStrip.set(strip, sources)
    else this.#byStrip.delete(strip)
  }

  /** Drops the removed clips that have faded out or are not sounding. Returns the strips of the rest. */
  dropSilent(rolling: boolean): ChannelStrip[] {
    for (const source of this.#removed) {
      if (rolling && source.loadCount === this.#loadCount && !source.finished) continue
      this.#removed.delete(source)
      this.#sources.delete(source.clip.key)
    }
    return [...this.#removed].map(({ strip }) => strip)
  }

  /**
   * Makes sure that a packet of this size fits in the heap before the render loop needs it, and returns the address
   * that it will have. The capacity grows in powers of two.
   */
  reserve(bytes: number): number {
    if (bytes <= this.#capacity) return this.#address
    const old = this.#address
    const oldCapacity = this.#capacity
    this.#capacity = 2 ** Math.ceil(Math.log2(bytes))
    this.#address = this.#heap.allocate(this.#capacity)
    this.#heap.copy(old, this.#address, oldCapacity / 4)
    for (let each = 0; each < this.#activeCount; each++) this.#active[each]!.address += this.#address - old
    return this.#address
  }

  render(span: Span): void {
    if (!span.rolling) return
    const index = packetAt(span.startFrame)
    if (index !== this.#loadedIndex || span.resumed) this.#load(index)
    for (let each = 0; each < this.#activeCount; each++) this.#active[each]!.render(span)
  }

  #load(index: number): void {
    const packet = this.#packets.get(index)!
    const topUp = this.#packets.topUp(index)
    this.#loadedIndex = index
    this.#loadCount++
    this.#activeCount = 0
    this.#activate(packet, this.#address)
    if (topUp) this.#activate(topUp, this.#address + packet.bytes.length)
  }

  /** Copies a packet into the heap, and points its clips' sources at their samples. */
  #activate(packet: Packet, address: number): void {
    if (packet.buffer !== this.#heap.bytes.buffer) this.#heap.bytes.set(packet.bytes, address)
    for (let clip = 0; clip < packet.clipCount; clip++) {
      const source = this.#sources.get(packet.clipKey(clip))
      if (!source || packet.revision < source.firstRevision) continue
      source.address = address + packet.clipOffset(clip)
      if (source.loadCount !== this.#loadCount) this.#active[this.#activeCount++] = source
      source.loadCount = this.#loadCount
    }
  }
}
