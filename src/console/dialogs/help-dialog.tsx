import type { JSX } from 'preact'
import { GESTURES } from '../../widgets/gesture-sheet.ts'
import { SHORTCUTS } from '../shortcuts.ts'
import { TIMELINE_HELP } from '../timeline/timeline-keys.ts'
import { Dialog } from './dialog.tsx'

const SECTIONS: typeof GESTURES = [
  { control: 'Console', rows: SHORTCUTS.map(({ keys, description }) => [keys.join(' or '), description]) },
  {
    control: 'A strip’s name',
    rows: [
      ['Click', 'Select; Shift takes a range, Ctrl adds'],
      ['Double-click or F2', 'Rename'],
      ['Drag, or Alt+← →', 'Move'],
    ],
  },
  { control: 'Timeline', rows: TIMELINE_HELP },
  ...GESTURES,
]

export function HelpDialog(): JSX.Element {
  return (
    <Dialog title="Shortcuts and gestures" class="sheet">
      <p>On a Mac, Cmd stands for Ctrl and Option for Alt.</p>
      <div class="sheet-columns">
        {SECTIONS.map(({ control, rows }) => (
          <table key={control}>
            <caption>{control}</caption>
            <tbody>
              {rows.map(([gesture, description]) => (
                <tr key={gesture}>
                  <th scope="row">{gesture}</th>
                  <td>{description}</td>
                </tr>
              ))}
            </tbody>
          </table>
        ))}
      </div>
    </Dialog>
  )
}
