import type { Channel, LISTS, Mix, Owner } from '../mix.ts'
import { parseAddress } from '../parameters/address.ts'
import { didYouMean, misspelt } from '../text/nearest.ts'
import { truncate } from '../text/text-error.ts'
import { KEYS } from './mix-schema.ts'

const MAX_WARNINGS = 10

/** A mix, or the parts of a mix file. */
type Keyed = Record<Exclude<(typeof LISTS)[number], 'channels'>, { values(): Iterable<Owner> }> & {
  readonly channels: { values(): Iterable<Channel> }
} & Pick<Mix, 'markers' | 'rest'>

/**
 * Warns about keys that look like misspellings of known ones, and would otherwise be ignored silently. Other unknown
 * keys are fine: they may belong to a later version or another program.
 */
export function keyWarnings(mix: Keyed): string[] {
  const warnings: string[] = []
  function check(item: object, known: readonly string[], place: string, owner?: string): void {
    for (const key of Object.keys(item)) {
      if (known.includes(key) || warnings.length === MAX_WARNINGS) continue
      const address = owner && parseAddress(`${owner}/${key}`)?.address
      const advice = address
        ? ` Put it in "values", as "${address}".`
        : known === KEYS.channels && key === 'src'
          ? ' Put it in a clip: "clips": [{ "src": … }].'
          : didYouMean(misspelt(key, known))
      if (advice) warnings.push(`In the mix, ${place}${truncate(key)} has no effect.${advice}`)
    }
  }
  check(mix.rest, KEYS.mix, '')
  const kinds = { channels: 'ch', buses: 'bus', gangs: 'gang', scenes: 'scene', pads: 'pad', knobs: 'knob' }
  for (const list of Object.keys(kinds) as (keyof typeof kinds)[]) {
    for (const [index, item] of [...mix[list].values()].entries())
      check(item, KEYS[list], `${list}[${index}].`, `${kinds[list]}/${item.id}`)
  }
  for (const [index, { clips }] of [...mix.channels.values()].entries()) {
    for (const [place, clip] of clips.entries())
      check(clip, KEYS.clips, `channels[${index}].clips[${place}].`)
  }
  for (const [index, marker] of mix.markers.entries()) check(marker, KEYS.markers, `markers[${index}].`)
  return warnings
}
