import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { faderLevel } from '../../mix/scales/quantity.ts'
import type { Speaker } from '../../mix/spatial/layouts.ts'
import { toPoint, toPolar } from '../../mix/spatial/position.ts'
import { Mdp, type MdpChange } from '../../widgets/index.ts'
import { Speakers } from './speakers.tsx'
import { useStageGestures, useStageSources } from './stage-sources.ts'

const MIN_EXTENT = 1.5
/** The main speakers are drawn at this distance, because sources sit on their ring and would cover them. */
const SPEAKER_DISTANCE = 1.28

export function MdpView({ speakers }: { speakers: readonly Speaker[] }): JSX.Element {
  const gestures = useStageGestures()
  const sources = useStageSources().map((source) => ({
    ...source,
    ...toPoint(source),
    angleDeg: -source.trackDeg,
  }))
  // The bounds grow to include a distant source, and never shrink, so that the scale does not jump during a drag.
  const widest = useRef(MIN_EXTENT)
  widest.current = Math.max(
    widest.current,
    ...sources.map(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) - 1e-6),
  )
  const extent = widest.current
  const toPercent = (coordinate: number): string => `${50 + (50 * coordinate) / extent}%`

  function change({ x, y, angleDeg, ...rest }: MdpChange): void {
    const source = sources.find(({ id }) => id === rest.id)
    if (!source) return
    const moved =
      x === undefined && y === undefined
        ? {}
        : toPolar({ x: x ?? source.x, y: y ?? source.y }, source.azimuthDeg)
    gestures.write([{ ...rest, ...moved, trackDeg: angleDeg === undefined ? undefined : -angleDeg }])
  }

  return (
    <Mdp
      {...gestures.props}
      label="Sources in the room"
      sources={sources}
      bounds={{ minX: -extent, maxX: extent, minY: -extent, maxY: extent }}
      trackLength={1}
      levelQuantity={faderLevel}
      editsElevation
      onChange={change}
    >
      <svg class="room" viewBox={`${-extent} ${-extent} ${2 * extent} ${2 * extent}`} aria-hidden="true">
        <circle class="room-ring" r="1" />
        <path d="M-.04-.11 0-.19l.04.08z" />
        <circle r=".13" />
      </svg>
      <Speakers
        speakers={speakers}
        place={({ azimuthDeg, distance }) => {
          const { x, y } = toPoint({
            azimuthDeg,
            distance: distance === 1 ? SPEAKER_DISTANCE : distance * 1.1,
          })
          return { left: toPercent(x), top: toPercent(-y) }
        }}
      />
    </Mdp>
  )
}
