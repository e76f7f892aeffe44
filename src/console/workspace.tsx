import type { ComponentType, JSX } from 'preact'
import { MeterBridge } from '../widgets/index.ts'
import { useConsole } from './console-state.ts'
import { Desk } from './desk/desk.tsx'
import { SelectionBar } from './desk/selection-bar.tsx'
import { EmptyState } from './empty-state.tsx'
import { Lazy } from './parts/lazy.tsx'
import { Timeline } from './timeline/timeline.tsx'
import { ViewBar } from './view-bar.tsx'

const loadPanel = async (): Promise<ComponentType> => (await import('./panel/panel-pane.tsx')).PanelPane
const loadStage = async (): Promise<ComponentType> => (await import('./stage/stage.tsx')).Stage
const loadKnobs = async (): Promise<ComponentType> => (await import('./knobs/knobs-pane.tsx')).KnobsPane

/** A view above, and the desk below. */
export function Workspace(): JSX.Element {
  const state = useConsole()
  const view = state.shownView.value
  if (!state.channels.value.size && !state.panel.value) return <EmptyState />
  return (
    <MeterBridge>
      <div class="upper">
        {view === 'timeline' && <Timeline />}
        {view === 'knobs' && (
          <section class="pane" aria-label="Super knobs">
            <Lazy load={loadKnobs} />
          </section>
        )}
        {view === 'panel' && (
          <section class="pane" aria-label="Panel">
            <Lazy load={loadPanel} />
          </section>
        )}
        {(view === 'stage' || (view === 'timeline' && state.spatial.value.length > 0)) && (
          <section class={`pane ${view === 'stage' ? '' : 'beside'}`} aria-label="Stage">
            <Lazy load={loadStage} />
          </section>
        )}
      </div>
      <div class="middle">
        <SelectionBar />
        <ViewBar />
      </div>
      {!state.maximised.value && <Desk />}
    </MeterBridge>
  )
}
