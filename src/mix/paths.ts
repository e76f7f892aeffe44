import { fileNameOf, isUrl } from './naming.ts'

/** Splits a path at either kind of slash, and resolves `.` and `..`. Only a leading `..` is kept. */
export function partsOf(path: string): string[] {
  const parts: string[] = []
  for (const part of path.split(/[\\/]/)) {
    if (part === '..' && parts.length && parts.at(-1) !== '..') parts.pop()
    else if (part && part !== '.') parts.push(part)
  }
  return parts
}

/** Normalises a path for comparison. macOS stores accents decomposed (NFD), and both macOS and Windows ignore case. */
export function normalisePath(path: string): string {
  return path.normalize('NFC').toLowerCase()
}

/** `2 Snare` before `10 Tom`, folder by folder. The locale is fixed, so that every machine makes the same mix. */
export function inNaturalOrder<T extends { readonly path: string }>(files: readonly T[]): T[] {
  const { compare } = new Intl.Collator('en', { numeric: true })
  const order = (a: readonly string[], b: readonly string[]): number => {
    for (let index = 0; index < Math.min(a.length, b.length); index++) {
      const difference = compare(a[index]!, b[index]!)
      if (difference) return difference
    }
    return a.length - b.length
  }
  return files
    .map((file) => ({ file, parts: partsOf(file.path) }))
    .sort(
      (a, b) =>
        order(a.parts, b.parts) || Number(a.file.path > b.file.path) - Number(a.file.path < b.file.path),
    )
    .map(({ file }) => file)
}

function grouped<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

/** How many trailing path segments to compare, in turn, when the full path has no match. */
const SUFFIX_LENGTHS = [4, 3, 2, 1]

/**
 * Matches each `src` of a mix in `folder` to a file: by exact path, or else by the longest matching path suffix. An
 * ambiguous source, as when two sources match one `kick.wav`, gets no file.
 */
export function matchSources<T extends { readonly path: string }>(
  sources: readonly string[],
  files: readonly T[],
  folder = '',
): Map<string, T> {
  const matches = new Map<string, T>()
  const pathOf = (src: string): string =>
    isUrl(src) ? fileNameOf(src) : partsOf(`${folder}/${src}`).join('/')
  const byPath = new Map(files.map((file) => [file.path, file]))
  for (const src of sources) {
    const file = byPath.get(folder || !byPath.has(src) ? pathOf(src) : src)
    if (file) matches.set(src, file)
  }
  for (const length of [Infinity, ...SUFFIX_LENGTHS]) {
    const suffixOf = (path: string): string => normalisePath(partsOf(path).slice(-length).join('/'))
    const taken = new Set(matches.values())
    const spare = files.filter((file) => !taken.has(file))
    const offered = grouped(spare, ({ path }) => suffixOf(path))
    const unmatched = sources.filter((src) => !matches.has(src))
    for (const [suffix, candidates] of grouped(unmatched, (src) => suffixOf(pathOf(src)))) {
      const [file, another] = offered.get(suffix) ?? []
      if (!file || another || new Set(candidates.map((src) => normalisePath(pathOf(src)))).size > 1) continue
      for (const src of candidates) matches.set(src, file)
    }
  }
  return matches
}
