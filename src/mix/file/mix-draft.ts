import { LAYOUT, LISTS, layoutOf, type Mix, type Owner } from '../mix.ts'
import { copyJson, lazyObject } from './lazy-copy.ts'
import { type MixFile, readMix } from './mix-file.ts'
import { FORMAT, VERSION } from './mix-schema.ts'

type Writable<T> = T extends object ? { -readonly [Key in keyof T]: Writable<T[Key]> } : T

type AlwaysPresent = (typeof LISTS)[number] | 'markers' | 'values' | 'automation'

/** A copy of the mix file that may be altered. It has all the lists and tables, even those that are empty. */
export type MixDraft = Writable<MixFile> & Writable<Required<Pick<MixFile, AlwaysPresent>>>

/** Mutates the draft, or returns a complete mix file to use instead. */
export type MixChange = (mix: MixDraft) => unknown

/**
 * A mutable copy of the mix file. Each top-level key, and each automation lane, is copied lazily when it is first read.
 * `onCopy` is told of the items of each list that is copied, with their originals.
 */
export function draftOf(
  mix: Mix,
  onCopy?: (copies: readonly Owner[], originals: readonly Owner[]) => void,
): MixDraft {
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
  const copyList = (list: (typeof LISTS)[number]) => (): Owner[] => {
    const originals = [...mix[list].values()]
    const copies = copyJson(originals)
    onCopy?.([...copies], originals)
    return copies
  }
  const copyValues = (): object => {
    const copy: Record<string, unknown> = {}
    for (const [address, value] of values) if (address !== LAYOUT) copy[address] = value
    return copy
  }
  return lazyObject([
    ...Object.entries(whole).flatMap(([key, value]) =>
      value === undefined ? [] : [[key, copied(value)] as const],
    ),
    ...LISTS.map((list) => [list, copyList(list)] as const),
    ['values', copyValues],
    [
      'automation',
      (): object => lazyObject([...automation].map(([address, points]) => [address, copied(points)])),
    ],
  ]) as MixDraft
}

/** Runs a program's function on a draft of the mix, and returns the file that it has made. */
export function alteredDraft(mix: Mix, change: MixChange): Readonly<Record<string, unknown>> {
  if (typeof change !== 'function')
    throw new TypeError('edit takes a function, which alters the mix file that it is given.')
  const lists: (readonly [readonly Owner[], readonly Owner[]])[] = []
  const draft = draftOf(mix, (...list) => lists.push(list))
  const returned = change(draft) as Record<string, unknown> | null | undefined
  if (returned instanceof Promise) {
    returned.catch(() => {})
    throw new TypeError('The function given to edit must not be async. Await what it needs first.')
  }
  const file = returned?.format === FORMAT ? returned : draft
  for (const [copies, originals] of lists) {
    const renamed = originals.find(({ id }, index) => copies[index]!.id !== id)
    if (renamed) checkNewId(file, renamed.id)
  }
  return file
}

/** A new id looks like a removal and an addition, and a removal would silently take the strip's settings with it. */
function checkNewId(file: object, oldId: string): void {
  try {
    readMix({ ...file })
  } catch (cause) {
    const advice = `The id "${oldId}" was changed, so all that refers to it must change too. To rename it, set its "name" instead.`
    throw new Error(`${(cause as Error).message} ${advice}`, { cause })
  }
}
