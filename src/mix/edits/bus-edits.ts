import { MAX_BUSES } from '../limits.ts'
import type { Bus, Mix, Value } from '../mix.ts'
import { newId } from '../naming.ts'
import { addressOf, ownerPath, sendAddress } from '../parameters/builders.ts'
import type { EFFECT_NAMES } from '../parameters/processing-parameters.ts'
import { withValues } from '../parameters/values.ts'
import { removeOwners } from './removal.ts'

const FIRST_SEND_DB = -12

export interface NewBus {
  readonly name: string
  readonly effect: (typeof EFFECT_NAMES)[number]
  /** The ids of the channels to route to the bus or, if it has an effect, to send to it. */
  readonly sources: readonly string[]
}

export function addBus(mix: Mix, { name, effect, sources }: NewBus): Mix {
  if (mix.buses.size >= MAX_BUSES) throw new Error(`A mix holds at most ${MAX_BUSES} buses.`)
  const id = newId(name, mix.buses, 'bus')
  const routes = sources.map((source): [string, Value] =>
    effect === 'none'
      ? [addressOf('ch', source, 'output'), ownerPath('bus', id)]
      : [sendAddress(ownerPath('ch', source), id, 'gain'), FIRST_SEND_DB],
  )
  return withValues({ ...mix, buses: mix.buses.with(id, { id, name }) }, [
    [addressOf('bus', id, 'effect'), effect],
    ...routes,
  ])
}

export function setBusAppearance(mix: Mix, id: string, style: Omit<Bus, 'id'>): Mix {
  return { ...mix, buses: mix.buses.with(id, { ...mix.buses.get(id)!, ...style }) }
}

/** Strips that were routed to the bus are routed to the master. */
export function removeBus(mix: Mix, id: string): Mix {
  return removeOwners(mix, 'bus', [id])
}
