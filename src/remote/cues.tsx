import type { JSX } from 'preact'
import { type Address, addressOf } from '../mix/parameters/builders.ts'
import type { MixerMessage } from './messages.ts'
import type { RemoteState } from './remote-state.ts'

const FLASH_MS = 300

type Named = MixerMessage<'mix'>['scenes']

interface GroupProps {
  state: RemoteState
  title: string
  /** Each button's text, and the triggers that it fires. */
  buttons: readonly (readonly [text: string, addresses: readonly Address[]])[]
}

/** The buttons fire on click, not on pointer down, so that scrolling over one does not trigger it. */
function Group({ state, title, buttons }: GroupProps): JSX.Element {
  function fire(button: HTMLElement, addresses: readonly Address[]): void {
    state.client.fire(addresses)
    button.animate([{ background: 'var(--gw-accent)', offset: 0 }], FLASH_MS)
  }
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      {buttons.map(([text, addresses]) => (
        <button
          key={addresses.join()}
          type="button"
          class="button"
          disabled={state.locked()}
          onClick={({ currentTarget }) => fire(currentTarget, addresses)}
        >
          {text}
        </button>
      ))}
    </section>
  )
}

/** The mix's scenes and pads. */
export function Cues({ state }: { state: RemoteState }): JSX.Element {
  const { scenes, pads } = state.client.cues.value
  const buttonsFor = (list: Named, triggerOf: (id: string) => Address): GroupProps['buttons'] =>
    list.map(({ id, name }) => [name, [triggerOf(id)]])
  const stopAll = ['Stop all pads', pads.map(({ id }) => addressOf('pad', id, 'stop'))] as const
  return (
    <div class="cues">
      {scenes.length > 0 && (
        <Group
          state={state}
          title="Scenes"
          buttons={buttonsFor(scenes, (id) => addressOf('scene', id, 'recall'))}
        />
      )}
      {pads.length > 0 && (
        <Group
          state={state}
          title="Pads"
          buttons={[...buttonsFor(pads, (id) => addressOf('pad', id, 'hit')), stopAll]}
        />
      )}
    </div>
  )
}
