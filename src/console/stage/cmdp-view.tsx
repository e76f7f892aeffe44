import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { nameOf } from '../../mix/mix.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { PARAMETERS } from '../../mix/parameters/parameters.ts'
import { faderLevel, type Quantity } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { Speaker } from '../../mix/spatial/layouts.ts'
import { Cmdp, type CmdpGroupChange } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { useValues } from '../use-parameter.ts'
import { Speakers, topViewPosition } from './speakers.tsx'
import { useStageGestures, useStageSources } from './stage-sources.ts'

/** The fraction of a spoke that lies inside the speaker ring. Outside it, the scale is linear in decibels. */
const INSIDE_RING_FRACTION = 0.62
const { quantity } = PARAMETERS.ch.distance
const { min, max } = quantity.scale
const DISTANCE: Quantity = {
  ...quantity,
  scale: {
    min,
    max,
    toPosition: (distance) =>
      clamp(
        distance <= 1
          ? INSIDE_RING_FRACTION * distance
          : INSIDE_RING_FRACTION + ((1 - INSIDE_RING_FRACTION) * Math.log(distance)) / Math.log(max),
        0,
        1,
      ),
    fromPosition: (position) =>
      clamp(
        position <= INSIDE_RING_FRACTION
          ? position / INSIDE_RING_FRACTION
          : max ** ((position - INSIDE_RING_FRACTION) / (1 - INSIDE_RING_FRACTION)),
        min,
        max,
      ),
  },
}

/**
 * Where a speaker's badge is drawn. The main speakers go at the outer edge, because sources sit on their ring and
 * would cover them.
 */
function badgePosition({ azimuthDeg, distance }: ReturnType<typeof topViewPosition>): {
  azimuthDeg: number
  distance: number
  outPx: number
} {
  return distance < 1
    ? { azimuthDeg, distance: distance * 0.5, outPx: distance ? 0 : -12 }
    : { azimuthDeg, distance: max, outPx: distance > 1 ? -12 : 10 }
}

/** The stage as a CMDP. The mix's gangs are the CMDP's groups. */
export function CmdpView({ speakers }: { speakers: readonly Speaker[] }): JSX.Element {
  const state = useDesk()
  const gestures = useStageGestures()
  const sources = useStageSources()
  const [hidden, setHidden] = useState<Readonly<Record<string, boolean>>>({})
  const gangs = [...state.gangs.value.values()].filter(({ id }) => sources.some(({ group }) => group === id))
  const switches = useValues<boolean>(
    gangs.flatMap(({ id }) => [addressOf('gang', id, 'mute'), addressOf('gang', id, 'solo')]),
  )
  const groups = gangs.map((gang, index) => ({
    id: gang.id,
    label: nameOf(gang),
    color: sources.find(({ group }) => group === gang.id)!.color,
    hidden: hidden[gang.id] === true,
    muted: switches[2 * index],
    soloed: switches[2 * index + 1],
  }))

  function changeGroup({ id, hidden: hide, muted, soloed }: CmdpGroupChange): void {
    if (hide !== undefined) setHidden({ ...hidden, [id]: hide })
    if (muted !== undefined) state.write({ [addressOf('gang', id, 'mute')]: muted })
    if (soloed !== undefined) state.write({ [addressOf('gang', id, 'solo')]: soloed })
  }

  return (
    <Cmdp
      {...gestures.props}
      label="Sources round the listener"
      sources={sources}
      groups={groups}
      levelQuantity={faderLevel}
      distanceQuantity={DISTANCE}
      speakerDistance={1}
      marginPx={22}
      editsElevation
      keepClear={speakers.map((speaker) => badgePosition(topViewPosition(speaker)))}
      onChange={gestures.write}
      onGroupChange={changeGroup}
      underlay={(place) => (
        <Speakers
          speakers={speakers}
          place={(position) => {
            const { azimuthDeg, distance, outPx } = badgePosition(position)
            const { x, y } = place(azimuthDeg, distance, outPx)
            return { left: `${x}px`, top: `${y}px` }
          }}
        />
      )}
    />
  )
}
