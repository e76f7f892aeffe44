import type { JSX } from 'preact'
import { setBusAppearance } from '../../mix/edits/bus-edits.ts'
import { setChannelAppearance } from '../../mix/edits/channel-edits.ts'
import { joinGang } from '../../mix/edits/gang-edits.ts'
import { nameOf } from '../../mix/mix.ts'
import { PALETTE } from '../../mix/palette.ts'
import type { OwnerPath } from '../../mix/parameters/builders.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import { useDesk } from '../desk-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { Menu } from '../parts/menu.tsx'
import {
  gangSelected,
  nudgeSelected,
  removeSelected,
  selectedOwner,
  toggleSpatial,
  ungangSelected,
} from '../strip-actions.ts'
import { AddBus } from './add-bus.tsx'

interface ActionProps {
  label: string
  title: string
  primary?: boolean
  onClick(): void
}

function Action({ label, title, primary, onClick }: ActionProps): JSX.Element {
  return (
    <button type="button" class={`button ${primary ? 'primary' : ''}`} title={title} onClick={onClick}>
      {label}
    </button>
  )
}

function Colours({ onPick }: { onPick(color: string): void }): JSX.Element {
  return (
    <Menu label="Colour" class="swatches">
      {PALETTE.map(({ name, color }) => (
        <button
          key={name}
          type="button"
          aria-label={name}
          title={name}
          style={{ '--color': color }}
          onClick={() => onPick(color)}
        />
      ))}
    </Menu>
  )
}

function Rename({ owner }: { owner: OwnerPath }): JSX.Element {
  const { renaming } = useDesk()
  function rename(): void {
    renaming.value = owner
  }
  return <Action label="Rename" title="F2" onClick={rename} />
}

function RemoveAndDeselect(): JSX.Element {
  const state = useDesk()
  return (
    <>
      <Action label="Remove" title="Delete" onClick={() => removeSelected(state)} />
      <IconButton
        icon="close"
        label="Select none"
        shortcut="Escape"
        quiet
        onClick={() => state.selection.set([])}
      />
    </>
  )
}

function BusActions({ id }: { id: string }): JSX.Element {
  const state = useDesk()
  return (
    <>
      <strong>Bus selected</strong>
      <Rename owner={ownerPath('bus', id)} />
      <Colours onPick={(color) => state.edit((mix) => setBusAppearance(mix, id, { color }))} />
      <RemoveAndDeselect />
    </>
  )
}

function Actions({ ids }: { ids: readonly string[] }): JSX.Element {
  const state = useDesk()
  const gangs = [...state.gangs.value.values()]
  const owner = selectedOwner(state)
  const ganged = gangs.some(({ members }) => members.some((id) => ids.includes(id)))
  const joinable = gangs.filter(({ members }) => !ids.every((id) => members.includes(id)))
  return (
    <>
      <strong>{ids.length} selected</strong>
      {ids.length > 1 && !owner && (
        <Action label="Gang" title="Put them under one GCA (G)" primary onClick={() => gangSelected(state)} />
      )}
      {joinable.length > 0 && (
        <Menu label="Add to gang">
          {joinable.map((gang) => (
            <button
              key={gang.id}
              type="button"
              onClick={() =>
                state.edit((mix) => ids.reduce((joined, id) => joinGang(joined, id, gang.id), mix))
              }
            >
              {nameOf(gang)}
            </button>
          ))}
        </Menu>
      )}
      {ganged && (
        <Action
          label="Ungang"
          title="Their levels stay as they are (Shift+G)"
          onClick={() => ungangSelected(state)}
        />
      )}
      <Action
        label={ids.every((id) => state.spatial.value.includes(id)) ? 'Back to pan' : 'Make spatial'}
        title="A spatial channel has a 3D position instead of a pan (3)"
        onClick={() => toggleSpatial(state)}
      />
      <AddBus sources={ids} onAdded={(bus) => state.selection.pick(bus)} />
      {owner && <Rename owner={owner} />}
      <Colours onPick={(color) => state.edit((mix) => setChannelAppearance(mix, ids, { color }))} />
      <IconButton icon="left" label="Move left" onClick={() => nudgeSelected(state, -1)} />
      <IconButton icon="right" label="Move right" onClick={() => nudgeSelected(state, 1)} />
      <RemoveAndDeselect />
    </>
  )
}

/** The actions for the selected strips. With nothing selected, it shows tips. */
export function SelectionBar(): JSX.Element {
  const { selection } = useDesk()
  const ids = selection.ids.value
  const bus = selection.bus.value
  return (
    <section class="selection-bar" aria-label="Selected strips">
      {bus ? (
        <BusActions id={bus} />
      ) : ids.length ? (
        <Actions ids={ids} />
      ) : (
        <>
          <AddBus sources={ids} onAdded={(added) => selection.pick(added)} />
          <p class="truncated">
            <span>Tick strips to gang them. A name opens its EQ and dynamics.</span>{' '}
            <span class="with-mouse">Drag a cap for level, Alt-drag it to pan. Press ? for more.</span>
            <span class="with-touch">Twist a cap to pan.</span>
          </p>
        </>
      )}
    </section>
  )
}
