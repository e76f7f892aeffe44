import type { JSX } from 'preact'
import { useMemo, useRef } from 'preact/hooks'
import { reasonOf } from '../../mixer/problems.ts'
import { PanelView } from '../../widgets/panel/panel-view.tsx'
import { readPanel } from '../../widgets/panel/read-panel.ts'
import { panelStyles } from '../../widgets/panel/styles.ts'
import { useConsole } from '../console-state.ts'
import { linkPanel } from '../panel-link.ts'
import { useStyles } from '../parts/use-styles.ts'

/** The panel that is kept with the mix. */
export function PanelPane(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  const layout = state.panel.value
  const link = useMemo(() => linkPanel(state.session, (error) => state.showHint(reasonOf(error))), [state])
  const view = useMemo(() => {
    try {
      return <PanelView panel={readPanel(layout ?? {})} link={link} />
    } catch (error) {
      return <p class="notice problem">{reasonOf(error)}</p>
    }
  }, [layout, link])
  useStyles(root, panelStyles)
  return (
    <div ref={root} class="panel-pane">
      {view}
    </div>
  )
}
