import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { hasSharedData, sharedData } from '../support/shared-data.ts'
import { button, drag, scratch, useApp, valueAt, withMixer } from './page.ts'

const open = useApp()

/** A page of the host's own, on the application's server. `files` maps names to what is served for them. */
async function hostPage(html, files = {}) {
  const page = await open({ path: 'icon.svg' })
  const served = {
    'host.html': `<!doctype html>${html}<script type="module" src="element.js"></script>`,
    ...files,
  }
  for (const [name, body] of Object.entries(served)) {
    const contentType = name.endsWith('.html') ? 'text/html' : 'text/plain'
    await page.route(`**/${name}`, async (route) => route.fulfill({ body: await body, contentType }))
  }
  await page.goto(new URL('host.html', page.url()).href)
  await page.evaluate(() => {
    window.changes = []
    document.addEventListener('change', ({ detail }) => changes.push(detail))
  })
  return page
}

const inPanel = (page, action, argument?) => page.locator('gangway-panel').first().evaluate(action, argument)
const control = (page, name) => page.locator('gangway-panel').getByRole('slider', { name, exact: true })

function show(page, layout) {
  return inPanel(
    page,
    (panel, each) => {
      panel.layout = each
      return panel.ready
    },
    layout,
  )
}

test.skipIf(!hasSharedData)(
  'every shared panel draws each of its widgets, apart from the others',
  async () => {
    const names = readdirSync(sharedData('panels'))
    const files = Object.fromEntries(
      names.map((name) => [name, readFileSync(sharedData(`panels/${name}`), 'utf8')]),
    )
    const page = await hostPage(
      names.map((name) => `<gangway-panel src="${name}"></gangway-panel>`).join(''),
      files,
    )
    for (const name of names) {
      const boxes = await page.locator(`[src="${name}"]`).evaluate(async (panel) => {
        await panel.ready
        const widgets = [...panel.shadowRoot.querySelectorAll('.gw-widget')]
        return widgets.map((widget) => widget.getBoundingClientRect().toJSON())
      })
      expect(boxes, name).toHaveLength(files[name].match(/type["”]: ["“]_/g).length)
      const overlap = (a, b) =>
        a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
      const faulty = boxes.filter((a) => Math.min(a.width, a.height) < 24 || boxes.some((b) => overlap(a, b)))
      expect(faulty, name).toEqual([])
    }
  },
)

test('a panel alone emits changes, takes values and a theme, and starts no engine', async () => {
  const layout = {
    desk: { type: 'OcaBlock', fields: { k: { type: '_Knob' }, b: { type: '_GuiButtonToggle' } } },
  }
  const early = `Object.assign(document.querySelector('gangway-panel'), ${JSON.stringify({ layout, theme: 'light' })})`
  const page = await hostPage(`<gangway-panel></gangway-panel><script>${early}</script>`)
  await inPanel(page, (panel) => panel.ready.then(() => panel.set('desk/k', 10)))
  await expect.poll(() => control(page, 'k').getAttribute('aria-valuenow')).toBe('10')
  expect(await page.evaluate(() => changes)).toEqual([])

  await drag(page, control(page, 'k'), [[0, -50]])
  await button(page, 'b').click()
  // 200 px is the whole range.
  expect(await page.evaluate(() => changes.slice(-2))).toEqual([
    { path: 'desk/k', value: expect.closeTo(35) },
    { path: 'desk/b', value: true },
  ])
  const background = () => inPanel(page, (panel) => getComputedStyle(panel).backgroundColor)
  expect(await background()).toBe('rgb(236, 237, 239)')
  await inPanel(page, (panel) => panel.removeAttribute('theme'))
  expect(await background()).toBe('rgb(43, 43, 43)')
  const fetched = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
  expect(fetched.filter((name) => /worker|processor|wasm/.test(name))).toEqual([])
})

test('the panners report in the layout’s own angles and paths', async () => {
  const page = await hostPage('<gangway-panel></gangway-panel>')
  await show(page, {
    m: { type: '_MDP', angle: 90 },
    c: { type: '_CMDP', channels: [{ name: 'Sax', angle: 0, depth: 50 }] },
  })
  const cap = (name) => page.locator(`${name} [role="slider"][data-part="cap"]`)
  await drag(page, cap('.gw-mdp'), [[40, 0]])
  // Angle 0 is screen right, so left is towards the listener.
  await drag(page, cap('.gw-cmdp'), [[-40, 0]])
  const last = await page.evaluate(() => Object.fromEntries(changes.map(({ path, value }) => [path, value])))
  expect(Object.keys(last)).toEqual(['m/ltp', 'c/ch0/val'])
  expect(Math.min(...Object.values(last))).toBeGreaterThan(65)
})

test('markup in a label or a colour stays text', async () => {
  const markup = '"><img src=x>'
  const colors = [
    'color',
    'indicator_color',
    'cap_color',
    'tick_color',
    'knob_fill_color',
    'tick_font_family',
  ]
  const keys = {
    ...Object.fromEntries(colors.map((key, at) => [key, at % 2 ? markup : 'red; background: url(x)'])),
    label_active: markup,
    positions: [markup, 'b'],
    channels: [{ name: markup, label: markup, group: markup }],
  }
  const types = [
    '_Knob',
    '_LTP',
    '_GCA',
    '_MDP',
    '_CMDP',
    '_Fader',
    '_BarGraph',
    '_GuiButtonToggle',
    'SelectorSwitch',
  ]
  const fields = Object.fromEntries([...types, markup].map((type) => [type, { ...keys, type }]))
  const page = await hostPage('<gangway-panel></gangway-panel>')
  await show(page, { all: { type: 'OcaBlock', description: markup, fields } })
  const cells = await page.locator('.gw-panel-cell').allTextContents()
  expect(cells.map((text) => text.includes(markup))).toEqual(Array(types.length + 1).fill(true))
  expect(await page.locator('img, [style*="url("], [style*="<"]').count()).toBe(0)
})

test('the last layout set wins over a slow fetch, and a broken one is shown and sent as an error', async () => {
  let answer: (text: string) => void
  const slow = new Promise((resolve) => {
    answer = resolve
  })
  const page = await hostPage('<gangway-panel></gangway-panel>', { 'slow.json': slow })
  await Promise.all([
    page.waitForRequest('**/slow.json'),
    inPanel(page, (panel) => panel.setAttribute('src', 'slow.json')),
  ])
  const first = await page.evaluateHandle(() => [document.querySelector('gangway-panel').ready])
  await show(page, '"quick": { "type": "_Knob" }')
  answer('{ "slow": { "type": "_Knob" } }')
  await first.evaluate(([ready]) => ready)

  const failure = (keys) =>
    inPanel(
      page,
      (panel, each) =>
        new Promise((resolve) =>
          Object.assign(panel, each).addEventListener('error', ({ message }) => resolve(message)),
        ),
      keys,
    )
  expect(await failure({ src: 'absent.json' })).toMatch(/absent\.json.*404/)
  const message = await failure({ layout: '{ "a": {\n"type": "_Knob",\n"max": "loud" } }' })
  expect(message).toContain('Line 3, key "a.max"')
  expect(await page.getByRole('alert').textContent()).toBe(message)
  expect(await page.getByRole('slider').getAttribute('aria-label')).toBe('quick')
})

test('a panel drives the page’s mixer and follows it, and a drag is one undo step', async () => {
  const tone = [new Float32Array(48_000).fill(0.5)]
  const { paths } = scratch({ 'a.wav': tone, 'b.wav': tone })
  const page = await open({ args: paths })
  await page.evaluate(() => document.body.prepend(document.createElement('gangway-panel')))
  await withMixer(page, (mixer) => mixer.rig({ 'ch/a/level': -6, 'ch/b/level': -18 }))
  const channels = [{ path: 'ch/a/level' }, { path: 'ch/b/level' }]
  await show(page, {
    ltp: { type: '_LTP', path: 'ch/a/level', rotation_path: 'ch/a/pan' },
    pair: {
      type: '_GCA',
      label_active: 'pair',
      value_min: -60,
      value_max: 0,
      channels,
      layout: { height: 300 },
    },
    mute: { type: '_GuiButtonToggle', label_active: 'Hush', path: 'ch/b/mute' },
    meter: { type: '_BarGraph', label_active: 'Signal', path: 'ch/a' },
  })
  const text = (name) => control(page, name).getAttribute('aria-valuetext')
  const levels = () => withMixer(page, (mixer) => Object.values(mixer.nab('ch/+/level')))
  expect([await text('ltp'), await text('pair')]).toEqual(['−6.0 dB', '−12.0 dB'])

  await drag(page, control(page, 'ltp'), [[0, 60]])
  expect(await valueAt(page, 'ch/a/level')).toBeLessThan(-12)
  await withMixer(page, (mixer) => mixer.undo())
  await expect.poll(() => text('ltp')).toBe('−6.0 dB')

  await control(page, 'pair').press('Home')
  expect(await levels()).toEqual([-54, -60])
  await control(page, 'pair').press('End')
  expect(await levels()).toEqual([0, -6])
  await withMixer(page, (mixer) => mixer.undo())
  await expect.poll(() => text('pair')).toBe('−60.0 dB')
  await control(page, 'pair').press('Enter')
  await page.keyboard.type('-12\n')
  expect(await levels()).toEqual([-6, -18])

  await withMixer(page, (mixer) => mixer.set('ch/a/pan', -100))
  await expect.poll(() => text('ltp rotation')).toBe('L100')
  await button(page, 'Hush').click()
  expect(await valueAt(page, 'ch/b/mute')).toBe(true)

  await withMixer(page, (mixer) => mixer.rig({ 'transport/loop': true, 'transport/playing': true }))
  // Half of full scale, 6 dB down, all on the left.
  const meter = page.getByRole('meter', { name: 'Signal' })
  await expect.poll(() => meter.getAttribute('aria-valuenow')).toBe('-12')
})

test('among several mixers a panel drives none, until it is told which', async () => {
  const mixers = '<gangway-mixer id="one"></gangway-mixer><gangway-mixer id="two"></gangway-mixer>'
  const page = await hostPage(`<gangway-panel></gangway-panel>${mixers}`)
  await show(page, { k: { type: '_Knob', path: 'master/gain' } })
  const gains = await inPanel(page, (panel) =>
    [() => {}, () => panel.setAttribute('for', 'two'), () => Object.assign(panel, { mixer: one.mixer })].map(
      (choose, step) => {
        choose()
        panel.set('master/gain', step + 1)
        return [one, two].map(({ mixer }) => mixer.get('master/gain'))
      },
    ),
  )
  expect(gains).toEqual([
    [0, 0],
    [0, 2],
    [3, 2],
  ])
})
