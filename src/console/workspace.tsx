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

/** A view above, and the desk below. */
export function Workspace(): JSX.Element {
  const state = useConsole()
  if (!state.channels.value.size && !state.panel.value) return <EmptyState />
  return (
    <MeterBridge>
      <div class="upper">
        {state.shownView.value === 'panel' ? (
          <section class="pane" aria-label="Panel">
            <Lazy load={loadPanel} />
          </section>
        ) : (
          <Timeline />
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
