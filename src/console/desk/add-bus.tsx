import type { JSX } from 'preact'
import type { NewBus } from '../../mix/edits/bus-edits.ts'
import type { OwnerPath } from '../../mix/parameters/builders.ts'
import { useDesk } from '../desk-state.ts'
import { Menu } from '../parts/menu.tsx'
import { addNamedBus } from '../strip-actions.ts'

const KINDS: readonly Omit<NewBus, 'sources'>[] = [
  { name: 'Subgroup', effect: 'none' },
  { name: 'Reverb', effect: 'reverb' },
  { name: 'Delay', effect: 'delay' },
]

export interface AddBusProps {
  /** The ids of the channels to route to the new bus, or to give a send to it. */
  sources: readonly string[]
  onAdded?(owner: OwnerPath<'bus'>): void
}

export function AddBus({ sources, onAdded }: AddBusProps): JSX.Element {
  const state = useDesk()
  function add(kind: Omit<NewBus, 'sources'>): void {
    const owner = addNamedBus(state, { ...kind, sources })
    if (owner) onAdded?.(owner)
  }
  const verb = (effect: string): string => (effect === 'none' ? 'Route through' : 'Send to')
  return (
    <Menu label="Add bus">
      {KINDS.map((kind) => (
        <button key={kind.name} type="button" onClick={() => add(kind)}>
          {sources.length ? `${verb(kind.effect)} a new ${kind.name.toLowerCase()}` : kind.name}
        </button>
      ))}
    </Menu>
  )
}
