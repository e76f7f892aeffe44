import { type ComponentChildren, createContext, type JSX } from 'preact'
import { useContext, useState } from 'preact/hooks'

type FrameTask = (timeMs: number) => void

/**
 * Painting may take this fraction of the main thread. The rest is for user input and hardware commands, which queue
 * behind it.
 */
const PAINT_FRACTION = 1 / 4
/** Just under three frames at 60 Hz. */
const MAX_IDLE_MS = 45

/** Runs its tasks once an animation frame, or less often where painting is slow. Sleeps when it has none. */
export class FrameLoop {
  readonly #tasks = new Set<FrameTask>()
  #request = 0
  #idleUntilMs = 0

  add(task: FrameTask): void {
    if (this.#tasks.size === 0) this.#request = requestAnimationFrame(this.#run)
    this.#tasks.add(task)
  }

  delete(task: FrameTask): void {
    if (this.#tasks.delete(task) && this.#tasks.size === 0) cancelAnimationFrame(this.#request)
  }

  readonly #run = (timeMs: number): void => {
    this.#request = requestAnimationFrame(this.#run)
    if (timeMs < this.#idleUntilMs) return
    const startMs = performance.now()
    // A timer runs after the browser's own painting, which is most of the cost.
    setTimeout((): void => {
      this.#idleUntilMs = timeMs + Math.min((performance.now() - startMs) / PAINT_FRACTION, MAX_IDLE_MS)
    })
    for (const task of this.#tasks) {
      try {
        task(timeMs)
      } catch (error) {
        // One task's exception must not freeze the other meters.
        reportError(error)
      }
    }
  }
}

const SharedLoop = createContext<FrameLoop | undefined>(undefined)

/** The meters inside it paint in one loop. It adds no element. A meter outside any has a loop of its own. */
export function MeterBridge({ children }: { children: ComponentChildren }): JSX.Element {
  return <SharedLoop.Provider value={useFrameLoop()}>{children}</SharedLoop.Provider>
}

export function useFrameLoop(): FrameLoop {
  const [own] = useState(() => new FrameLoop())
  return useContext(SharedLoop) ?? own
}
