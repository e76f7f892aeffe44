import { useComputed, useSignalEffect } from '@preact/signals'
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { removeScene, renameScene, sceneChanges, storeScene } from '../../mix/edits/scene-edits.ts'
import { nameOf, type Scene } from '../../mix/mix.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { Cards, NamedCard, Offer, useFlash } from '../live/cards.tsx'
import { useParameter } from '../use-parameter.ts'

/** A debounce, because comparing every scene with the mix is too slow for each step of a fader. */
const REST_MS = 100

/** The scenes that match the current values, so that recalling them would change nothing. */
function useStandingScenes(): readonly Scene[] {
  const { client } = useDesk()
  const [standing, setStanding] = useState<readonly Scene[]>([])
  useSignalEffect(() => {
    const mix = client.mix.value
    const stands = (scene: Scene): boolean => sceneChanges(mix, scene).size === 0
    const timer = setTimeout(() => setStanding([...mix.scenes.values()].filter(stands)), REST_MS)
    return () => clearTimeout(timer)
  })
  return standing
}

function SceneCard({ scene, standing }: { scene: Scene; standing: boolean }): JSX.Element {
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
        class={`button card-face ${standing ? 'primary' : ''}`}
        aria-label={`${name} recall`}
        aria-current={standing}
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
            title="Store the desk over this scene"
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
  const standing = useStandingScenes()
  return (
    <Cards>
      {[...scenes.values()].map((scene) => (
        <SceneCard key={scene.id} scene={scene} standing={standing.some(({ id }) => id === scene.id)} />
      ))}
      <Offer
        action="Store a scene"
        alone={!scenes.size}
        onAccept={() => state.edit((mix) => storeScene(mix, `Scene ${mix.scenes.size + 1}`))}
      >
        A scene is the whole desk: faders, pans, processing and routing. It is lit while the desk matches it.
      </Offer>
    </Cards>
  )
}
