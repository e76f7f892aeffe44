import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useMemo } from 'preact/hooks'
import { toCurve } from '../../mix/automation/curve.ts'
import type { Breakpoint, Value } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { curvePath, laneScale } from './lane-geometry.ts'
import { pressLane, pressPoint } from './lane-gestures.ts'
import type { Row } from './rows.ts'
import { useTimeline } from './timeline-pointers.ts'

/** Points are hidden while their average spacing is less than this. */
const POINT_GAP_PX = 8

/** A lane's points and their SVG path. With no points, the path is a flat line at the parameter's value. */
function useLane(address: Address, heightPx: number): { points: readonly Breakpoint[]; path: string } {
  const { timeline } = useTimeline()
  const { descriptor } = parseAddress(address)!
  const { sampleRate } = timeline.sources
  const line = useComputed((): readonly Breakpoint[] | Value => {
    const { automation, values } = timeline.previewMix.value
    return automation.get(address) ?? values.get(address) ?? descriptor.default
  }).value
  const curve = useMemo(
    () =>
      toCurve(
        typeof line === 'object' ? line : [[0, line]],
        sampleRate,
        descriptor.type === 'number' && descriptor.wraps === true,
      ),
    [line, sampleRate],
  )
  const path = curvePath(curve, sampleRate, timeline.view, laneScale(address, heightPx))
  return { points: typeof line === 'object' ? line : [], path }
}

/** A faint automation curve over the clips of a row whose lanes are collapsed. Use the address as its key. */
export function OverlayCurve({ address, heightPx }: { address: Address; heightPx: number }): JSX.Element {
  const { points, path } = useLane(address, heightPx)
  return <path d={points.length ? path : undefined} />
}

export function LaneView({ row }: { row: Row }): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const { view, drawMode } = timeline
  const address = row.address!
  const { points, path } = useLane(address, row.heightPx)
  const { yOf } = laneScale(address, row.heightPx)
  const selectedIndex = useComputed(() => {
    const selected = timeline.selected.value
    return selected?.kind === 'point' && selected.address === address ? selected.index : -1
  }).value
  const inView = [...points.entries()].filter(([, [seconds]]) => view.shows(seconds))
  const crowded = inView.length * POINT_GAP_PX > view.widthPx.value
  const defaultY = yOf(parseAddress(address)!.descriptor.default)
  const press = (index?: number) => (event: PointerEvent) =>
    pointers.press(event, (start) => pressPoint(timeline, row, start, index))
  return (
    <svg
      class="curve"
      aria-hidden="true"
      data-empty={!points.length || undefined}
      data-draw-mode={drawMode.value || undefined}
      onPointerDown={(event) => pointers.press(event, (start) => pressLane(timeline, row, start))}
    >
      <path class="curve-default" d={`M0 ${defaultY}H${view.widthPx.value}`} />
      <path class="curve-line" d={path} />
      {!drawMode.value && <path class="curve-hit-area" d={path} onPointerDown={press()} />}
      {inView
        .filter(([index]) => !crowded || index === selectedIndex)
        .map(([index, [seconds, value]]) => (
          <g
            key={index}
            class="point"
            transform={`translate(${view.xOf(seconds)} ${yOf(value)})`}
            data-selected={index === selectedIndex || undefined}
            onPointerDown={press(index)}
          >
            <circle class="point-hit-area" r={7} />
            <circle class="point-dot" r={index === selectedIndex ? 4 : 2.75} />
          </g>
        ))}
    </svg>
  )
}
