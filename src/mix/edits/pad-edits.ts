import { MAX_PAD_SECONDS, MAX_PADS } from '../limits.ts'
import type { Mix, Pad } from '../mix.ts'
import { fileNameOf, newId, withoutExtension } from '../naming.ts'
import type { SourceShape } from '../plan/plan.ts'
import { tidy } from './gang-edits.ts'

/** Why a file cannot be a pad's sample, if so. */
export function padFault({ channels, frames }: SourceShape, sampleRate: number): string | undefined {
  if (channels > 2) return `It has ${channels} channels, but a pad is mono or stereo.`
  if (frames <= MAX_PAD_SECONDS * sampleRate) return undefined
  const seconds = Math.ceil((10 * frames) / sampleRate) / 10
  return `It lasts ${seconds} s, but a pad holds at most ${MAX_PAD_SECONDS} s. Add it as a channel instead.`
}

export function addPad(mix: Mix, pad: Pick<Pad, 'src' | 'channel' | 'key'>): Mix {
  if (mix.pads.size >= MAX_PADS) throw new Error(`A mix holds at most ${MAX_PADS} pads.`)
  const name = withoutExtension(fileNameOf(pad.src))
  const id = newId(name, mix.pads, 'pad')
  return { ...mix, pads: new Map(mix.pads).set(id, { id, name, ...pad }) }
}

export function padForKey(mix: Mix, key: string): Pad | undefined {
  return [...mix.pads.values()].find((pad) => pad.key?.toUpperCase() === key.toUpperCase())
}

/** A key fires one pad, so another that had it loses it. */
export function changePad(mix: Mix, id: string, change: Partial<Omit<Pad, 'id'>>): Mix {
  const pads = new Map(mix.pads)
  const rival = change.key && padForKey(mix, change.key)
  if (rival) pads.set(rival.id, { ...rival, key: undefined })
  return { ...mix, pads: pads.set(id, { ...mix.pads.get(id)!, ...change }) }
}

export function removePad(mix: Mix, id: string): Mix {
  return tidy({ ...mix, pads: new Map([...mix.pads].filter(([each]) => each !== id)) })
}
