import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { removeScene, renameScene, storeScene } from '../../mix/edits/scene-edits.ts'
import { nameOf, type Scene } from '../../mix/mix.ts'
import { Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { useParameter } from '../use-parameter.ts'
import styles from './scenes.css?inline'

function SceneCard({ scene }: { scene: Scene }): JSX.Element {
  const state = useDesk()
  const { id } = scene
  const name = nameOf(scene)
  const fade = useParameter(`scene/${id}/fade`, name)
  return (
    <fieldset class="scene-card" aria-label={name}>
      <div class="row">
        <input
          class="name-entry"
          aria-label="Name"
          value={name}
          onChange={({ currentTarget }) =>
            state.edit((mix) => renameScene(mix, id, currentTarget.value.trim()))
          }
        />
        <IconButton
          icon="close"
          label={`Remove ${name}`}
          quiet
          onClick={() => state.edit((mix) => removeScene(mix, id))}
        />
      </div>
      <button
        type="button"
        class="button primary"
        aria-label={`${name} recall`}
        title={`scene/${id}/recall`}
        onClick={() => state.write({ [`scene/${id}/recall`]: true })}
      >
        Recall
      </button>
      <div class="row">
        <span aria-hidden="true">Fade</span>
        <Readout {...fade} />
        <button
          type="button"
          class="button"
          aria-label={`Update ${name}`}
          title="Store the desk over this scene"
          onClick={() => state.edit((mix) => storeScene(mix, name, id))}
        >
          Update
        </button>
      </div>
    </fieldset>
  )
}

export function ScenesPane(): JSX.Element {
  const state = useDesk()
  const root = useRef<HTMLDivElement>(null)
  const scenes = useComputed(() => state.session.mix.value.scenes).value
  useStyles(root, styles)
  return (
    <div ref={root} class="scenes-pane">
      {[...scenes.values()].map((scene) => (
        <SceneCard key={scene.id} scene={scene} />
      ))}
      <div class="scene-offer">
        <p>A scene is the whole desk as it stands: faders, pans, processing and routing.</p>
        <button
          type="button"
          class="button"
          onClick={() => state.edit((mix) => storeScene(mix, `Scene ${mix.scenes.size + 1}`))}
        >
          Store a scene
        </button>
      </div>
    </div>
  )
}
