import { computed, type ReadonlySignal, signal } from '@preact/signals'

/** The channels that the next action is for. */
export class Selection {
  /** In the order of the desk, and only those that still exist. */
  readonly ids: ReadonlySignal<readonly string[]>
  readonly #channels: ReadonlySignal<ReadonlyMap<string, unknown>>
  readonly #chosen = signal<ReadonlySet<string>>(new Set())
  #anchor: string | undefined

  constructor(channels: ReadonlySignal<ReadonlyMap<string, unknown>>) {
    this.#channels = channels
    this.ids = computed(() => [...channels.value.keys()].filter((id) => this.#chosen.value.has(id)))
  }

  has(id: string): boolean {
    return this.#chosen.value.has(id)
  }

  set(ids: readonly string[]): void {
    this.#chosen.value = new Set(ids)
    this.#anchor = ids[0]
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
      this.#chosen.value = new Set(all.slice(Math.min(...ends), Math.max(...ends) + 1))
    else if (ctrlKey || metaKey) this.toggle(ids)
    else this.set(ids)
  }
}
