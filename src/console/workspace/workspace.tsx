import type { JSX } from 'preact'
import { useConsole } from '../console-state.ts'
import { Desk } from '../desk/desk.tsx'
import { relinkAlert } from '../desk/relink-button.tsx'
import { SelectionBar } from '../desk/selection-bar.tsx'
import { Lazy } from '../parts/lazy.tsx'
import { Timeline } from '../timeline/timeline.tsx'
import { EmptyState } from './empty-state.tsx'
import { ViewBar } from './view-bar.tsx'
import type { PaneName } from './view-names.ts'
import { PANES } from './views.ts'

function Pane({ name, beside }: { name: PaneName; beside?: boolean }): JSX.Element {
  return (
    <section class={`pane ${beside ? 'beside' : ''}`} aria-label={PANES[name].title}>
      <Lazy load={PANES[name].load} />
    </section>
  )
}

/** A view above, and the desk below. */
export function Workspace(): JSX.Element {
  const state = useConsole()
  const view = state.shownView.value
  if (!state.channels.value.size && !state.panel.value && view !== 'pads' && view !== 'inputs')
    return <EmptyState />
  return (
    <>
      <div class="upper">
        {view === 'timeline' ? <Timeline /> : <Pane key={view} name={view} />}
        {view === 'timeline' && state.spatial.value.length > 0 && <Pane key="stage" name="stage" beside />}
      </div>
      <div class="middle">
        <SelectionBar />
        <ViewBar />
      </div>
      {!state.maximised.value && (
        <Desk alertFor={(channel) => (state.canImport.value ? relinkAlert(state, channel) : undefined)} />
      )}
    </>
  )
}
