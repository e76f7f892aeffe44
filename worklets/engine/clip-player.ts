import type { ClipPlan } from '../../src/mix/plan/plan.ts'
import type { ChannelStrip } from './channel-strip.ts'
import type { Heap } from './heap.ts'
import type { PacketSupply } from './packet-supply.ts'
import { SampleHandle } from './sample-handle.ts'
import type { Span } from './timing.ts'
import { packetAt } from './transport.ts'

const NONE = -1

/** Owns a sample handle for each clip, and renders those that the packet at the playhead has audio for. */
export class ClipPlayer {
  readonly #heap: Heap
  readonly #tape: PacketSupply
  readonly #handles = new Map<number, SampleHandle>()
  /** As long as all the handles, so that collecting never grows it. */
  #active: SampleHandle[] = []
  #activeCount = 0
  #loadedIndex = NONE
  #address = 0
  #capacity = 0

  constructor(heap: Heap, tape: PacketSupply) {
    this.#heap = heap
    this.#tape = tape
  }

  /** Returns the strips that still have a handle: a removed clip keeps its own until it has faded out. */
  configure(clips: Iterable<readonly [ChannelStrip, ClipPlan]>, rolling: boolean): Set<ChannelStrip> {
    for (const handle of this.#handles.values()) handle.wanted = false
    for (const [owner, clip] of clips) {
      const handle = this.#handles.get(clip.key)
      if (handle) Object.assign(handle, { wanted: true, clip })
      else this.#handles.set(clip.key, new SampleHandle(this.#heap, owner, clip))
    }
    const active = new Set(rolling ? this.#active.slice(0, this.#activeCount) : [])
    for (const [key, handle] of this.#handles) {
      if (handle.wanted || (active.has(handle) && !handle.finished)) continue
      this.#handles.delete(key)
      active.delete(handle)
    }
    this.#active = [...new Set([...active, ...this.#handles.values()])]
    this.#activeCount = active.size
    return new Set(this.#active.map(({ owner }) => owner))
  }

  /** Makes room for a packet before the render loop needs it, and gives its address. The room grows by doubling. */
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
    const packet = this.#tape.get(index)!
    if (packet.buffer !== this.#heap.bytes.buffer) this.#heap.bytes.set(packet.bytes, this.#address)
    this.#loadedIndex = index
    this.#activeCount = 0
    for (let clip = 0; clip < packet.clipCount; clip++) {
      const handle = this.#handles.get(packet.clipKey(clip))
      if (!handle) continue
      handle.address = this.#address + packet.clipOffset(clip)
      this.#active[this.#activeCount++] = handle
    }
  }
}
