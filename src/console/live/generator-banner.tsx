import type { JSX } from 'preact'
import { PARAMETERS } from '../../mix/parameters/parameters.ts'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import { useDesk } from '../desk-state.ts'
import { useLocalDesk } from '../local-desk-state.ts'
import { useValues } from '../use-parameter.ts'

/** A description of the generator's signal; empty while it is off. */
export function useGeneratorText(): string {
  const { engine, outline } = useLocalDesk().session
  const [on, signal, levelDb, hertz] = useValues([
    'generator/on',
    'generator/signal',
    'generator/level',
    'generator/freq',
  ])
  if (!on) return ''
  const { level, freq } = PARAMETERS.generator
  const at = level.quantity.format(levelDb as number)
  if (signal === 'sine') return `${freq.quantity.format(hertz as number)} at ${at}`
  const speaker =
    signal === 'walk' ? LAYOUTS[outline.value.layout].speakers[engine.walkSpeaker.value] : undefined
  return `Pink noise at ${at}${speaker ? ` on ${speaker.label} (${speaker.name})` : ''}`
}

export function GeneratorBanner(): JSX.Element | undefined {
  const state = useDesk()
  const text = useGeneratorText()
  if (!text) return undefined
  return (
    <div class="generator-banner">
      <div class="row">
        <span role="alert">Generator on: {text}</span>
        <button type="button" class="button" onClick={() => state.write({ 'generator/on': false })}>
          Turn it off
        </button>
      </div>
    </div>
  )
}
