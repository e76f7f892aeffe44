import { expect, test } from 'vitest'
import { eventsOf, expectHeard, held, ready, stem, usePages, visit } from '../e2e/embed-site.ts'
import { BAND, SERVED } from './program.ts'
import { RELEASED } from './surface.ts'

const newPage = usePages()
const TRACKS = `
  <gangway-track id="vox" src="a.wav" name="Lead Vox" gain="-3" pan="20" gang="Band" color="#f06" at="0.5" solo></gangway-track>
  <p><gangway-track id="bass" src="low.wav" gang="Band" mute></gangway-track></p>`

async function open(markup, files = {}) {
  const page = await newPage()
  await visit(page, markup, { ...SERVED, 'a.wav': stem(0.25), 'band.json': BAND, ...files })
  return page
}

async function openReady(markup, files?) {
  const page = await open(markup, files)
  await ready(page)
  return page
}

const savedMix = (page) => page.evaluate(() => $('gangway-mixer').mixer.toJSON())
const partsOf = (page) =>
  page.evaluate(() =>
    [...$('gangway-mixer').shadowRoot.querySelectorAll('[part]')].flatMap(({ part }) => [...part]),
  )
const propertiesOf = (page, selector, names) =>
  page.evaluate(
    ([each, keys]) => Object.fromEntries(keys.map((key) => [key, $(each)[key]])),
    [selector, names],
  )

test('each attribute of a track is a property, and reaches the mix, at first and when it changes', async () => {
  const page = await openReady(`<gangway-mixer>${TRACKS}</gangway-mixer>`)
  const first = {
    src: 'a.wav',
    name: 'Lead Vox',
    gain: -3,
    pan: 20,
    gang: 'Band',
    color: '#f06',
    at: 0.5,
    solo: true,
    mute: false,
    channel: 'lead-vox',
  }
  expect(await propertiesOf(page, '#vox', Object.keys(first))).toEqual(first)
  const mix = await savedMix(page)
  expect(mix).toMatchObject({
    channels: [{ id: 'lead-vox', name: 'Lead Vox', color: '#f06', clips: [{ at: 0.5 }] }, { id: 'low' }],
    gangs: [{ id: 'band', name: 'Band', members: ['lead-vox', 'low'] }],
  })
  expect(mix.values).toEqual({
    'ch/lead-vox/gain': -3,
    'ch/lead-vox/pan': 20,
    'ch/lead-vox/solo': true,
    'ch/low/mute': true,
  })

  const second = {
    src: 'stereo.wav',
    name: 'Voice',
    gain: -9,
    pan: -5,
    gang: 'Front',
    color: '#0066ff',
    at: 1,
    solo: false,
    mute: true,
  }
  await page.evaluate((each) => void Object.assign($('#vox'), each), second)
  await expect
    .poll(() => savedMix(page))
    .toMatchObject({
      channels: [
        {
          id: 'lead-vox',
          name: 'Voice',
          color: '#0066ff',
          clips: [{ src: expect.stringContaining('stereo.wav'), at: 1 }],
        },
        { id: 'low' },
      ],
      gangs: expect.arrayContaining([expect.objectContaining({ name: 'Front', members: ['lead-vox'] })]),
    })
  expect((await savedMix(page)).values).toEqual({
    'ch/lead-vox/gain': -9,
    'ch/lead-vox/pan': -5,
    'ch/lead-vox/mute': true,
    'ch/low/mute': true,
  })
  expect(await page.locator('#vox').getAttribute('gain')).toBe('-9')

  await page.evaluate(() => $('#bass').remove())
  await expect.poll(async () => (await savedMix(page)).channels.map(({ id }) => id)).toEqual(['lead-vox'])
})

test('each attribute of the mixer is a property with its default, and src wins over tracks', async () => {
  const page = await openReady(`<gangway-mixer>${TRACKS}</gangway-mixer>`)
  const first = { src: '', view: 'player', theme: 'dark', allow: '', persist: false, context: undefined }
  expect(await propertiesOf(page, 'gangway-mixer', Object.keys(first))).toStrictEqual(first)

  const second = { src: 'band.json', view: 'desk', theme: 'light', allow: 'export' }
  await page.evaluate((each) => void Object.assign($('gangway-mixer'), each), second)
  for (const [name, value] of Object.entries(second))
    expect(await page.locator('gangway-mixer').getAttribute(name)).toBe(value)
  await expect.poll(async () => (await eventsOf(page, 'ready')).length).toBe(2)
  expect((await savedMix(page)).channels.map(({ id }) => id)).toEqual(['a', 'b', 'c'])
  await expect.poll(() => partsOf(page)).toContain('export')
  expect(await partsOf(page)).not.toContain('add')

  const bare = await page.evaluate(() => {
    const element = Object.assign(document.createElement('gangway-mixer'), { persist: true })
    return [element.view, element.allow, element.hasAttribute('persist')]
  })
  expect(bare).toEqual(['console', 'add export', true])
})

test('the mixer sends ready, change and transport, which bubble, and error, which does not', async () => {
  const page = await openReady(
    `<gangway-mixer>${TRACKS}<gangway-track id="lost" src="lost.wav"></gangway-track></gangway-mixer>`,
  )
  await expect
    .poll(async () => (await eventsOf(page, 'error')).map(({ from }) => from))
    .toEqual(['lost', 'gangway-mixer'])
  expect((await eventsOf(page, 'error'))[1].message).toContain('lost')
  expect((await eventsOf(page, 'ready')).length).toBe(1)

  await page.evaluate(() => {
    window.bubbled = []
    for (const type of ['ready', 'change', 'transport', 'error'])
      $('main').addEventListener(type, ({ detail }) => bubbled.push([type, detail]))
    const { mixer } = $('gangway-mixer')
    mixer.set('ch/low/pan', 10)
    mixer.rig({ 'transport/position': 1, 'transport/loop': true })
  })
  await page.locator('[part~=track] [part~=mute][part~=on]').click()
  expect(await page.evaluate(() => bubbled)).toMatchObject([
    ['change', { address: 'ch/low/pan', value: 10, origin: 'api' }],
    ['transport', { playing: false, loop: true, position: 1, duration: 2.5 }],
    ['change', { address: 'ch/low/mute', value: false, origin: 'console' }],
  ])
  expect(await page.locator('#bass').getAttribute('mute')).toBe('')

  await page.evaluate(() => void Object.assign($('gangway-mixer'), { src: 'lost.json' }))
  await expect.poll(async () => (await eventsOf(page, 'error')).at(-1).message).toContain('lost.json')
  await page.evaluate(() => void Object.assign($('gangway-mixer'), { src: 'band.json' }))
  await expect.poll(() => page.evaluate(() => bubbled.map(([type]) => type))).toContain('ready')
  expect(await page.evaluate(() => bubbled.map(([type]) => type))).not.toContain('error')
})

test('each view has its parts', async () => {
  const slow = held(stem(0.25))
  const extra = '<gangway-track src="slow.wav"></gangway-track><gangway-track src="lost.wav"></gangway-track>'
  const page = await open(`<gangway-mixer allow="add export">${TRACKS}${extra}</gangway-mixer>`, {
    'slow.wav': slow,
  })
  await expect.poll(() => partsOf(page)).toContain('progress')
  slow.release()
  await ready(page)
  const inAll = ['frame', 'track', 'master']
  for (const [view, parts] of Object.entries({
    player: RELEASED.Elements.parts.filter((part) => part !== 'progress' && part !== 'title'),
    console: inAll,
    desk: [...inAll, 'header', 'play', 'position', 'clock', 'add', 'export', 'message'],
  })) {
    await page.evaluate((each) => void Object.assign($('gangway-mixer'), { view: each }), view)
    if (view !== 'player') await expect.poll(() => partsOf(page)).not.toContain('tracks')
    await expect.poll(() => partsOf(page), { message: view }).toEqual(expect.arrayContaining(parts))
  }
  // Only a mix file has a name.
  await page.evaluate(() => void Object.assign($('gangway-mixer'), { src: 'band.json' }))
  await expect.poll(() => page.locator('[part~=title]').textContent()).toBe('Band')
})

test('a page styles the player by its theme, its custom properties and its parts', async () => {
  const page = await openReady(`<gangway-mixer>${TRACKS}</gangway-mixer>`)
  const styleOf = (part, name) =>
    page
      .locator(`[part~=${part}]`)
      .first()
      .evaluate((element, key) => getComputedStyle(element)[key], name)
  const dark = await styleOf('frame', 'color')
  await page.evaluate(() => void Object.assign($('gangway-mixer'), { theme: 'light' }))
  const light = await styleOf('frame', 'color')
  expect(light).not.toBe(dark)
  await page.evaluate(() => void Object.assign($('gangway-mixer'), { theme: 'auto' }))
  for (const [colorScheme, color] of Object.entries({ dark, light })) {
    await page.emulateMedia({ colorScheme })
    await expect.poll(() => styleOf('frame', 'color')).toBe(color)
  }

  await page.addStyleTag({
    content: `gangway-mixer { --gw-text: rgb(1, 2, 3); --gw-surface: rgb(4, 5, 6); --gw-radius: 7px; --gw-font: cursive }
      gangway-mixer::part(solo on) { color: rgb(7, 8, 9) }`,
  })
  for (const [part, name, value] of [
    ['frame', 'color', 'rgb(1, 2, 3)'],
    ['frame', 'backgroundColor', 'rgb(4, 5, 6)'],
    ['frame', 'borderTopLeftRadius', '7px'],
    ['frame', 'fontFamily', 'cursive'],
    ['solo][part~=on', 'color', 'rgb(7, 8, 9)'],
  ])
    await expect.poll(() => styleOf(part, name)).toContain(value)
})

test('the element takes the focus and the page’s context, outlives a move, and ends when it is removed', async () => {
  const page = await openReady('<gangway-mixer><gangway-track src="a.wav"></gangway-track></gangway-mixer>')
  const replaced = await page.evaluate(async () => {
    const element = $('gangway-mixer')
    const first = element.mixer
    element.context = new AudioContext({ sampleRate: 48000 })
    await element.mixer.ready
    element.mixer.set('transport/loop', true)
    element.focus()
    return element.mixer !== first
  })
  expect(replaced).toBe(true)
  await expect.poll(() => page.evaluate(() => document.activeElement.localName)).toBe('gangway-mixer')
  await page.keyboard.press('Enter')
  await expectHeard(page, [0.25])
  const result = await page.evaluate(async () => {
    const element = $('gangway-mixer')
    const { mixer, context } = element
    const shared = mixer.output.context === context
    document.body.append(element)
    await new Promise((resolve) => setTimeout(resolve))
    const kept = element.mixer === mixer && mixer.get('transport/playing')
    element.remove()
    await new Promise((resolve) => setTimeout(resolve))
    return [shared, kept, await mixer.play().catch(({ name }) => name), context.state]
  })
  expect(result).toEqual([true, true, 'AbortError', 'running'])
})
