import type { ComponentChildren, JSX, RefObject } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { Address } from '../../mix/parameters/builders.ts'
import { useDesk } from '../desk-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { useStyles } from '../parts/use-styles.ts'
import styles from './cards.css?inline'

const FLASH_MS = 200

/** The grid in which scenes, super knobs, pads and inputs are laid out. */
export function Cards({ wide, children }: { wide?: boolean; children: ComponentChildren }): JSX.Element {
  const root = useRef<HTMLDivElement>(null)
  useStyles(root, styles)
  return (
    <div ref={root} class="cards" data-wide={wide}>
      {children}
    </div>
  )
}

interface NamedCardProps {
  name: string
  children: ComponentChildren
  onRename(name: string): void
  onRemove(): void
}

/** A card with a name. Outside show mode it can be renamed and removed. */
export function NamedCard({ name, children, onRename, onRemove }: NamedCardProps): JSX.Element {
  return (
    <fieldset class="card" aria-label={name}>
      {useDesk().showMode.value ? (
        <strong class="card-name truncated">{name}</strong>
      ) : (
        <div class="row">
          <input
            class="name-entry"
            aria-label="Name"
            value={name}
            onChange={({ currentTarget }) => onRename(currentTarget.value.trim())}
          />
          <IconButton icon="close" label={`Remove ${name}`} quiet onClick={onRemove} />
        </div>
      )}
      {children}
    </fieldset>
  )
}

interface AddCardTileProps {
  action: string
  /** The pane has no other cards. */
  isOnlyTile: boolean
  children: ComponentChildren
  onAdd(): void
}

/** The last tile in the grid: it explains what the cards are for, and has a button that adds one. */
export function AddCardTile({
  action,
  isOnlyTile,
  children,
  onAdd,
}: AddCardTileProps): JSX.Element | undefined {
  const locked = useDesk().showMode.value
  if (locked && !isOnlyTile) return undefined
  return (
    <div class="add-card-tile">
      <p>{children}</p>
      {locked ? (
        <p>Leave show mode to add one.</p>
      ) : (
        <button type="button" class="button" onClick={onAdd}>
          {action}
        </button>
      )}
    </div>
  )
}

/** Returns a ref for a trigger's button, which flashes whenever the trigger fires: by pointer, key, MIDI or MQTT. */
export function useFlash(address: Address): RefObject<HTMLButtonElement | null> {
  const { client } = useDesk()
  const triggerButton = useRef<HTMLButtonElement>(null)
  useEffect(
    () =>
      client.subscribe(
        address,
        (_, on) => on && triggerButton.current?.animate({ opacity: [0.4, 1] }, FLASH_MS),
      ),
    [client, address],
  )
  return triggerButton
}
