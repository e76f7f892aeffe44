import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import type { Mix } from '../../mix/mix.ts'
import { useDesk } from '../desk-state.ts'
import { NameEntry } from '../parts/name-entry.tsx'
import { nudgeSelected } from '../strip-actions.ts'
import { dragStrips } from './drag-strips.ts'
import type { OwnerProps } from './strip-parts.tsx'

export interface NamePlateProps extends OwnerProps {
  /** The channels that it stands for. */
  ids: readonly string[]
  rename(mix: Mix, name: string): Mix
}

/** A click selects, a double-click renames, and a drag reorders. */
export function NamePlate({ owner, name, ids, rename }: NamePlateProps): JSX.Element {
  const state = useDesk()
  const { renaming, selection } = state
  const typing = useComputed(() => renaming.value === owner).value
  const plate = useRef<HTMLButtonElement>(null)
  const refocus = useRef(false)

  useLayoutEffect(() => {
    if (refocus.current) plate.current?.focus()
    refocus.current = false
  })

  function startTyping(): void {
    renaming.value = owner
  }

  function done(typed: string | undefined, byKey: boolean): void {
    refocus.current = byKey
    renaming.value = undefined
    if (typed) state.edit((mix) => rename(mix, typed))
  }

  function keyDown(event: KeyboardEvent): void {
    const direction = event.altKey && ({ ArrowLeft: -1, ArrowRight: 1 } as const)[event.key]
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
        <span class="clipped">{name}</span>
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
          class="clipped"
          title={`${name}\nDouble-click to rename, drag to move`}
          onClick={(event) => selection.click(ids, event)}
          onDblClick={startTyping}
          onKeyDown={keyDown}
          onPointerDown={(event) => dragStrips(state, ids, event)}
        >
          {name}
        </button>
      )}
    </div>
  )
}
