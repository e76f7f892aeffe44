import type { JSX } from 'preact'
import { useConsole, type View } from './console-state.ts'
import { IconButton } from './parts/icon-button.tsx'
import { Segments } from './parts/segments.tsx'

/** What the upper half shows, and how the LTPs drag. */
export function ViewBar(): JSX.Element {
  const state = useConsole()
  const { preferences, maximised } = state
  const views: [View, string][] = [
    ['timeline', 'Timeline'],
    ['stage', 'Stage'],
  ]
  if (state.knobs.value.size || state.view.value === 'knobs') views.push(['knobs', 'Knobs'])
  if (state.panel.value) views.push(['panel', 'Panel'])
  const freestyle = preferences.freestyle.value
  return (
    <div class="view-bar">
      {state.shownView.value === 'panel' && (
        <button type="button" class="button" onClick={() => state.open('panel')}>
          Edit panel
        </button>
      )}
      <button
        type="button"
        class={`button ${freestyle ? 'primary' : ''}`}
        aria-pressed={freestyle}
        title="One drag of an LTP moves both level and pan (F)"
        onClick={() => preferences.toggleFreestyle()}
      >
        Freestyle
      </button>
      <Segments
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
        lit={false}
        onClick={() => {
          maximised.value = !maximised.peek()
        }}
      />
    </div>
  )
}
