/** Reference counts for a set of items. */
export class UseCounts<T> {
  readonly #counts = new Map<T, number>()

  has(item: T): boolean {
    return this.#counts.has(item)
  }

  items(): MapIterator<T> {
    return this.#counts.keys()
  }

  /** Takes away one use for each of `removed`, and adds one for each of `added`. */
  replace(removed: Iterable<T>, added: Iterable<T>): void {
    for (const item of added) this.#counts.set(item, (this.#counts.get(item) ?? 0) + 1)
    for (const item of removed) {
      const left = this.#counts.get(item)! - 1
      if (left) this.#counts.set(item, left)
      else this.#counts.delete(item)
    }
  }
}
