import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import type { MeterSource } from '../../mix/meter-taps.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { useDesk } from '../desk-state.ts'
import { useFrames } from './use-frames.ts'

const STEP_MS = 40
const FIGURE_MS = 200

export interface ReductionProps {
  label: string
  /** The meter to tap, and the index of the gain reduction among its readings. */
  source: MeterSource
  reading: number
  rangeDb: number
  seconds: number
}

/** A gain reduction meter: the value in dB, and a scrolling graph of the last few seconds. */
export function Reduction({ label, source, reading, rangeDb, seconds }: ReductionProps): JSX.Element {
  const { meters } = useDesk().client
  const root = useRef<HTMLDivElement>(null)
  const path = useRef<SVGPathElement>(null)
  const figure = useRef<HTMLSpanElement>(null)
  const steps = (seconds * 1000) / STEP_MS

  useFrames(root, source, () => {
    const tap = meters.tap(source)
    const readings = new Float32Array(reading + 1)
    const historyDb = new Float32Array(steps + 1)
    let owedMs = 0
    let figureAgeMs = FIGURE_MS
    let drawn = ''
    return {
      frame(elapsedMs): void {
        owedMs += elapsedMs
        figureAgeMs += elapsedMs
        const due = Math.floor(owedMs / STEP_MS)
        if (due === 0) return
        owedMs %= STEP_MS
        tap.read(readings)
        historyDb.copyWithin(0, due).fill(Math.min(readings[reading]!, 99), -due)
        const next = `M0 -9L${Array.from(historyDb, (db, step) => `${step} ${db.toFixed(1)}`).join(' ')}V-9`
        if (next !== drawn) path.current?.setAttribute('d', next)
        drawn = next
        if (figureAgeMs < FIGURE_MS || !figure.current) return
        figureAgeMs = 0
        const db = Math.max(...historyDb.subarray(-FIGURE_MS / STEP_MS))
        figure.current.textContent = `${formatSigned(-db, 1)} dB`
        root.current!.ariaValueNow = Math.min(db, rangeDb).toFixed(1)
        root.current!.ariaValueText = figure.current.textContent
      },
      stop: tap.close,
    }
  })

  const aria = {
    role: 'meter',
    'aria-label': label,
    'aria-valuemin': 0,
    'aria-valuemax': rangeDb,
    'aria-valuenow': 0,
  } as const
  return (
    <div ref={root} class="display reduction" {...aria}>
      <svg
        viewBox={`0 ${-rangeDb / 100} ${steps} ${rangeDb * 1.01}`}
        preserveAspectRatio="none"
        aria-hidden="true"
      >
        <path ref={path} />
      </svg>
      <div class="plot-grid">
        {[1, 2, 3].map((quarter) => (
          <b
            key={quarter}
            style={{ top: `${quarter * 25}%` }}
            data-text={formatSigned((-rangeDb * quarter) / 4, 0)}
          />
        ))}
      </div>
      <span ref={figure} />
    </div>
  )
}
