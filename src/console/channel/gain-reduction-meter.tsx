import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import type { MeterSource } from '../../mix/meter-taps.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { useDesk } from '../desk-state.ts'
import { useVisibleAnimation } from './use-visible-animation.ts'

const STEP_MS = 40
const READOUT_MS = 200

export interface GainReductionMeterProps {
  label: string
  /** The meter to tap, and the index of the gain reduction among its readings. */
  source: MeterSource
  readingIndex: number
  rangeDb: number
  seconds: number
}

/** A gain reduction meter: the value in dB, and a scrolling graph of the last few seconds. */
export function GainReductionMeter({
  label,
  source,
  readingIndex,
  rangeDb,
  seconds,
}: GainReductionMeterProps): JSX.Element {
  const { meters } = useDesk().client
  const root = useRef<HTMLDivElement>(null)
  const path = useRef<SVGPathElement>(null)
  const readout = useRef<HTMLSpanElement>(null)
  const steps = (seconds * 1000) / STEP_MS

  useVisibleAnimation(root, source, () => {
    const tap = meters.tap(source)
    const readings = new Float32Array(readingIndex + 1)
    const historyDb = new Float32Array(steps + 1)
    let pendingMs = 0
    let readoutAgeMs = READOUT_MS
    let drawn = ''
    return {
      frame(elapsedMs): void {
        pendingMs += elapsedMs
        readoutAgeMs += elapsedMs
        const due = Math.floor(pendingMs / STEP_MS)
        if (due === 0) return
        pendingMs %= STEP_MS
        tap.read(readings)
        historyDb.copyWithin(0, due).fill(Math.min(readings[readingIndex]!, 99), -due)
        const next = `M0 -9L${Array.from(historyDb, (db, step) => `${step} ${db.toFixed(1)}`).join(' ')}V-9`
        if (next !== drawn) path.current?.setAttribute('d', next)
        drawn = next
        if (readoutAgeMs < READOUT_MS || !readout.current) return
        readoutAgeMs = 0
        const db = Math.max(...historyDb.subarray(-READOUT_MS / STEP_MS))
        readout.current.textContent = `${formatSigned(-db, 1)} dB`
        root.current!.ariaValueNow = Math.min(db, rangeDb).toFixed(1)
        root.current!.ariaValueText = readout.current.textContent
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
      <span ref={readout} />
    </div>
  )
}
