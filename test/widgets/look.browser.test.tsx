import axe from 'axe-core'
import { expect, onTestFinished, test } from 'vitest'
import {
  Button,
  Cmdp,
  Fader,
  faderLevel,
  Gca,
  Knob,
  Ltp,
  Mdp,
  Meter,
  panPosition,
  Readout,
  Selector,
  SuperKnob,
} from '../../src/widgets/index.ts'
import { centreOf } from './input.ts'
import { mount, percentage } from './stage.tsx'

const TICKS = [12, 6, 0, -6, -12, -20, -30, -40, -60]

function desk({ height = 300, db = -6, theme, shadow } = {}) {
  const view = (bind) => {
    const level = (label) => ({ ...bind('db'), label, quantity: faderLevel, ticks: TICKS })
    const sources = ['#f0685c', '#f2cf4a', '#203080'].map((color, index) => ({
      ...{ id: color, label: `Source ${index}`, color, group: 'all', level: db, muted: index === 0 },
      ...{ x: index, y: 1, angleDeg: 0, slide: 50, azimuthDeg: 90 * index, distance: 50, elevationDeg: 30 },
    }))
    const plane = { sources, levelQuantity: faderLevel, selectedId: '#f2cf4a', editsElevation: true }
    const members = [{ label: 'Kick', value: db }]
    return (
      <main
        data-theme={theme}
        style={{
          display: 'grid',
          gridTemplate: `${height}px auto / 64px 64px 100px 100px 30px`,
          background: 'var(--gw-background)',
        }}
      >
        <Fader {...level('fader')} />
        <Ltp {...level('ltp')} rotationLabel="pan" rotationQuantity={panPosition} rotation={0} />
        <Gca {...level('macro')} members={members} />
        <Gca {...level('micro')} members={members} view="micro" />
        <Meter label="meter" bars={2} read={(peaks) => peaks.fill(1)} showScale />
        <Knob {...level('knob')} showLabel valueText="below" />
        <Readout {...level('readout')} />
        <Button label="Mute" value={true} />
        <Button label="Solo" value={false} />
        <Selector {...bind('db')} label="selector" positions={['Mic', 'Line']} showLabel />
        <div style={{ gridArea: '1 / 6', display: 'flex', width: '600px' }}>
          <Mdp {...plane} label="mdp" bounds={{ minX: -1, maxX: 3, minY: 0, maxY: 2 }} trackLength={1} />
          <Cmdp
            {...plane}
            label="cmdp"
            distanceQuantity={percentage}
            groups={[{ id: 'all', label: 'All' }]}
            onGroupChange={() => {}}
          />
        </div>
        <div style={{ gridArea: '2 / 6' }}>
          <SuperKnob
            label="super"
            value={0.5}
            targets={[{ label: 'Pan', quantity: panPosition, link: { type: 'left' } }]}
            onLinkChange={() => {}}
          />
        </div>
      </main>
    )
  }
  return mount({ db }, view, { shadow })
}

test.each([
  ['dark', true, 'rgb(43, 43, 43)'],
  ['light', true, 'rgb(236, 237, 239)'],
  ['dark', false, 'rgb(43, 43, 43)'],
  ['light', false, 'rgb(236, 237, 239)'],
])('axe finds nothing in the %s theme (shadow root: %s)', async (theme, shadow, background) => {
  const { host, find } = await desk({ theme: theme === 'light' ? theme : undefined, shadow })
  expect(getComputedStyle(find('main')).backgroundColor).toBe(background)
  const { violations, passes } = await axe.run(host)
  expect(violations.map(({ id, nodes }) => [id, nodes.map((node) => node.html)])).toEqual([])
  expect(passes.map(({ id }) => id)).toContain('color-contrast')
})

test('the light theme applies from the host, and from a page that has the styles', async () => {
  const { host, root, find } = await desk()
  document.adoptedStyleSheets = [...root.adoptedStyleSheets]
  onTestFinished(() => {
    document.adoptedStyleSheets = []
  })
  for (const element of [host, document.body]) {
    element.dataset.theme = 'light'
    const background = getComputedStyle(find('main')).backgroundColor
    delete element.dataset.theme
    expect(background).toBe('rgb(236, 237, 239)')
  }
})

test('a page overrides one colour from above the host, or on a host with a theme', async () => {
  const { host, find } = await desk()
  const fill = () => getComputedStyle(find('.gw-fill')).backgroundColor
  document.body.style.setProperty('--gw-accent', 'rgb(1, 2, 3)')
  const inherited = fill()
  document.body.style.removeProperty('--gw-accent')
  expect([inherited, fill()]).toEqual(['rgb(1, 2, 3)', 'rgb(244, 144, 44)'])
  host.dataset.theme = 'light'
  host.style.setProperty('--gw-accent', 'rgb(4, 5, 6)')
  expect(fill()).toBe('rgb(4, 5, 6)')
})

test('tracks line up, and each cap is a 44 px target centred on its value', async () => {
  const { root, slider, at } = await desk({ db: 0 })
  const spans = [...root.querySelectorAll('.gw-travel')].map(
    (travel) => `${travel.offsetTop}+${travel.offsetHeight}`,
  )
  expect(spans).toEqual(Array(5).fill('22+256'))
  for (const name of ['fader', 'ltp', 'macro']) {
    expect(Math.min(slider(name).offsetWidth, slider(name).offsetHeight)).toBeGreaterThanOrEqual(44)
    const unity = slider(name).closest('.gw-widget').querySelector('[data-reference]')
    expect(at(name).y).toBeCloseTo(centreOf(unity).y, 1)
  }
})

test.each([110, 200, 420])('at %d px, numbers keep clear of each other and of the cap', async (height) => {
  const { root } = await desk({ height })
  for (const widget of root.querySelectorAll('.gw-linear')) {
    const labels = [...widget.querySelectorAll('.gw-tick span')]
    const boxes = labels.map((label) => label.getBoundingClientRect())
    const cap = widget.querySelector('.gw-fader-cap, .gw-face, .gw-gca .gw-cap').getBoundingClientRect()
    expect(labels.map((label) => label.textContent)).toContain('0')
    expect(labels.length === TICKS.length).toBe(height >= 200)
    for (const [index, box] of boxes.entries()) {
      expect(box.right).toBeLessThan(cap.left)
      expect(box.left).toBeGreaterThanOrEqual(widget.getBoundingClientRect().left)
      if (index > 0) expect(box.top).toBeGreaterThan(boxes[index - 1].bottom)
    }
  }
})
