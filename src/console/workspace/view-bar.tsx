import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useConsole } from '../console-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { SegmentedControl } from '../parts/segmented-control.tsx'
import { AutomationMode } from './automation-mode.tsx'
import type { PaneName, View } from './view-names.ts'
import { PANES } from './views.ts'

/** The view tabs, the automation mode and the Freestyle switch. */
export function ViewBar(): JSX.Element {
  const state = useConsole()
  const { preferences, maximised } = state
  const tabs = useComputed(() => {
    const shown = (name: PaneName): boolean =>
      name === state.shownView.value || (PANES[name].inUse?.(state.session.mix.value) ?? true)
    return (Object.keys(PANES) as PaneName[]).filter(shown).join()
  }).value.split(',') as PaneName[]
  const views: [View, string][] = [
    ['timeline', 'Timeline'],
    ...tabs.map((name): [View, string] => [name, PANES[name].title]),
  ]
  const freestyle = preferences.freestyle.value
  return (
    <div class="view-bar">
      {state.shownView.value === 'panel' && (
        <button type="button" class="button" onClick={() => state.open('panel')}>
          Edit panel
        </button>
      )}
      <AutomationMode />
      <button
        type="button"
        class={`button ${freestyle ? 'primary' : ''}`}
        aria-pressed={freestyle}
        title="One drag of an LTP moves both level and pan (F)"
        onClick={() => preferences.toggleFreestyle()}
      >
        Freestyle
      </button>
      <SegmentedControl
        label="View"
        choices={views}
        value={state.shownView.value}
        onChange={(view) => {
          state.view.value = view
        }}
      />
      <IconButton
        icon={maximised.value ? 'shrink' : 'expand'}
        label="Fill the window with this view"
        quiet
        pressed={maximised.value}
        highlighted={false}
        onClick={() => {
          maximised.value = !maximised.peek()
        }}
      />
    </div>
  )
}
