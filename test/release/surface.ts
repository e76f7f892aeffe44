import { readFileSync } from 'node:fs'
import { fixture } from './references.ts'

/** A surface.txt as `{ section: { name: items } }`. */
export function readSurface(url) {
  const sections = readFileSync(url, 'utf8').trim().split('\n\n')
  return Object.fromEntries(
    sections.map((section) => {
      const [title, ...lines] = section.split('\n')
      const entries = lines
        .map((line) => line.split(': '))
        .map(([name, items]) => [name, items?.split(' ') ?? []])
      return [title.slice(2), Object.fromEntries(entries)]
    }),
  )
}

export const RELEASED = readSurface(fixture('surface.txt'))

/** Each kind of address, with `ID` and `BUS` standing for ids. */
export const ADDRESSES = Object.entries(RELEASED['Addresses, with range and default']).flatMap(
  ([name, [range, initial, ...marks]]) => {
    const kinds = name.startsWith('(')
      ? ['ch', 'bus'].map((owner) => name.replace('(ch|bus)', owner))
      : [name]
    const text = initial.slice(1, -1)
    const isNumber = range.includes('..')
    return kinds.map((kind) => ({
      kind,
      initial: isNumber || range === 'switch' ? JSON.parse(text) : text,
      limits: isNumber ? range.split('..').map(Number) : undefined,
      choices: isNumber || range === 'switch' ? [] : range.split('|'),
      derived: marks.includes('derived'),
      stored: !marks.includes('transient') && !kind.startsWith('transport/'),
    }))
  },
)

const IDS = { ch: 'a', bus: 'x', gang: 'g', knob: 'k', scene: 's', pad: 'p' }

/** An address of that kind in `BAND`. A send goes to a bus `y`, which a test must add. */
export const addressIn = (kind) =>
  kind.replace(/^(\w+)\/ID/, (_, owner) => `${owner}/${IDS[owner]}`).replace('BUS', 'y')
