import { expect, test } from 'vitest'
import { CASES } from './mixes.ts'
import { ADDRESSES, RELEASED, readSurface } from './surface.ts'

const MIXES = Object.values(CASES).map(({ mix }) => mix)
const kindOf = (address) =>
  address.replace(/^(ch|bus|gang|knob|scene|pad)\/[^/]+/, '$1/ID').replace(/\/send\/[^/]+/, '/send/BUS')

/** One string for each thing that a surface promises. A list of choices may grow, so each is on its own. */
const promises = (surface) =>
  Object.entries(surface).flatMap(([title, lines]) =>
    Object.entries(lines).flatMap(([name, items]) =>
      ['', ...items.flatMap((item) => item.split('|'))].map((item) => `${title}: ${name} ${item}`),
    ),
  )

test('the public surface still has every item of the release', () => {
  const today = new Set(promises(readSurface(new URL('../package/surface.txt', import.meta.url))))
  expect(promises(RELEASED).filter((each) => !today.has(each))).toEqual([])
})

test('every released key of the mix file is in one of the mixes', () => {
  const objectsOf = (list) => {
    if (list === 'mix') return MIXES
    return (list === 'clips' ? objectsOf('channels') : MIXES).flatMap((owner) => owner[list] ?? [])
  }
  const unused = Object.entries(RELEASED['Keys of the mix file']).flatMap(([list, keys]) =>
    keys
      .filter((key) => objectsOf(list).every((each) => each[key] === undefined))
      .map((key) => `${list}.${key}`),
  )
  expect(unused).toEqual([])
})

test('every released address that is stored is off its default in one of the mixes, and every choice is made', () => {
  const written = MIXES.flatMap(({ values, layout }) => [
    ...Object.entries(values),
    ...(layout ? [['master/layout', layout]] : []),
  ]).map(([address, value]) => ({ kind: kindOf(address), value }))
  // The four bands, on channels and on buses, share their choices.
  const family = (kind) => kind.replace(/.*\/eq\/\d/, 'eq')
  const unused = ADDRESSES.filter(({ stored }) => stored).flatMap(({ kind, initial, choices }) => [
    ...(written.some((each) => each.kind === kind && each.value !== initial) ? [] : [kind]),
    ...choices
      .filter((choice) => choice !== initial)
      .filter(
        (choice) => !written.some((each) => family(each.kind) === family(kind) && each.value === choice),
      )
      .map((choice) => `${kind} = ${choice}`),
  ])
  expect(unused).toEqual([])
})
