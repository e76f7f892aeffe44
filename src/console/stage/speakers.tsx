import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { gainToDb } from '../../mix/scales/decibels.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { Speaker } from '../../mix/spatial/layouts.ts'
import { useFrameLoop } from '../../widgets/meter/frame-loop.tsx'
import { useDesk } from '../desk-state.ts'

const FLOOR_DB = -48
const FALL_DB_PER_SECOND = 40

/**
 * A speaker's position in the top view. The upper ring is drawn inside the main one; the lower ring and the LFEs
 * outside it.
 */
export function topViewPosition({ azimuthDeg, elevationDeg, lfe, name }: Speaker): {
  azimuthDeg: number
  distance: number
} {
  if (lfe) return { azimuthDeg: name === 'LFE1' ? 17 : -17, distance: 1.35 }
  return {
    azimuthDeg,
    distance: elevationDeg === 90 ? 0 : elevationDeg > 0 ? 0.55 : elevationDeg < 0 ? 1.35 : 1,
  }
}

export interface SpeakersProps {
  speakers: readonly Speaker[]
  place(position: ReturnType<typeof topViewPosition>): { left: string; top: string }
}

/** A badge for each speaker, which glows with that speaker's level. */
export function Speakers({ speakers, place }: SpeakersProps): JSX.Element {
  const { meters } = useDesk().client
  const loop = useFrameLoop()
  const root = useRef<HTMLDivElement>(null)

  useEffect(() => {
    const tap = meters.tap('master')
    const peaks = new Float32Array(speakers.length)
    const levelsDb = new Float32Array(speakers.length).fill(FLOOR_DB)
    const glows = [...root.current!.querySelectorAll('i')]
    let lastMs = performance.now()
    const paint = (nowMs: number): void => {
      tap.read(peaks)
      for (const [index, glow] of glows.entries()) {
        const fallen = levelsDb[index]! - (FALL_DB_PER_SECOND * (nowMs - lastMs)) / 1000
        levelsDb[index] = clamp(Math.max(gainToDb(peaks[index]!), fallen), FLOOR_DB, 0)
        glow.style.opacity = (1 - levelsDb[index]! / FLOOR_DB).toFixed(2)
      }
      lastMs = nowMs
    }
    loop.add(paint)
    return () => {
      loop.delete(paint)
      tap.close()
    }
  }, [meters, speakers, loop])

  return (
    <div ref={root} class="speakers" aria-hidden="true">
      {speakers.map((speaker) => (
        <span
          key={speaker.name}
          data-speaker={speaker.label}
          data-high={speaker.elevationDeg > 0 || undefined}
          style={place(topViewPosition(speaker))}
        >
          <i />
          {speaker.label}
        </span>
      ))}
    </div>
  )
}
