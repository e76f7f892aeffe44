import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import * as widgets from '../../dist/widgets/index.js'
import { site, usePages } from '../e2e/embed-site.ts'
import { RELEASED } from './surface.ts'

const {
  cmdpSilenced,
  createGang,
  describeQuantity,
  faderLevel,
  gangChildren,
  moveGang,
  moveGangChild,
  panPosition,
} = widgets
const newPage = usePages()
const MODULES = ['preact', 'preact/hooks', 'preact/jsx-runtime']

/** Draws each control with fixed values, and notes what it asks for. */
function drawControls(h, render, { faderLevel, panPosition, describeQuantity, widgetStyles, ...all }) {
  window.asked = []
  const noting = (...names) =>
    Object.fromEntries(names.map((name) => [name, (...given) => asked.push([name, ...given])]))
  const control = (label, props, ...handlers) =>
    h(
      'div',
      { id: label, style: 'width: 320px; height: 320px; float: left' },
      h(all[label], { label, ...props, ...noting('onChange', ...handlers) }),
    )
  const level = { quantity: faderLevel, value: -6 }
  const source = { id: 'a', label: 'Source', level: 0 }
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(widgetStyles)
  document.adoptedStyleSheets.push(sheet)
  render(
    [
      control('Button', { value: false, behaviour: 'toggle', children: 'M' }),
      control('Fader', level, 'onGrab', 'onRelease'),
      control('Knob', { quantity: panPosition, value: 30 }),
      control('Selector', { positions: ['Off', 'Low', 'High'], value: 1 }),
      control(
        'Ltp',
        { ...level, rotationLabel: 'Rotation', rotationQuantity: panPosition, rotation: 0 },
        'onRotate',
      ),
      control(
        'Gca',
        { ...level, members: [{ label: 'Member', value: -6 }], view: 'micro' },
        'onMemberChange',
        'onViewChange',
      ),
      control('SuperKnob', {
        value: 0.5,
        targets: [{ label: 'Target', quantity: panPosition, link: { type: 'linked', inverted: true } }],
      }),
      control('Mdp', {
        levelQuantity: faderLevel,
        trackLength: 20,
        bounds: { minX: -50, maxX: 50, minY: -50, maxY: 50 },
        sources: [{ ...source, x: 0, y: 0, angleDeg: 0, slide: 50 }],
      }),
      control('Cmdp', {
        levelQuantity: faderLevel,
        distanceQuantity: describeQuantity({ max: 4 }),
        sources: [{ ...source, azimuthDeg: 30, distance: 1 }],
      }),
      h(
        'div',
        { style: 'position: fixed; inset: 0 0 auto auto; width: 40px; height: 200px' },
        h(all.MeterBridge, {}, h(all.Meter, { label: 'Meter', bars: 2, read: (peaks) => peaks.fill(0.5) })),
      ),
    ],
    document.body,
  )
}

test('each control draws in a page’s own Preact, shows its value, and asks for another', async () => {
  const imports = Object.fromEntries(MODULES.map((name) => [name, `/${name}.js`]))
  const { url } = await site({
    ...Object.fromEntries(
      MODULES.map((name) => [`${name}.js`, readFileSync(createRequire(import.meta.url).resolve(name))]),
    ),
    'widgets.js': readFileSync(new URL('../../dist/widgets/index.js', import.meta.url)),
    '': `<!doctype html><meta charset="utf-8"><script type="importmap">${JSON.stringify({ imports })}</script>
      <body><script type="module">
        import { h, render } from 'preact'
        import * as widgets from './widgets.js'
        ;(${drawControls})(h, render, widgets)</script>`,
  })
  const page = await newPage()
  await page.goto(url)
  const first = (id) =>
    page
      .locator(`#${id}`)
      .getByRole(id === 'Button' ? 'button' : 'slider')
      .first()
  const named = (name) => page.getByRole('slider', { name, exact: true })
  for (const [name, text] of Object.entries({
    Fader: '−6.0 dB',
    Knob: 'R30',
    Selector: 'Low',
    Rotation: 'C',
  }))
    expect(await named(name).getAttribute('aria-valuetext')).toBe(text)

  for (const [control, key, asked] of [
    [first('Button'), 'Enter', [['onChange', true]]],
    [named('Fader'), 'ArrowUp', [['onGrab'], ['onChange', -5], ['onRelease']]],
    [named('Knob'), 'End', [['onChange', 100]]],
    [named('Selector'), 'ArrowUp', [['onChange', 2]]],
    [named('Ltp'), 'End', [['onChange', 12]]],
    [named('Rotation'), 'End', [['onRotate', 100]]],
    [named('Gca'), 'PageDown', [['onChange', -12]]],
    [named('Gca'), 'v', [['onViewChange', 'macro']]],
    [page.getByRole('slider', { name: 'Member' }), 'ArrowUp', [['onMemberChange', 0, -5]]],
    [named('SuperKnob'), 'End', [['onChange', 1, [-100]]]],
    [first('Mdp'), 'End', [['onChange', { id: 'a', slide: 100, x: 0, y: 10 }]]],
    [first('Cmdp'), 'End', [['onChange', [{ id: 'a', distance: 4 }]]]],
  ]) {
    await control.press(key)
    expect.soft(await page.evaluate(() => window.asked.splice(0)), `${key} on ${control}`).toEqual(asked)
  }
  const meter = page.getByRole('meter', { name: 'Meter' })
  await expect.poll(async () => Number(await meter.getAttribute('aria-valuenow'))).toBeCloseTo(-6, 0)

  const unset = await page.evaluate(
    (names) => names.filter((name) => !getComputedStyle(document.body).getPropertyValue(`--gw-${name}`)),
    RELEASED.Elements['--gw-*'],
  )
  expect(unset).toEqual([])
})

test('the quantities keep their scales and their text', () => {
  expect([-144, 0, 12].map((db) => faderLevel.scale.toPosition(db))).toEqual([0, expect.closeTo(0.75, 4), 1])
  expect([faderLevel.format(-144), faderLevel.parse('−6,5 dB'), faderLevel.resetValue]).toEqual([
    '−∞ dB',
    -6.5,
    0,
  ])
  expect([panPosition.format(-30), panPosition.parse('R45'), panPosition.scale.fromPosition(0.25)]).toEqual([
    'L30',
    45,
    -50,
  ])

  const halfWay = (description, rate?) => describeQuantity(description, rate).scale.fromPosition(0.5)
  expect(halfWay({ min: 10, max: 1000, scale: 'logarithmic' })).toBeCloseTo(100, 9)
  expect(halfWay({ max: 100, logExponent: 2 })).toBeCloseTo(25, 9)
  expect(halfWay({ scale: 'audio' })).toBeCloseTo(0.1, 9)
  expect(halfWay({ max: 10, neutral: 2, scale: 'split' })).toBeCloseTo(2, 9)
  expect(halfWay({ scale: 'steps', values: [1, 2, 50] })).toBe(2)
  expect(halfWay({ max: 0.5, sampleRate: true }, 48000)).toBe(12000)
  const wet = describeQuantity({
    max: 100,
    default: 20,
    unit: '%',
    scalePoints: [{ value: 0, label: 'Dry' }],
  })
  expect([wet.resetValue, wet.format(0), wet.parse('Dry'), wet.parse('40 %')]).toEqual([20, 'Dry', 0, 40])
  expect(() => describeQuantity({ min: 0, max: 10, scale: 'logarithmic' })).toThrow(RangeError)
})

test('a gang keeps its offsets past an end stop, and a solo silences the other groups', () => {
  const gang = createGang({ min: 0, max: 100 }, [20, 60])
  expect(gang).toEqual({ range: { min: 0, max: 100 }, value: 40, offsets: [-20, 20] })
  expect(gangChildren(moveGang(gang, 100))).toEqual([80, 100])
  expect(gangChildren(moveGang(moveGang(gang, 100), 40))).toEqual([20, 60])
  expect(gangChildren(moveGangChild(gang, 0, 30))).toEqual([30, 60])

  const groups = [{ id: 'band', soloed: true }, { id: 'choir' }]
  const sources = [{ group: 'band' }, { group: 'band', muted: true }, { group: 'choir' }]
  expect(sources.map((source) => cmdpSilenced(source, groups))).toEqual([false, true, true])
})
