import { expect, test } from 'vitest'
import { fakeMidi } from '../support/fake-midi.js'
import { mixOf, RATE, steady } from '../support/signals.ts'
import { button, downloaded, dropFiles, fromMenu, scratch, slider, useApp } from './page.ts'

const open = useApp()
const MAPPING = { address: 'ch/a/level', port: 'Box', type: 'cc', channel: 1, number: 7 }

/** A mix with one of everything that show mode guards. The file of the channel `lost` is missing. */
async function openShow(rest = {}) {
  const mix = mixOf(['a', 'b', 'lost'], {
    name: 'Gala',
    scenes: [{ id: 'verse', name: 'Verse', values: { 'ch/a/gain': -9 } }],
    pads: [{ id: 'horn', name: 'Horn', src: 'a.wav', channel: 'a' }],
    knobs: [{ id: 'sweep', name: 'Sweep', links: [{ address: 'ch/b/pan', type: 'linked' }] }],
    panel: { lights: { type: '_Knob', label_active: 'Lights' } },
    ...rest,
  })
  mix.channels.push({ id: 'mic', input: [0], clips: [] })
  const audio = [steady(4 * RATE, 0.1)]
  const { paths } = scratch({ 'mix.json': mix, 'a.wav': audio, 'b.wav': audio })
  const page = await open({ args: [paths[0]] })
  await slider(page, 'a level').waitFor()
  return page
}

/** A change of full screen comes late, and closes any menu that has been opened meanwhile. */
const untilFullScreen = (page, on) =>
  page.waitForFunction((wanted) => !!document.fullscreenElement === wanted, on)

async function startShow(page) {
  await fromMenu(page, 'Show mode')
  await page.locator('.show-mode-indicator').waitFor()
  await untilFullScreen(page, true)
}

async function endShow(page) {
  await fromMenu(page, 'Leave show mode', 'Show mode')
  await untilFullScreen(page, false)
}

const named = (page, role, name) => page.getByRole(role, { name, exact: true })
const mixFile = async (page) => String((await downloaded(page, () => page.keyboard.press('Control+s'))).bytes)

/** The names of those that can be seen. */
async function shownOf(controls) {
  const shown = []
  for (const [name, control] of Object.entries(controls))
    if (await control.first().isVisible()) shown.push(name)
  return shown
}

/** Each control is there, goes in show mode, and comes back after it. */
async function expectPutAway(page, controls) {
  await expect.poll(() => shownOf(controls)).toEqual(Object.keys(controls))
  await startShow(page)
  await expect.poll(() => shownOf(controls)).toEqual([])
  await endShow(page)
  await expect.poll(() => shownOf(controls)).toEqual(Object.keys(controls))
}

const buttons = (page, ...names) => Object.fromEntries(names.map((name) => [name, button(page, name)]))

/** Starts show mode afresh, so that the hint can only come from this action. */
async function expectRefused(page, action) {
  const hint = page.getByText('Editing is locked in show mode.')
  await startShow(page)
  expect(await hint.count()).toBe(0)
  await action()
  await expect.poll(() => hint.count(), { message: String(action) }).toBe(1)
  expect(await page.getByRole('dialog').count()).toBe(0)
  expect(await page.getByRole('textbox', { name: /^Name of/ }).count()).toBe(0)
  await endShow(page)
}

test('show mode leaves in the menu only what does not change, replace or leave the mix', async () => {
  const page = await openShow()
  await startShow(page)
  await button(page, 'Menu').click()
  expect(await page.locator(':popover-open :is(button, a)').allTextContents()).toEqual([
    'Layout and monitoring…',
    'Scenes',
    'Super knobs',
    'Leave show mode',
    'Phones and tablets…',
    'MIDI controllers…',
    'MQTT broker…',
    expect.stringMatching(/ theme$/),
    'Shortcuts and gestures',
    'About Gangway',
  ])
})

test('show mode puts away the editing controls of the top bar, the desk and the timeline', async () => {
  const page = await openShow()
  await button(page, 'Timeline').click()
  await expectPutAway(page, {
    ...buttons(page, 'Gala', 'Add files', 'Export', 'Add bus'),
    ...buttons(page, 'Split at the playhead', 'Add a marker', 'Draw automation'),
  })
  await page.locator('.clip').first().click()
  await expectPutAway(page, { figures: page.locator('.timeline-inspector') })

  await startShow(page)
  await named(page, 'checkbox', 'Select a').check()
  expect(await named(page, 'region', 'Selected strips').getByRole('button').count()).toBe(0)
})

test('show mode puts away what changes scenes, pads, super knobs and inputs, and they still play', async () => {
  const page = await openShow()
  const name = named(page, 'textbox', 'Name')
  await button(page, 'Scenes').click()
  await expectPutAway(page, { name, ...buttons(page, 'Remove Verse', 'Update Verse', 'Store a scene') })
  await button(page, 'Knobs').click()
  await expectPutAway(page, {
    name,
    link: named(page, 'combobox', 'Link'),
    unlink: named(page, 'combobox', 'Unlink'),
    ...buttons(page, 'Remove Sweep', 'New super knob'),
  })
  await button(page, 'Pads').click()
  await expectPutAway(page, {
    name,
    add: page.getByText('Add pads…'),
    destination: named(page, 'combobox', 'Channel for new pads'),
    channel: named(page, 'combobox', 'Horn channel'),
    key: named(page, 'textbox', 'Horn key'),
    ...buttons(page, 'Remove Horn'),
  })
  await button(page, 'Inputs').click()
  const source = named(page, 'combobox', 'mic source')
  expect(await source.isDisabled()).toBe(false)
  await startShow(page)
  expect(await source.isDisabled()).toBe(true)

  const shown = (label) => slider(page, label).getAttribute('aria-valuenow')
  await button(page, 'Scenes').click()
  await button(page, 'Verse recall').click()
  await expect.poll(() => shown('a level')).toBe('-9')
  await button(page, 'Knobs').click()
  await slider(page, 'Sweep').press('End')
  await expect.poll(() => shown('b pan')).toBe('100')
})

test('with no scene yet, show mode says how to add one', async () => {
  const page = await openShow({ scenes: [] })
  await startShow(page)
  await fromMenu(page, 'Scenes')
  await page.getByText('Leave show mode to add one.').waitFor()
  expect(await button(page, 'Store a scene').count()).toBe(0)
})

test('show mode refuses each key, press and drop that would edit, and says why', async () => {
  const page = await openShow()
  const choosers = []
  page.on('filechooser', (chooser) => choosers.push(chooser))
  const plate = page.locator('.name-plate').getByRole('button', { name: 'a', exact: true })
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key)
  }
  // One edit to undo, and one to redo.
  for (const kind of ['Subgroup', 'Subgroup']) {
    await fromMenu(page, kind, 'Add bus')
    await keys('Escape')
  }
  await button(page, 'Undo').click()
  await button(page, 'Timeline').click()
  const before = await mixFile(page)

  for (const action of [
    () => keys('Control+z'),
    () => keys('Control+Shift+z'),
    () => keys('Control+o'),
    () => keys('m'),
    () => keys('Control+a', 'g'),
    () => keys('Control+a', 'Delete'),
    () => keys('Control+a', 'F2'),
    () => plate.press('F2'),
    () => plate.press('Alt+ArrowRight'),
    () => button(page, 'File missing. Relink lost').click(),
    () => page.locator('.save-indicator').click(),
    () => dropFiles(page, scratch({ 'c.wav': [steady(99, 0.1)] }).paths),
    async () => {
      await button(page, 'Panel').click()
      await button(page, 'Edit panel').click()
    },
  ])
    await expectRefused(page, action)
  expect(choosers).toEqual([])
  expect(await mixFile(page)).toBe(before)
})

test('in show mode, neither a strip nor a clip follows a drag', async () => {
  const page = await openShow()
  await button(page, 'Timeline').click()
  async function whileDragging(locator, look) {
    const { x, y, width, height } = await locator.boundingBox()
    await page.mouse.move(x + width / 2, y + height / 2)
    await page.mouse.down()
    await page.mouse.move(x + width / 2 + 150, y + height / 2, { steps: 6 })
    await page.evaluate(() => new Promise(requestAnimationFrame))
    const seen = await look()
    await page.mouse.up()
    return seen
  }
  const clip = page.locator('.clip').first()
  const clipMoves = async () => {
    const { x } = await clip.boundingBox()
    return (await whileDragging(clip, () => clip.boundingBox())).x !== x
  }
  const stripMoves = async () =>
    (await whileDragging(page.locator('.name-plate button').first(), () =>
      page.locator('[data-drop]').count(),
    )) > 0
  await startShow(page)
  expect([await clipMoves(), await stripMoves()]).toEqual([false, false])
  await endShow(page)
  await button(page, 'Timeline').click()
  expect([await clipMoves(), await stripMoves()]).toEqual([true, true])
})

test('show mode ends MIDI learn, and locks the mappings', async () => {
  const page = await openShow({ midi: [MAPPING] })
  await page.addInitScript(`{
    const midi = (${fakeMidi})()
    navigator.requestMIDIAccess = midi.requestMIDIAccess
    navigator.permissions.query = midi.permissions.query
  }`)
  page.once('dialog', (dialog) => dialog.accept())
  await page.reload()
  await slider(page, 'a level').waitFor()
  const locks = async () => [
    await button(page, 'Learn').isDisabled(),
    await named(page, 'combobox', 'Kind of control').isDisabled(),
  ]
  await fromMenu(page, 'MIDI controllers…')
  await expect.poll(locks).toEqual([false, false])
  await button(page, 'Learn').click()
  const bar = named(page, 'region', 'MIDI learn')
  await bar.waitFor()

  await startShow(page)
  await expect.poll(() => bar.count()).toBe(0)
  await fromMenu(page, 'MIDI controllers…')
  await page.getByText('Locked in show mode.').waitFor()
  expect(await locks()).toEqual([true, true])
})

test('in show mode, leaving the page asks first', async () => {
  const page = await openShow()
  const asks = () => page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })))
  await expect.poll(asks).toBe(false)
  await startShow(page)
  await expect.poll(asks).toBe(true)
  await endShow(page)
  await expect.poll(asks).toBe(false)
})
