import { LAYOUT, LISTS, layoutOf, type Mix } from '../mix.ts'
import { copyJson, lazyObject } from './lazy-copy.ts'
import type { MixFile } from './mix-file.ts'
import { FORMAT, VERSION } from './mix-schema.ts'

type Writable<T> = T extends object ? { -readonly [Key in keyof T]: Writable<T[Key]> } : T

type AlwaysPresent = (typeof LISTS)[number] | 'markers' | 'values' | 'automation'

/** A copy of the mix file that may be altered. It has all the lists and tables, even those that are empty. */
export type MixDraft = Writable<MixFile> & Writable<Required<Pick<MixFile, AlwaysPresent>>>

/** Mutates the draft, or returns a complete mix file to use instead. */
export type MixChange = (mix: MixDraft) => unknown

/**
 * A mutable copy of the mix file. Each top-level key, and each automation lane, is copied lazily when it is first read.
 */
export function draftOf(mix: Mix): MixDraft {
  const { name, sampleRate, loop, markers, panel, rest, values, automation } = mix
  const whole = {
    format: FORMAT,
    version: VERSION,
    name,
    sampleRate,
    layout: layoutOf(mix),
    ...rest,
    loop,
    markers,
    panel,
  }
  const copied = (value: unknown) => (): unknown => copyJson(value)
  const copyValues = (): object => {
    const copy: Record<string, unknown> = {}
    for (const [address, value] of values) if (address !== LAYOUT) copy[address] = value
    return copy
  }
  return lazyObject([
    ...Object.entries(whole).flatMap(([key, value]) =>
      value === undefined ? [] : [[key, copied(value)] as const],
    ),
    ...LISTS.map((list) => [list, (): unknown => copyJson([...mix[list].values()])] as const),
    ['values', copyValues],
    [
      'automation',
      (): object => lazyObject([...automation].map(([address, points]) => [address, copied(points)])),
    ],
  ]) as MixDraft
}
