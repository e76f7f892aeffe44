import { MAX_PADS } from '../limits.ts'
import type { Mix, Pad } from '../mix.ts'
import { fileNameOf, newId, withoutExtension } from '../naming.ts'
import { removeOwners } from './removal.ts'

export function addPad(mix: Mix, pad: Pick<Pad, 'src' | 'channel' | 'key'>): Mix {
  if (mix.pads.size >= MAX_PADS) throw new Error(`A mix holds at most ${MAX_PADS} pads.`)
  const name = withoutExtension(fileNameOf(pad.src))
  const id = newId(name, mix.pads, 'pad')
  return { ...mix, pads: mix.pads.with(id, { id, name, ...pad }) }
}

export function padForKey(mix: Mix, key: string): Pad | undefined {
  return [...mix.pads.values()].find((pad) => pad.key?.toUpperCase() === key.toUpperCase())
}

/** A keyboard key triggers only one pad, so assigning it here removes it from any other pad. */
export function changePad(mix: Mix, id: string, change: Partial<Omit<Pad, 'id'>>): Mix {
  const previousOwner = change.key && padForKey(mix, change.key)
  const pads = previousOwner
    ? mix.pads.with(previousOwner.id, { ...previousOwner, key: undefined })
    : mix.pads
  return { ...mix, pads: pads.with(id, { ...mix.pads.get(id)!, ...change }) }
}

export function removePad(mix: Mix, id: string): Mix {
  return removeOwners(mix, 'pad', [id])
}
