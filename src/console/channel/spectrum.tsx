import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import type { StripPath } from '../../mix/parameters/builders.ts'
import { useConsole } from '../console-state.ts'
import { FREQUENCY_AXIS } from '../desk/eq-curve.ts'
import { Analyser } from './analyser.ts'
import { useVisibleAnimation } from './use-visible-animation.ts'

const POINTS = 180
const FLOOR_DB = -84
const TOP_DB = -6
const RISE_MS = 40
const FALL_MS = 320
/** If no new samples arrive for this long, the engine has stopped and the curve falls. */
const STALE_MS = 400
const CENTRES_HZ = Array.from({ length: POINTS }, (_, point) =>
  FREQUENCY_AXIS.fromPosition(point / (POINTS - 1)),
)

/** Quadratic curves through the midpoints, which rounds each corner. */
function outline(heights: Float32Array): string {
  const y = (point: number): number => 1 - heights[Math.min(point, POINTS - 1)]!
  let path = `M0 1V${y(0).toFixed(3)}`
  for (let point = 0; point < POINTS; point++)
    path += `Q${point} ${y(point).toFixed(3)} ${point + 0.5} ${((y(point) + y(point + 1)) / 2).toFixed(3)}`
  return `${path}V1`
}

/** The spectrum of a strip's signal, after its processing. */
export function Spectrum({ owner }: { owner: StripPath }): JSX.Element {
  const { session } = useConsole()
  const svg = useRef<SVGSVGElement>(null)
  const path = useRef<SVGPathElement>(null)

  useVisibleAnimation(svg, owner, () => {
    const { engine } = session
    const { meters } = engine
    const analyser = new Analyser(meters.spectrumSamples.length)
    const targets = new Float32Array(POINTS)
    const heights = new Float32Array(POINTS)
    let seen = meters.spectrumCount
    let ageMs = 0
    let drawn = ''
    engine.showSpectrumOf(owner)
    return {
      frame(elapsedMs): void {
        ageMs += elapsedMs
        if (seen !== meters.spectrumCount) {
          seen = meters.spectrumCount
          ageMs = 0
          const levels = analyser.levelsDb(meters.spectrumSamples, session.sampleRate, CENTRES_HZ)
          targets.set(levels.map((db) => Math.max(0, (db - FLOOR_DB) / (TOP_DB - FLOOR_DB))))
        } else if (ageMs > STALE_MS) targets.fill(0)
        for (const [point, target] of targets.entries()) {
          const gap = target - heights[point]!
          heights[point] = target - gap * Math.exp(-elapsedMs / (gap > 0 ? RISE_MS : FALL_MS))
        }
        const next = heights.some((height) => height > 0.002) ? outline(heights) : ''
        if (next !== drawn) path.current?.setAttribute('d', next)
        drawn = next
      },
      stop(): void {
        engine.showSpectrumOf('')
        path.current?.removeAttribute('d')
      },
    }
  })

  return (
    <svg
      ref={svg}
      class="spectrum"
      viewBox={`0 0 ${POINTS - 1} 1`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path ref={path} />
    </svg>
  )
}
