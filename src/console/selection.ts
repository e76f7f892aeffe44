import { batch, computed, type ReadonlySignal, signal } from '@preact/signals'
import type { StripPath } from '../mix/parameters/builders.ts'
import { isOfKind, ownerPath, parseOwner } from '../mix/parameters/builders.ts'

type Strips = ReadonlySignal<ReadonlyMap<string, unknown>>

/** A channel, a bus or the master: the owners that have processing and a meter. */
export type StripOrMaster = StripPath | 'master'

/** The selected channels, or the one selected bus. */
export class Selection {
  /** The selected channels' ids, in desk order. Removed channels are left out. */
  readonly ids: ReadonlySignal<readonly string[]>
  /** The id of the selected bus. */
  readonly bus: ReadonlySignal<string | undefined>
  /**
   * The strip that the Channel view shows: the last one selected alone, or else the first channel, or else the
   * master.
   */
  readonly inspected: ReadonlySignal<StripOrMaster>
  readonly #channels: Strips
  readonly #bus = signal<string | undefined>(undefined)
  readonly #inspected = signal<StripOrMaster | undefined>(undefined)
  readonly #selectedIds = signal<ReadonlySet<string>>(new Set())
  #anchor: string | undefined

  constructor(channels: Strips, buses: Strips) {
    this.#channels = channels
    this.ids = computed(() => [...channels.value.keys()].filter((id) => this.#selectedIds.value.has(id)))
    this.bus = computed(() => (buses.value.has(this.#bus.value ?? '') ? this.#bus.value : undefined))
    this.inspected = computed(() => {
      const last = this.#inspected.value
      if (last === 'master') return last
      if (last && (isOfKind('bus', last) ? buses : channels).value.has(parseOwner(last)!.id)) return last
      const [first] = channels.value.keys()
      return first ? ownerPath('ch', first) : 'master'
    })
  }

  has(id: string): boolean {
    return this.#selectedIds.value.has(id)
  }

  set(ids: readonly string[]): void {
    batch(() => {
      this.#selectedIds.value = new Set(ids)
      this.#bus.value = undefined
      if (ids.length === 1) this.#inspected.value = ownerPath('ch', ids[0]!)
    })
    this.#anchor = ids[0]
  }

  /** Selects one channel, one bus or the master, alone. */
  pick(owner: StripOrMaster): void {
    const { kind, id } = parseOwner(owner)!
    batch(() => {
      this.set(kind === 'ch' ? [id] : [])
      if (kind === 'bus') this.#bus.value = id
      this.#inspected.value = owner
    })
  }

  toggle(ids: readonly string[]): void {
    const now = this.ids.peek()
    const allIn = ids.every((id) => now.includes(id))
    this.set(allIn ? now.filter((id) => !ids.includes(id)) : [...ids, ...now])
  }

  /** As in a file list: Ctrl or Cmd adds and removes, and Shift takes a range. */
  click(ids: readonly string[], { ctrlKey, metaKey, shiftKey }: MouseEvent): void {
    const all = [...this.#channels.peek().keys()]
    const ends = [this.#anchor, ...ids].map((id) => all.indexOf(id!))
    if (shiftKey && !ends.includes(-1))
      this.#selectedIds.value = new Set(all.slice(Math.min(...ends), Math.max(...ends) + 1))
    else if (ctrlKey || metaKey) this.toggle(ids)
    else this.set(ids)
  }
}
