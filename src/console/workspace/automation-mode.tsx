import type { JSX } from 'preact'
import { useDesk } from '../desk-state.ts'
import { useValues } from '../use-parameter.ts'

const ADDRESS = 'automation/mode'
const HELP = `Read plays automation back.
Touch records a control while you hold it, as the mix plays.
Latch goes on recording until the mix stops.`

/** The automation mode selector. It is highlighted in touch and latch modes, as a reminder that moves are recorded. */
export function AutomationMode(): JSX.Element {
  const state = useDesk()
  const [mode] = useValues<string>([ADDRESS])
  return (
    <select
      class="automation-mode"
      aria-label="Automation mode"
      title={HELP}
      value={mode}
      data-writes={mode !== 'read' || undefined}
      onChange={({ currentTarget }) => state.write({ [ADDRESS]: currentTarget.value })}
    >
      <option value="read">Automation: read</option>
      <option value="touch">Automation: touch</option>
      <option value="latch">Automation: latch</option>
    </select>
  )
}
