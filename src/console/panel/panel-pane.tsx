import type { JSX } from 'preact'
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks'
import { syncPanel } from '../../control/mqtt/panel-connection.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { PanelValues } from '../../widgets/panel/panel-values.ts'
import { PanelView } from '../../widgets/panel/panel-view.tsx'
import { readPanel } from '../../widgets/panel/read-panel.ts'
import { panelStyles } from '../../widgets/panel/styles.ts'
import { useConsole } from '../console-state.ts'
import { linkPanel } from '../panel-link.ts'
import { useStyles } from '../parts/use-styles.ts'

/** The panel that is stored in the mix. Values that are not mix addresses are synced through the console's broker. */
export function PanelPane(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  const layout = state.panel.value
  const link = useMemo(() => linkPanel(state.session, (error) => state.showHint(reasonOf(error))), [state])
  const values = useMemo(() => {
    try {
      return new PanelValues(readPanel(layout ?? {}))
    } catch (error) {
      return reasonOf(error)
    }
  }, [layout])
  const broker = state.connection.settings.value
  useLayoutEffect(() => {
    if (!broker || typeof values === 'string') return undefined
    // Broker errors are ignored here, because the console's own connection reports them.
    return syncPanel(values, { ...broker, base: `${broker.prefix}/panel` }, () => {})
  }, [values, broker])
  useStyles(root, panelStyles)
  return (
    <div ref={root} class="panel-pane">
      {typeof values === 'string' ? (
        <p class="notice problem">{values}</p>
      ) : (
        <PanelView panel={values.panel} values={values} link={link} />
      )}
    </div>
  )
}
