import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import { useDesk } from '../desk-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { SegmentedControl } from '../parts/segmented-control.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { spreadChannelsEvenly } from '../strip-actions.ts'
import { CmdpView } from './cmdp-view.tsx'
import { MdpView } from './mdp-view.tsx'
import { SourceInspector } from './source-inspector.tsx'
import styles from './stage.css?inline'

const KINDS = ['MDP', 'CMDP'] as const

const HOW_TO_MOVE = {
  MDP: 'Drag a cap anywhere in the room.',
  CMDP: 'Drag a cap in and out, and its spoke round the room.',
}

/** The room from above: its speakers, and the spatial channels. */
export function Stage(): JSX.Element {
  const state = useDesk()
  const root = useRef<HTMLDivElement>(null)
  const [kind, setKind] = useState<(typeof KINDS)[number]>('CMDP')
  const { speakers } = LAYOUTS[state.client.outline.value.layout]
  const selected = state.selection.ids.value
  const channel = state.channels.value.get(selected[0] ?? '')
  useStyles(root, styles)

  function toggleFullScreen(): void {
    const change = document.fullscreenElement ? document.exitFullscreen() : root.current?.requestFullscreen()
    change?.catch((error: Error) =>
      state.showHint(`The browser refused to fill the screen: ${error.message}`),
    )
  }

  return (
    <div ref={root} class="stage">
      <div class="stage-room">
        {kind === 'MDP' ? <MdpView speakers={speakers} /> : <CmdpView speakers={speakers} />}
        {!state.spatial.value.length && (
          <div class="stage-empty">
            <p>No channel is in the room yet.</p>
            <button
              type="button"
              class="button primary"
              disabled={state.locked()}
              onClick={() => spreadChannelsEvenly(state)}
            >
              {selected.length ? 'Place the selected' : 'Place them all'}
            </button>
          </div>
        )}
      </div>
      <div class="stage-side">
        <div class="stage-tools">
          <SegmentedControl
            label="Panner"
            choices={KINDS.map((each) => [each, each] as const)}
            value={kind}
            onChange={setKind}
          />
          {document.fullscreenEnabled && (
            <IconButton icon="screen" label="Stage on the full screen" quiet onClick={toggleFullScreen} />
          )}
        </div>
        {channel ? (
          <SourceInspector key={channel.id} channel={channel} />
        ) : (
          <>
            <p>{HOW_TO_MOVE[kind]}</p>
            <p>
              Select a source to set its height<span class="with-mouse">, or Ctrl-drag it</span>.
            </p>
          </>
        )}
      </div>
    </div>
  )
}
