import { moveChannels } from '../../mix/edits/channel-edits.ts'
import type { DeskState } from '../desk-state.ts'

export const SLOP_PX = 6
const EDGE_PX = 40
const SCROLL_PX = 12

/** The first strip whose centre is to the right of the pointer. A GCA's strip counts as its first member. */
function stripAfter(row: Element, clientX: number): HTMLElement | undefined {
  return [...row.querySelectorAll<HTMLElement>('[data-channel]')].find((strip) => {
    const { left, width } = strip.getBoundingClientRect()
    return left + width / 2 > clientX
  })
}

/**
 * Reorders strips by a drag on a name plate. Touch is ignored, so that it scrolls; touch users reorder with the
 * buttons.
 */
export function dragStrips(state: DeskState, ids: readonly string[], press: PointerEvent): void {
  if (press.button !== 0 || press.pointerType === 'touch') return
  const plate = press.currentTarget as HTMLElement
  const row = plate.closest<HTMLElement>('.strips')!
  const listeners = new AbortController()
  const { signal } = listeners
  let clientX = press.clientX
  let dragging = false
  let target: HTMLElement | undefined
  let marked: Element | null | undefined

  function track(): void {
    if (signal.aborted) return
    const { left, right } = row.getBoundingClientRect()
    row.scrollLeft += SCROLL_PX * (Number(clientX > right - EDGE_PX) - Number(clientX < left + EDGE_PX))
    marked?.removeAttribute('data-drop')
    target = stripAfter(row, clientX)
    marked = target ?? [...row.querySelectorAll('[data-channel]')].at(-1)
    marked?.setAttribute('data-drop', target ? 'before' : 'after')
    requestAnimationFrame(track)
  }

  function move(event: PointerEvent): void {
    clientX = event.clientX
    if (dragging || Math.abs(clientX - press.clientX) < SLOP_PX) return
    dragging = true
    if (!ids.every((id) => state.selection.has(id))) state.selection.set(ids)
    track()
  }

  function drop(event: PointerEvent): void {
    if (!dragging) return
    const beforeId = stripAfter(row, event.clientX)?.dataset.channel
    state.edit((mix) => moveChannels(mix, state.selection.ids.peek(), beforeId))
  }

  function end(): void {
    marked?.removeAttribute('data-drop')
    listeners.abort()
  }

  plate.setPointerCapture(press.pointerId)
  plate.addEventListener('pointermove', move, { signal })
  plate.addEventListener('pointerup', drop, { signal })
  plate.addEventListener('lostpointercapture', end, { signal })
}
