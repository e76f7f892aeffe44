import { quote } from './text-error.ts'

/** Longer than any key or address that Gangway defines. It bounds the cost of the comparison. */
const MAX_NAME_LENGTH = 100

/** Damerau–Levenshtein distance (optimal string alignment): swapping two adjacent characters counts as one edit. */
function distance(a: string, b: string): number {
  let twoBack: number[] = []
  let back = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const change = back[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      row[j] = Math.min(back[j]! + 1, row[j - 1]! + 1, swapped ? twoBack[j - 2]! + 1 : change, change)
    }
    twoBack = back
    back = row
  }
  return back[b.length]!
}

/** The name closest to `wrong`, ignoring case, if it is within `maxEdits`. The first wins a tie. */
export function nearest(wrong: string, names: Iterable<string>, maxEdits = Infinity): string | undefined {
  const text = wrong.slice(0, MAX_NAME_LENGTH).toLowerCase()
  let best: string | undefined
  let fewest = maxEdits + 1
  for (const name of names) {
    if (Math.abs(name.length - text.length) >= fewest) continue
    const edits = distance(text, name.slice(0, MAX_NAME_LENGTH).toLowerCase())
    if (edits >= fewest) continue
    best = name
    fewest = edits
  }
  return best
}

/** The name that `wrong` is probably a typo for. */
export function misspelt(wrong: string, names: Iterable<string>): string | undefined {
  return nearest(wrong, names, Math.min(2, Math.floor(wrong.length / 3)))
}

/** A sentence to end an error with, or nothing. */
export function didYouMean(name: string | undefined): string {
  return name === undefined ? '' : ` Did you mean ${quote(name)}?`
}
