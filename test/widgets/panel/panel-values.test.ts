import fc from 'fast-check'
import { expect, test } from 'vitest'
import { PanelValues } from '../../../src/widgets/panel/panel-values.ts'
import { readPanel } from '../../../src/widgets/panel/read-panel.ts'

const valuesOf = (layout) => new PanelValues(readPanel(layout))

test('no moves of a GCA’s cap change its children’s offsets', () => {
  const keepsBalance = (moves) => {
    const values = valuesOf({
      g: { type: '_GCA', channels: [{ default: 10 }, { default: 30 }, { default: 80 }] },
    })
    for (const value of [...moves, 50]) values.set('g', value)
    expect([1, 2, 3].map((child) => values.get(`g/ch_${child}`))).toEqual([20, 40, 90])
  }
  fc.assert(fc.property(fc.array(fc.integer({ min: -50, max: 150 })), keepsBalance), { seed: 1 })
})

test('a child that is set moves the cap to the new mean, and its listeners hear', () => {
  const values = valuesOf({ g: { type: '_GCA', num_channels: 2 } })
  const heard = []
  values.subscribe('g', () => heard.push(values.get('g')))
  values.set('g/ch_2', 60)
  expect(heard).toEqual([30])
  expect(values.get('g/ch_1')).toBe(0)
})

test('a super knob drives its links, even where they run in a circle', () => {
  const links = [
    { path: 'left', link: 'left' },
    { path: 'right', link: 'right', invert: true },
    { path: 'both', link: 'left-right' },
    { path: 'nowhere' },
  ]
  const knob = { type: '_Knob' }
  const values = valuesOf({
    m: { ...knob, links },
    left: knob,
    right: knob,
    both: { ...knob, links: [{ path: 'm' }] },
  })
  values.set('m', 75)
  expect(['m', 'left', 'right', 'both'].map((path) => values.get(path))).toEqual([75, 100, 50, 50])
})

test('set clamps and snaps, and refuses a wrong path or type', () => {
  const values = valuesOf({
    k: { type: '_Knob', scale: 'steps', steps: [1, 2, 8] },
    b: { type: '_GuiButtonToggle' },
  })
  values.set('k', 7)
  values.set('b', true)
  expect(() => values.set('k', Number.NaN)).toThrow('"k" takes a number')
  expect(() => values.set('b', 0)).toThrow('true or false')
  expect(() => values.set('z', 0)).toThrow('no value at "z"')
  expect([values.get('k'), values.get('b')]).toEqual([2, true])
})
