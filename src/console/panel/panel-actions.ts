import { type Mix, nameOf } from '../../mix/mix.ts'
import { addressIn, ownerPath } from '../../mix/parameters/builders.ts'
import { panelJson, readPanel } from '../../widgets/panel/read-panel.ts'
import type { ConsoleState } from '../console-state.ts'

const STARTER_CHANNELS = 8

/**
 * Stores a panel layout in the mix, and shows it. An invalid layout throws, naming its line and key, and changes
 * nothing.
 */
export function storePanel(state: ConsoleState, text: string): void {
  readPanel(text)
  const panel = panelJson(text)
  state.edit((mix) => ({ ...mix, panel }))
  state.view.value = 'panel'
}

/** An example layout for the user to edit, with controls for this mix's first channels. */
export function starterLayout({ channels }: Mix): object {
  const strips = [...channels.values()].slice(0, STARTER_CHANNELS).map((channel) => {
    const owner = ownerPath('ch', channel.id)
    const size = { width: 100, height: 220 }
    return [
      owner,
      {
        type: '_LTP',
        label_active: nameOf(channel),
        path: addressIn(owner, 'level'),
        rotation_path: addressIn(owner, 'pan'),
        layout: size,
      },
    ]
  })
  const master = { type: '_Knob', label_active: 'Master', path: 'master/gain', width: 80, height: 80 }
  return {
    desk: {
      type: 'OcaBlock',
      layout_columns: strips.length + 1,
      fields: { ...Object.fromEntries(strips), master },
    },
  }
}
