import { formatTime } from '../time-text.ts'

const STEPS = [
  0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600,
]
const MIN_GAP_PX = 72
const LABEL_PX = 44

export interface Mark {
  /** 0..1 along the timeline. */
  readonly position: number
  readonly text: string
}

/** Round times, as close together as their labels allow. */
export function rulerMarks(lengthSeconds: number, widthPx: number): Mark[] {
  if (!lengthSeconds || !widthPx) return []
  const step = STEPS.find((each) => (each / lengthSeconds) * widthPx >= MIN_GAP_PX) ?? STEPS.at(-1)!
  const decimals = step >= 1 ? 0 : step >= 0.1 ? 1 : 2
  const count = Math.ceil((lengthSeconds * (1 - LABEL_PX / widthPx)) / step)
  return Array.from({ length: count }, (_, index) => ({
    position: (index * step) / lengthSeconds,
    text: formatTime(index * step, decimals),
  }))
}
