import type { EarFilters } from '../../mix/plan/plan.ts'
import type { LayoutName } from '../../mix/spatial/layouts.ts'

/** The head-related transfer functions for binaural monitoring. Their data is fetched when it is first needed. */
export class HrtfLoader {
  #make: typeof import('../../media/hrtf/ear-filters.ts').earFilters | undefined
  #made: { readonly key: string; readonly filters: EarFilters } | undefined

  get fetched(): boolean {
    return this.#make !== undefined
  }

  async fetch(): Promise<void> {
    this.#make = (await import('../../media/hrtf/ear-filters.ts')).earFilters
  }

  /** Undefined until the data has been fetched. */
  filtersFor(layout: LayoutName, sampleRate: number): EarFilters | undefined {
    if (!this.#make) return undefined
    const key = `${layout} ${sampleRate}`
    if (this.#made?.key !== key) this.#made = { key, filters: this.#make(layout, sampleRate) }
    return this.#made.filters
  }
}
