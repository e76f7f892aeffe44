import { expect, test } from 'vitest'
import { eventsOf, ready, usePages, visit } from '../e2e/embed-site.ts'
import { join, until } from '../e2e/running-server.ts'
import { BAND, SERVED } from './program.ts'
import { testFolder } from './test-folder.ts'

const newPage = usePages()
const LAYOUT = {
  desk: {
    type: 'OcaBlock',
    fields: {
      pan: { type: '_Knob', label_active: 'Pan', path: 'ch/a/pan' },
      lights: { type: '_Knob', label_active: 'Lights', path: 'lights', value_default: 30 },
    },
  },
}
const press = (page, name, key) =>
  page.locator('gangway-panel').getByRole('slider', { name, exact: true }).press(key)

test('a panel from src drives the mixer that it is for, or is given, and tells of a hand but not of set', async () => {
  const page = await newPage()
  const mixers = ['one', 'two']
    .map((id) => `<gangway-mixer id="${id}" src="band.json"></gangway-mixer>`)
    .join('')
  const markup = `<gangway-panel src="panel.json" for="two" theme="light"></gangway-panel>${mixers}`
  await visit(page, markup, { ...SERVED, 'band.json': BAND, 'panel.json': LAYOUT })
  await Promise.all([ready(page, '#one'), ready(page, '#two'), page.evaluate(() => $('gangway-panel').ready)])
  const pans = () => page.evaluate(() => ['#one', '#two'].map((id) => $(id).mixer.get('ch/a/pan')))

  const read = await page.evaluate(() => {
    const panel = $('gangway-panel')
    const before = panel.get('lights')
    panel.set('lights', 500)
    panel.set('ch/a/pan', 25)
    return [panel.src, panel.theme, before, panel.get('lights')]
  })
  expect(read).toEqual(['panel.json', 'light', 30, 100])
  expect(await pans()).toEqual([0, 25])
  await expect(page.evaluate(() => $('gangway-panel').set('nothing', 1))).rejects.toThrow('nothing')

  await page.evaluate(() => void Object.assign($('gangway-panel'), { mixer: $('#one').mixer }))
  await press(page, 'Pan', 'End')
  expect(await pans()).toEqual([100, 25])
  expect((await eventsOf(page, 'change')).map(({ from, detail }) => [from, detail])).toMatchObject([
    ['two', { address: 'ch/a/pan', value: 25, origin: 'panel' }],
    ['one', { address: 'ch/a/pan', value: 100, origin: 'panel' }],
    ['gangway-panel', { path: 'ch/a/pan', value: 100 }],
  ])

  const outcome = await page.evaluate(() =>
    Object.assign($('gangway-panel'), { layout: '{ "desk": [' }).ready.then(
      () => 'drawn',
      () => 'refused',
    ),
  )
  expect(outcome).toBe('refused')
  expect(await eventsOf(page, 'error')).toMatchObject([
    { from: 'gangway-panel', message: expect.any(String) },
  ])
})

test('a panel mirrors its values on a broker, under its base, in either payload, with its credentials', async () => {
  const server = await testFolder().serve('--lan')
  const { url, username, password } = server.info.broker
  const client = await join(server.tcp, { password, filter: 'studio/#' })
  const page = await newPage()
  // The broker takes only its own pages, and this one runs nothing.
  await page.goto(`${server.url}server.json`)
  await page.evaluate(`import('/element.js').then(() => {})`)
  await page.evaluate(
    (given) => document.body.append(Object.assign(document.createElement('gangway-panel'), given)),
    {
      layout: LAYOUT,
      credentials: { username, password },
      base: 'studio/a',
      broker: url,
    },
  )
  await client.publishAsync('studio/a/lights', '55', { retain: true })
  await page.evaluate(() => $('gangway-panel').ready)
  await until(() => page.evaluate(() => $('gangway-panel').get('lights'))).toBe(55)

  const latest = () => client.at('studio/a/lights').at(-1)
  await press(page, 'Lights', 'End')
  await until(latest).toMatchObject({ val: 100, ts: expect.any(Number), GUID: expect.any(String) })
  await page.evaluate(() => void Object.assign($('gangway-panel'), { payload: 'value' }))
  await page.evaluate(() => $('gangway-panel').set('lights', 10))
  await until(latest).toMatchObject({ value: 10, full_id: expect.any(String) })
  const late = await join(server.tcp, { password, filter: 'studio/#' })
  await until(() => late.heard).toMatchObject([{ topic: 'studio/a/lights', retain: true }])
})
