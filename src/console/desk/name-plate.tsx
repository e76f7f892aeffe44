import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import type { Mix } from '../../mix/mix.ts'
import type { OwnerPath } from '../../mix/parameters/builders.ts'
import { isOfKind } from '../../mix/parameters/builders.ts'
import { useDesk } from '../desk-state.ts'
import { NameEntry } from '../parts/name-entry.tsx'
import { inspect, nudgeSelected } from '../strip-actions.ts'
import { dragStrips, SLOP_PX } from './drag-strips.ts'
import type { OwnerProps } from './strip-parts.tsx'

export interface NamePlateProps extends OwnerProps<OwnerPath<'ch' | 'bus' | 'gang'>> {
  /** The ids of the channels that the plate selects and drags. Empty for a bus, which cannot be reordered. */
  ids: readonly string[]
  rename(mix: Mix, name: string): Mix
}

/** A click selects and shows the processing, a double-click renames, and a drag reorders. */
export function NamePlate({ owner, name, ids, rename }: NamePlateProps): JSX.Element {
  const state = useDesk()
  const { renaming, selection } = state
  const typing = useComputed(() => renaming.value === owner).value
  const plate = useRef<HTMLButtonElement>(null)
  const refocus = useRef(false)
  const pressedAtX = useRef(0)
  const movable = ids.length > 0

  useLayoutEffect(() => {
    if (refocus.current) plate.current?.focus()
    refocus.current = false
  })

  function startTyping(): void {
    if (state.checkEditable()) renaming.value = owner
  }

  function done(typed: string | undefined, byKey: boolean): void {
    refocus.current = byKey
    renaming.value = undefined
    if (typed) state.edit((mix) => rename(mix, typed))
  }

  function press(event: PointerEvent): void {
    pressedAtX.current = event.clientX
    if (movable && !state.showMode.peek()) dragStrips(state, ids, event)
  }

  function click(event: MouseEvent): void {
    const dragged = event.detail > 0 && Math.abs(event.clientX - pressedAtX.current) >= SLOP_PX
    const modified = event.ctrlKey || event.metaKey || event.shiftKey
    if (isOfKind('gang', owner) || (movable && (dragged || modified))) selection.click(ids, event)
    else inspect(state, owner)
  }

  function keyDown(event: KeyboardEvent): void {
    const direction = movable && event.altKey && ({ ArrowLeft: -1, ArrowRight: 1 } as const)[event.key]
    if (event.key !== 'F2' && !direction) return
    event.preventDefault()
    if (!direction) {
      startTyping()
      return
    }
    if (!ids.every((id) => selection.has(id))) selection.set(ids)
    nudgeSelected(state, direction)
    // Moving an element drops its focus.
    requestAnimationFrame(() => plate.current?.focus())
  }

  if (!state.editable) {
    return (
      <div class="name-plate">
        <span class="truncated">{name}</span>
      </div>
    )
  }
  return (
    <div class="name-plate">
      {typing ? (
        <NameEntry label={`Name of ${name}`} name={name} onDone={done} />
      ) : (
        <button
          ref={plate}
          type="button"
          class="truncated"
          title={`${name}\nDouble-click to rename${movable ? ', drag to move' : ''}`}
          onClick={click}
          onDblClick={startTyping}
          onKeyDown={keyDown}
          onPointerDown={press}
        >
          {name}
        </button>
      )}
    </div>
  )
}
