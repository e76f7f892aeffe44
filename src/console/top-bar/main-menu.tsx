import type { JSX } from 'preact'
import { type ConsoleState, type DialogName, useConsole } from '../console-state.ts'
import { openDemo } from '../demo/open-demo.ts'
import { addFolder, placeByTimeStamps, saveBundle, saveMixFile } from '../file-actions.ts'
import { newInputChannel } from '../live/live-actions.ts'
import { newMix } from '../mixes/replace-mix.ts'
import { Icon } from '../parts/icon.tsx'
import { Menu } from '../parts/menu.tsx'

/** A menu item's action is a function to call, or a URL to link to. */
type Item = [label: string, action: (() => void) | string]

function itemsIf(offered: boolean, ...items: Item[]): Item[] {
  return offered ? items : []
}

/** The menu's items, by heading. */
function itemsOf(state: ConsoleState): Record<string, Item[]> {
  const { preferences, galleryUrl = '' } = state
  const open = (name: DialogName) => (): void => state.open(name)
  const showMode = state.showMode.value
  const canAdd = state.canImport.value && !showMode
  return {
    Mix: [
      ...itemsIf(canAdd, ['New mix', () => newMix(state)]),
      ...itemsIf(canAdd && state.mixes.value !== undefined, ['Your mixes…', open('mixes')]),
      ...itemsIf(canAdd, ['Open a bundle or a mix file…', () => state.filePicker.current?.click()]),
      ...itemsIf(
        state.canExport.value && !showMode,
        ['Save a bundle, with the audio', () => saveBundle(state)],
        ['Save the mix file', () => saveMixFile(state)],
      ),
    ],
    Audio: [
      ...itemsIf(
        canAdd,
        ['Add a folder…', () => addFolder(state)],
        ['Audition files…', open('audition')],
        ['New input channel', () => newInputChannel(state)],
        ['Place clips by time stamp', () => placeByTimeStamps(state)],
      ),
      ['Layout and monitoring…', open('output')],
    ],
    Live: [
      ['Scenes', () => state.show('scenes')],
      ...itemsIf(canAdd, ['Pads', () => state.show('pads')]),
      ['Super knobs', () => state.show('knobs')],
      [showMode ? 'Leave show mode' : 'Show mode', () => state.setShowMode(!showMode)],
    ],
    Surfaces: [
      ['Phones and tablets…', open('remote')],
      ['MIDI controllers…', open('midi')],
      ['MQTT broker…', open('broker')],
      ...itemsIf(!showMode, ['Load or paste a panel…', open('panel')]),
    ],
    Examples: [
      ...itemsIf(
        canAdd,
        ['Open the demo', () => openDemo(state)],
        ['Open the 3D demo', () => openDemo(state, true)],
      ),
      ...itemsIf(galleryUrl !== '' && !showMode, ['Gallery of the controls', galleryUrl]),
    ],
    General: [
      [preferences.theme.value === 'dark' ? 'Light theme' : 'Dark theme', () => preferences.toggleTheme()],
      ['Shortcuts and gestures', open('help')],
      ['About Gangway', open('about')],
    ],
  }
}

export function MainMenu(): JSX.Element {
  const groups = Object.entries(itemsOf(useConsole())).filter(([, items]) => items.length)
  return (
    <Menu label="Menu" buttonContent={<Icon name="menu" />} class="main-menu">
      {groups.map(([heading, items]) => (
        <fieldset key={heading}>
          <legend>{heading}</legend>
          {items.map(([label, action]) =>
            typeof action === 'string' ? (
              <a key={label} href={action} target="_blank" rel="noopener">
                {label}
              </a>
            ) : (
              <button key={label} type="button" onClick={action}>
                {label}
              </button>
            ),
          )}
        </fieldset>
      ))}
    </Menu>
  )
}
