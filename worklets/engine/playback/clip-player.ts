import type { ClipPlan } from '../../../src/mix/plan/plan.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { Span } from '../timing.ts'
import { ClipSource } from './clip-source.ts'
import type { PacketSource } from './packet-source.ts'
import { packetAt } from './transport.ts'

const NONE = -1

/** Keeps a ClipSource for each clip, and renders those that have audio in the packet at the playhead. */
export class ClipPlayer {
  readonly #heap: WasmHeap
  readonly #packets: PacketSource
  readonly #sources = new Map<number, ClipSource>()
  /** The first `#activeCount` are in the loaded packet. It has a slot for every source, so `#load` never grows it. */
  #active: ClipSource[] = []
  #activeCount = 0
  #loadedIndex = NONE
  #address = 0
  #capacity = 0

  constructor(heap: WasmHeap, packets: PacketSource) {
    this.#heap = heap
    this.#packets = packets
  }

  /** Returns the strips that still have a clip source. A removed clip keeps its source until it has faded out. */
  configure(clips: Iterable<readonly [ChannelStrip, ClipPlan]>, rolling: boolean): Set<ChannelStrip> {
    for (const source of this.#sources.values()) source.inMix = false
    for (const [strip, clip] of clips) {
      const source = this.#sources.get(clip.key)
      if (source) Object.assign(source, { inMix: true, clip })
      else this.#sources.set(clip.key, new ClipSource(this.#heap, strip, clip))
    }
    const active = new Set(rolling ? this.#active.slice(0, this.#activeCount) : [])
    for (const [key, source] of this.#sources) {
      if (source.inMix || (active.has(source) && !source.finished)) continue
      this.#sources.delete(key)
      active.delete(source)
    }
    this.#active = [...new Set([...active, ...this.#sources.values()])]
    this.#activeCount = active.size
    return new Set(this.#active.map(({ strip }) => strip))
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
    if (packet.buffer !== this.#heap.bytes.buffer) this.#heap.bytes.set(packet.bytes, this.#address)
    this.#loadedIndex = index
    this.#activeCount = 0
    for (let clip = 0; clip < packet.clipCount; clip++) {
      const source = this.#sources.get(packet.clipKey(clip))
      if (!source) continue
      source.address = this.#address + packet.clipOffset(clip)
      this.#active[this.#activeCount++] = source
    }
  }
}
