import type { EarFilters, Plan } from '../../mix/plan/plan.ts'

/** The measured head behind binaural monitoring. Its data is fetched when it is first needed. */
export class Head {
  #make: typeof import('../../media/hrtf/ear-filters.ts').earFilters | undefined
  #made: { readonly key: string; readonly filters: EarFilters } | undefined

  get fetched(): boolean {
    return this.#make !== undefined
  }

  async fetch(): Promise<void> {
    this.#make = (await import('../../media/hrtf/ear-filters.ts')).earFilters
  }

  filtersFor({ monitor, layout, sampleRate }: Plan): EarFilters | undefined {
    if (monitor !== 'binaural' || !this.#make) return undefined
    const key = `${layout} ${sampleRate}`
    if (this.#made?.key !== key) this.#made = { key, filters: this.#make(layout, sampleRate) }
    return this.#made.filters
  }
}
