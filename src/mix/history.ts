const MAX_STEPS = 200

/** Undo and redo over states that never change in place. */
export class History<T> {
  #past: T[] = []
  #future: T[] = []
  #present: T
  #holds = 0
  #stepIsOpen = false

  constructor(initial: T) {
    this.#present = initial
  }

  get present(): T {
    return this.#present
  }

  get canUndo(): boolean {
    return this.#past.length > 0
  }

  get canRedo(): boolean {
    return this.#future.length > 0
  }

  /** The state that a step would bring, if there is one. */
  peek(step: 'undo' | 'redo'): T | undefined {
    return (step === 'undo' ? this.#past : this.#future).at(-1)
  }

  /** Every state that undo or redo can reach. */
  get reachable(): T[] {
    return [...this.#past, this.#present, ...this.#future]
  }

  /** Until the returned function is called, all commits make one step. */
  hold(): () => void {
    let held = true
    this.#holds++
    return () => {
      if (held && --this.#holds === 0) this.#stepIsOpen = false
      held = false
    }
  }

  commit(state: T): void {
    if (state === this.#present) return
    if (!this.#stepIsOpen) this.#past.push(this.#present)
    if (this.#past.length > MAX_STEPS) this.#past.shift()
    this.#stepIsOpen = this.#holds > 0
    this.#future = []
    this.#present = state
  }

  undo(): void {
    this.#step(this.#past, this.#future)
  }

  redo(): void {
    this.#step(this.#future, this.#past)
  }

  reset(state: T): void {
    this.#past = []
    this.#future = []
    this.#present = state
    this.#stepIsOpen = false
  }

  #step(from: T[], to: T[]): void {
    if (!from.length) return
    to.push(this.#present)
    this.#present = from.pop()!
    this.#stepIsOpen = false
  }
}
