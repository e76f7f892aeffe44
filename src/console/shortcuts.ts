import { padForKey } from '../mix/edits/pad-edits.ts'
import { addressOf } from '../mix/parameters/builders.ts'
import type { ConsoleState } from './console-state.ts'
import { saveMixFile } from './file-actions.ts'
import type { Shortcut } from './shortcut.ts'
import {
  gangSelected,
  removeSelected,
  selectedOwner,
  toggleSpatial,
  ungangSelected,
} from './strip-actions.ts'
import { timelineShortcuts } from './timeline/timeline-keys.ts'
import { seek, toggleLoop, togglePlay, toggleRecording } from './transport-actions.ts'

export const SHORTCUTS: readonly Shortcut[] = [
  { keys: ['Space'], description: 'Play or pause', run: togglePlay },
  { keys: ['0'], description: 'Go to the start', run: (state) => seek(state, 0) },
  { keys: ['R'], description: 'Record the armed channels', run: toggleRecording },
  { keys: ['L'], description: 'Loop', run: toggleLoop },
  { keys: ['Ctrl+Z'], description: 'Undo', repeats: true, run: (state) => state.step('undo') },
  {
    keys: ['Ctrl+Shift+Z', 'Ctrl+Y'],
    description: 'Redo',
    repeats: true,
    run: (state) => state.step('redo'),
  },
  {
    keys: ['Ctrl+A'],
    description: 'Select all strips',
    run: ({ selection, channels }) => selection.set([...channels.peek().keys()]),
  },
  {
    keys: ['Escape'],
    description: 'Select none',
    run({ selection, timeline }) {
      selection.set([])
      timeline.selected.value = undefined
    },
  },
  { keys: ['G'], description: 'Gang the selection', run: gangSelected },
  { keys: ['Shift+G'], description: 'Ungang the selection', run: ungangSelected },
  { keys: ['3'], description: 'Make the selection spatial, or not', run: toggleSpatial },
  {
    keys: ['F2'],
    description: 'Rename the selection',
    run(state) {
      if (state.checkEditable()) state.renaming.value = selectedOwner(state)
    },
  },
  { keys: ['Delete', 'Backspace'], description: 'Remove the selection', run: removeSelected },
  { keys: ['F'], description: 'Freestyle LTPs', run: ({ preferences }) => preferences.toggleFreestyle() },
  { keys: ['?'], description: 'Show this help', run: (state) => state.open('help') },
  {
    keys: ['Ctrl+O'],
    description: 'Add files',
    run: (state) => state.checkEditable() && state.filePicker.current?.click(),
  },
  { keys: ['Ctrl+S'], description: 'Save the mix file', run: saveMixFile },
]

function keyComboOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  const name = key === ' ' ? 'Space' : key.length === 1 ? key.toUpperCase() : key
  // Shift is ignored for digits and symbols, because which of them need it depends on the keyboard layout.
  const shifted = shiftKey && /^[A-Z]/.test(name)
  return [(ctrlKey || metaKey) && 'Ctrl', altKey && 'Alt', shifted && 'Shift', name].filter(Boolean).join('+')
}

/** A pad's key takes priority over a shortcut, because the user chose it for this mix. */
function firePad(state: ConsoleState, event: KeyboardEvent): boolean {
  const pad = padForKey(state.session.mix.peek(), event.key)
  if (!pad || event.ctrlKey || event.metaKey || event.altKey) return false
  event.preventDefault()
  if (!event.repeat) state.write({ [addressOf('pad', pad.id, 'hit')]: true })
  return true
}

export interface KeyHandlers {
  onKeyDown(event: KeyboardEvent): void
  onKeyUp(event: KeyboardEvent): void
  onPointerDownCapture(): void
}

/** Handlers for the console's root element, so that keys pressed elsewhere on a host page are ignored. */
export function keyHandlers(state: ConsoleState): KeyHandlers {
  // Space activates a button only if it was reached with Tab. After a mouse click on Mute, Space must still play.
  let tabbed = false
  const isForTarget = (event: KeyboardEvent): boolean => {
    const target = event.target as Element
    if (target.matches('select') && (tabbed || event.key !== ' ')) return true
    if (target.closest('dialog, :popover-open, textarea, input:not([type=checkbox])')) return true
    // With a control focused, Delete would remove the selected strips, which may be different ones.
    if (/^(Delete|Backspace)$/.test(event.key) && target.closest('.gw-widget')) return true
    return event.key === ' ' && tabbed && target.matches('button, input')
  }
  return {
    onPointerDownCapture() {
      tabbed = false
    },
    onKeyDown(event) {
      if (event.key === 'Tab') tabbed = true
      if (event.defaultPrevented || isForTarget(event)) return
      if (firePad(state, event)) return
      const shortcuts = [...timelineShortcuts(state, event.target as Element), ...SHORTCUTS]
      const shortcut = shortcuts.find(({ keys }) => keys.includes(keyComboOf(event)))
      if (!shortcut) return
      // Escape also closes menus.
      if (event.key !== 'Escape') event.preventDefault()
      if (shortcut.repeats || !event.repeat) shortcut.run(state)
    },
    onKeyUp(event) {
      if (event.key === ' ' && !isForTarget(event)) event.preventDefault()
    },
  }
}
