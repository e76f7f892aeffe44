import type { EarFilters } from '../../mix/plan/plan.ts'
import type { LayoutName } from '../../mix/spatial/layouts.ts'

/** The head-related transfer functions for binaural monitoring. Their data is fetched when it is first needed. */
export class HrtfLoader {
  #createFilters: typeof import('../../media/hrtf/ear-filters.ts').earFilters | undefined
  #cached: { readonly key: string; readonly filters: EarFilters } | undefined

  get fetched(): boolean {
    return this.#createFilters !== undefined
  }

  async fetch(): Promise<void> {
    this.#createFilters = (await import('../../media/hrtf/ear-filters.ts')).earFilters
  }

  /** Undefined until the data has been fetched. */
  filtersFor(layout: LayoutName, sampleRate: number): EarFilters | undefined {
    if (!this.#createFilters) return undefined
    const key = `${layout} ${sampleRate}`
    if (this.#cached?.key !== key) this.#cached = { key, filters: this.#createFilters(layout, sampleRate) }
    return this.#cached.filters
  }
}
