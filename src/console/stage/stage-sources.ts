import { useRef } from 'preact/hooks'
import { nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import type { Gesture } from '../../mixer/client.ts'
import type { AddressValues } from '../desk-state.ts'
import { useDesk } from '../desk-state.ts'
import { useValues } from '../use-parameter.ts'

/** A spatial channel, as both views of the stage need it. */
export interface StageSource {
  readonly id: string
  readonly label: string
  readonly color: string
  readonly group: string | undefined
  readonly azimuthDeg: number
  readonly elevationDeg: number
  readonly distance: number
  readonly level: number
  readonly muted: boolean
  readonly trackDeg: number
  readonly slide: number
}

const PARAMETER_NAMES = {
  azimuthDeg: 'azimuth',
  elevationDeg: 'elevation',
  distance: 'distance',
  level: 'level',
  muted: 'mute',
  trackDeg: 'mdp/angle',
  slide: 'mdp/slide',
} as const

export type SourceChange = Pick<StageSource, 'id'> & Partial<Pick<StageSource, keyof typeof PARAMETER_NAMES>>

export function useStageSources(): StageSource[] {
  const state = useDesk()
  const channels = state.spatial.value.map((id) => state.channels.value.get(id)!)
  const fields = Object.entries(PARAMETER_NAMES)
  const values = useValues(channels.flatMap(({ id }) => fields.map(([, name]) => addressOf('ch', id, name))))
  const { gangOf } = state.client.mix.peek()
  return channels.map((channel, index) => {
    const own = Object.fromEntries(fields.map(([key], field) => [key, values[index * fields.length + field]]))
    return {
      ...own,
      id: channel.id,
      label: nameOf(channel),
      color: colorOf(channel),
      group: gangOf.get(channel.id),
    } as StageSource
  })
}

function valuesOf(changes: readonly SourceChange[]): AddressValues {
  return Object.fromEntries(
    changes.flatMap((change) =>
      Object.entries(PARAMETER_NAMES).flatMap(([key, name]) => {
        const value = change[key as keyof typeof PARAMETER_NAMES]
        return value === undefined ? [] : [[addressOf('ch', change.id, name), value]]
      }),
    ),
  )
}

interface StageGestures {
  /** For the MDP or the CMDP. */
  readonly props: {
    disabled: boolean
    selectedId: string | undefined
    onSelect(id: string): void
    onGrab(ids: readonly string[]): void
    onRelease(ids: readonly string[]): void
  }
  /** Writes the changes as part of the gesture that is dragging their sources, if there is one. */
  write(changes: readonly SourceChange[]): void
}

/** The stage shares its selection with the desk, and each finger's gesture is an undo step of its own. */
export function useStageGestures(): StageGestures {
  const state = useDesk()
  const { client, selection } = state
  const gestures = useRef(new Map<string, { ids: readonly string[]; gesture: Gesture }>()).current
  function onRelease(ids: readonly string[]): void {
    gestures.get(ids.join())?.gesture.end()
    gestures.delete(ids.join())
  }
  function onGrab(ids: readonly string[]): void {
    onRelease(ids)
    gestures.set(ids.join(), { ids, gesture: client.beginGesture('touch') })
  }
  return {
    props: {
      disabled: state.locked(),
      selectedId: selection.ids.value[0],
      onSelect: (id) => selection.set([id]),
      onGrab,
      onRelease,
    },
    write(changes) {
      const activeDrag = [...gestures.values()].findLast(({ ids }) =>
        changes.some(({ id }) => ids.includes(id)),
      )
      state.write(valuesOf(changes), activeDrag?.gesture)
    },
  }
}
