import { useComputed, useSignalEffect } from '@preact/signals'
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { removeScene, renameScene, sceneChanges, storeScene } from '../../mix/edits/scene-edits.ts'
import { nameOf, type Scene } from '../../mix/mix.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { AddCardTile, Cards, NamedCard, useFlash } from '../live/cards.tsx'
import { useParameter } from '../use-parameter.ts'

/** A debounce, because comparing every scene with the mix is too slow for each step of a fader. */
const DEBOUNCE_MS = 100

/** The scenes that match the current values, so that recalling them would change nothing. */
function useMatchingScenes(): readonly Scene[] {
  const { client } = useDesk()
  const [matching, setMatching] = useState<readonly Scene[]>([])
  useSignalEffect(() => {
    const mix = client.mix.value
    const matches = (scene: Scene): boolean => sceneChanges(mix, scene).size === 0
    const timer = setTimeout(() => setMatching([...mix.scenes.values()].filter(matches)), DEBOUNCE_MS)
    return () => clearTimeout(timer)
  })
  return matching
}

function SceneCard({ scene, matching }: { scene: Scene; matching: boolean }): JSX.Element {
  const state = useDesk()
  const { id } = scene
  const name = nameOf(scene)
  const address = addressOf('scene', id, 'recall')
  const fade = useParameter(addressOf('scene', id, 'fade'), name)
  return (
    <NamedCard
      name={name}
      onRename={(to) => state.edit((mix) => renameScene(mix, id, to))}
      onRemove={() => state.edit((mix) => removeScene(mix, id))}
    >
      <button
        ref={useFlash(address)}
        type="button"
        class={`button card-trigger ${matching ? 'primary' : ''}`}
        aria-label={`${name} recall`}
        aria-current={matching}
        title={address}
        onClick={() => state.write({ [address]: true })}
      >
        Recall
      </button>
      <div class="row">
        <span aria-hidden="true">Fade</span>
        <Readout {...fade} />
        {!state.showMode.value && (
          <button
            type="button"
            class="button"
            aria-label={`Update ${name}`}
            title="Replace this scene with the current settings"
            onClick={() => state.edit((mix) => storeScene(mix, name, id))}
          >
            Update
          </button>
        )}
      </div>
    </NamedCard>
  )
}

export function ScenesPane(): JSX.Element {
  const state = useDesk()
  const scenes = useComputed(() => state.client.mix.value.scenes).value
  const matching = useMatchingScenes()
  return (
    <Cards>
      {[...scenes.values()].map((scene) => (
        <SceneCard key={scene.id} scene={scene} matching={matching.some(({ id }) => id === scene.id)} />
      ))}
      <AddCardTile
        action="Store a scene"
        isOnlyTile={!scenes.size}
        onAdd={() => state.edit((mix) => storeScene(mix, `Scene ${mix.scenes.size + 1}`))}
      >
        A scene is the whole desk: faders, pans, processing and routing. It is lit while the desk matches it.
      </AddCardTile>
    </Cards>
  )
}
