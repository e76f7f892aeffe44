import type { RefObject } from 'preact'
import { useEffect } from 'preact/hooks'
import { useFrameLoop } from '../../widgets/meter/frame-loop.tsx'

export interface Animation {
  frame(elapsedMs: number): void
  stop(): void
}

/** Runs an animation while its element is visible. It restarts when `subject` changes. */
export function useVisibleAnimation(
  element: RefObject<Element | null>,
  subject: string,
  start: () => Animation,
): void {
  const loop = useFrameLoop()
  useEffect(() => {
    let running: Animation | undefined
    let visible = false
    let lastMs: number | undefined

    function frame(timeMs: number): void {
      running?.frame(timeMs - (lastMs ?? timeMs))
      lastMs = timeMs
    }

    function restart(): void {
      running?.stop()
      running = visible && !document.hidden ? start() : undefined
      lastMs = undefined
      if (running) loop.add(frame)
      else loop.delete(frame)
    }

    const observer = new IntersectionObserver((entries) => {
      visible = entries.at(-1)!.isIntersecting
      restart()
    })
    observer.observe(element.current!)
    document.addEventListener('visibilitychange', restart)
    return () => {
      observer.disconnect()
      document.removeEventListener('visibilitychange', restart)
      visible = false
      restart()
    }
  }, [loop, subject])
}
