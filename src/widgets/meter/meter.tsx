import type { JSX } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { OFF_DB } from '../../mix/scales/decibels.ts'
import { useLatest } from '../gestures/use-gestures.ts'
import { color } from '../parts/css-values.ts'
import { TickScale } from '../parts/tick-scale.tsx'
import { Ballistics } from './ballistics.ts'
import { useFrameLoop } from './frame-loop.tsx'
import { type MeterFeed, runMeter } from './meter-display.ts'
import { meterTicks } from './meter-geometry.ts'

/** Where a meter reads its levels, and the scale that it shows them on. */
export interface MeterProps {
  label: string
  bars: number
  /** Called each frame while on screen, to fill in each bar's linear peak since the last call. */
  read(peaks: Float32Array): void
  minDb?: number
  maxDb?: number
  /** Height follows amplitude instead of decibels. */
  linear?: boolean
  showScale?: boolean
  showUnity?: boolean
  unityColor?: string
}

/** A peak meter, with hold and clip marks. It fills its container, and paints on a canvas without re-rendering. */
export function Meter(props: MeterProps): JSX.Element {
  const { label, minDb = -60, maxDb = 6, linear = false, showUnity = true } = props
  const latest = useLatest(props)
  const loop = useFrameLoop()
  const canvas = useRef<HTMLCanvasElement>(null)
  const bars = useMemo(() => Array.from({ length: props.bars }, () => new Ballistics()), [props.bars])
  const [clipped, setClipped] = useState(false)

  useLayoutEffect(() => {
    const feed: MeterFeed = { bars, read: (peaks) => latest().read(peaks), onClip: () => setClipped(true) }
    setClipped(bars.some((bar) => bar.clipped))
    return runMeter(canvas.current!, { bars: bars.length, minDb, maxDb, linear, showUnity }, feed, loop)
  }, [bars, minDb, maxDb, linear, showUnity, loop])

  const scale = useMemo(
    () => <TickScale ticks={meterTicks({ minDb, maxDb, linear })} fontSizePx={8.5} />,
    [minDb, maxDb, linear],
  )

  function clearClip(): void {
    for (const bar of bars) bar.clipped = false
    setClipped(false)
  }

  // `runMeter` keeps aria-valuenow and aria-valuetext up to date.
  const aria = {
    role: 'meter',
    'aria-label': label,
    'aria-valuemin': Math.max(minDb, OFF_DB),
    'aria-valuemax': maxDb,
  } as const
  return (
    <div
      class="gw-widget gw-meter"
      data-scale={props.showScale || undefined}
      style={{ '--gw-meter-unity': color(props.unityColor) }}
    >
      <div class="gw-travel">
        <canvas ref={canvas} {...aria} />
        {props.showScale && scale}
      </div>
      {clipped && (
        <button
          type="button"
          class="gw-meter-clip"
          aria-label={`${label} clipped: clear`}
          title="Clipped. Click to clear."
          onClick={clearClip}
        />
      )}
    </div>
  )
}
