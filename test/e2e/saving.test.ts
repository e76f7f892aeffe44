import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { newPage } from '../support/app.js'
import { gainOf, largestError, mixOf, noise, steady, wavBytes } from '../support/signals.ts'
import { button, dropFiles, savedMix, scratch, slider, useApp, valueAt, withMixer } from './page.ts'
import { choose, fileSizes, reload, rendered, saved, set, storedMixes } from './profile.ts'

const open = useApp()
const A = [noise(1000, 1), noise(1000, 2)]
const B = [noise(3000, 3), noise(3000, 4)]
const [A_BYTES, B_BYTES] = [wavBytes(A).length, wavBytes(B).length]
const names = async (page) => (await storedMixes(page)).map(({ mix }) => mix.name).sort()

async function secondTab(page) {
  const tab = await newPage(page.context())
  await tab.goto(page.url())
  await withMixer(tab, (mixer) => mixer.ready)
  return tab
}

test('mixes are listed, renamed, duplicated and deleted; audio goes when nothing can reach it', async () => {
  const { paths } = scratch({ 'a.wav': A, 'b.wav': B })
  const page = await open()
  await dropFiles(page, paths)
  await saved(page)
  await withMixer(page, (mixer) => mixer.undo())
  await expect.poll(async () => (await storedMixes(page))[0].audio).toEqual({})
  // Another tab looks for unused audio as it starts, and again for the list.
  const tab = await secondTab(page)
  await choose(tab, 'In another tab', 'Delete Untitled mix', 'Delete')
  await tab.getByText('That mix is open in another tab.').waitFor()
  await tab.close()
  expect(await fileSizes(page)).toEqual([A_BYTES, B_BYTES])
  // A new edit puts the files out of redo's reach.
  await dropFiles(page, [scratch({ 'c.wav': A }).paths[0]])
  await expect.poll(() => fileSizes(page)).toEqual([A_BYTES])

  await choose(page, 'Saved', 'Rename Untitled mix')
  await page.getByLabel('New name').fill('First')
  await page.keyboard.press('Enter')
  await choose(page, 'Duplicate First')
  await button(page, 'Open First (copy)').getByText('9 kB').waitFor()
  await page.getByRole('dialog').getByText('New mix').click()
  await page.getByRole('navigation', { name: 'Recent mixes' }).getByText('First (copy)').click()
  await button(page, 'First (copy)').waitFor()
  await choose(page, 'Saved', 'Delete First', 'Delete')
  await expect.poll(() => names(page)).toEqual(['First (copy)'])
  expect(await rendered(page)).toEqual(A)
  await choose(page, 'Delete First (copy)', 'Delete')
  await page.getByText('None yet.').waitFor()
  await expect.poll(() => fileSizes(page)).toEqual([])
})

test('a second tab is told, saves its changes as a copy, and can take a mix over', async () => {
  const first = await open()
  await dropFiles(first, scratch({ 'a.wav': A }).paths)
  await saved(first)
  const second = await secondTab(first)
  await second.getByText('This mix is open in another tab').waitFor()
  await set(first, 'ch/a/gain', -1)
  await saved(first)
  await choose(second, 'Work on it here')
  await saved(second)
  expect(await valueAt(second, 'ch/a/gain')).toBe(-1)

  await first.getByText('This mix is open in another tab').waitFor()
  await Promise.all([set(first, 'ch/a/gain', -2), set(second, 'ch/a/gain', -3)])
  await first.getByText('Saved as a copy').waitFor()
  for (const [tab, name, gain] of [
    [first, 'Untitled mix (copy)', -2],
    [second, undefined, -3],
  ]) {
    await reload(tab)
    expect([(await savedMix(tab)).name, await valueAt(tab, 'ch/a/gain')]).toEqual([name, gain])
  }
  expect([(await storedMixes(first)).length, await fileSizes(first)]).toEqual([2, [A_BYTES]])
})

test('a served mix keeps its edits, to the last moment, in one entry; load() leaves it in the list', async () => {
  const { paths } = scratch({ 'mix.json': mixOf(['a'], { name: 'Served' }), 'a.wav': A })
  const page = await open({ args: [paths[0]] })
  await reload(page)
  expect(await storedMixes(page)).toEqual([])
  await set(page, 'ch/a/mute', true)
  await saved(page)
  await Promise.all([
    page.waitForEvent('load'),
    withMixer(page, (mixer) => {
      mixer.set('ch/a/mute', false)
      mixer.set('ch/a/gain', -6)
      location.reload()
    }),
  ])
  await withMixer(page, (mixer) => mixer.ready)
  expect(largestError((await rendered(page))[0], (frame) => A[0][frame] * gainOf(-6))).toBeLessThan(1e-6)
  await saved(page)
  expect([await names(page), await fileSizes(page)]).toEqual([['Served'], [A_BYTES]])

  // With no timers, as in a tab that has long been hidden.
  await page.evaluate(() => {
    Object.defineProperty(document, 'hidden', { value: true })
    window.setTimeout = () => 0
  })
  for (const gain of [-7, -8]) {
    await set(page, 'ch/a/gain', gain)
    await expect.poll(async () => (await storedMixes(page))[0].mix.values['ch/a/gain']).toBe(gain)
  }

  for (let round = 0; round < 2; round++) {
    await reload(page)
    await withMixer(page, (mixer, mix) => mixer.load(mix), mixOf(['a'], { name: 'Loaded' }))
    await expect.poll(() => names(page)).toEqual(['Loaded', 'Served'])
    await saved(page)
  }
  expect(await fileSizes(page)).toEqual([A_BYTES])

  await choose(page, 'Saved', 'Open Served')
  await button(page, 'Served').waitFor()
  // Other audio under the same names is another song.
  writeFileSync(paths[1], wavBytes(B))
  await reload(page)
  expect([await valueAt(page, 'ch/a/gain'), await names(page)]).toEqual([0, ['Loaded', 'Served']])
})

test('a served mix keeps its edits when a stem is bounced again, however little it changes', async () => {
  const long = noise(48_000, 5)
  const { paths } = scratch({ 'a.wav': [long, long], 'b.wav': B })
  const page = await open({ args: paths })
  await set(page, 'ch/b/mute', true)
  await saved(page)
  // The first lies between the pieces that a fingerprint reads.
  for (const bounce of [long.with(2000, 0.75), noise(48_000, 6)]) {
    writeFileSync(paths[0], wavBytes([bounce, bounce]))
    await reload(page)
    await saved(page)
    expect(largestError((await rendered(page))[0], (frame) => bounce[frame])).toBe(0)
  }
  await expect.poll(async () => (await fileSizes(page)).length).toBe(2)
  expect((await storedMixes(page)).length).toBe(1)
})

/** Puts the fixture in place from a page of the same origin that runs nothing. */
async function openFixture(change = (fixture) => fixture) {
  const fixture = JSON.parse(
    readFileSync(new URL('../fixtures/v1/browser-storage.json', import.meta.url), 'utf8'),
  )
  const page = await open({ path: 'server.json' })
  await page.evaluate(async ({ indexedDB: { name, version, stores }, files, localStorage: items }) => {
    const request = indexedDB.open(name, version)
    request.onupgradeneeded = () => {
      for (const [store, { keyPath, records }] of Object.entries(stores)) {
        const created = request.result.createObjectStore(store, { keyPath })
        for (const record of records) created.put(record)
      }
    }
    await new Promise((resolve) => request.addEventListener('success', resolve))
    request.result.close()
    for (const [path, base64] of Object.entries(files)) {
      const [folderName, fileName] = path.split('/')
      const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(folderName, {
        create: true,
      })
      const writable = await (await folder.getFileHandle(fileName, { create: true })).createWritable()
      await writable.write(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)))
      await writable.close()
    }
    for (const [key, value] of Object.entries(items)) localStorage.setItem(key, JSON.stringify(value))
  }, change(fixture))
  await page.goto(new URL('.', page.url()).href)
  await withMixer(page, (mixer) => mixer.ready)
  return { page, fixture }
}

test('the browser storage of version 1 opens whole', async () => {
  const { page, fixture } = await openFixture()
  const [latest, older] = fixture.indexedDB.stores.mixes.records
  const mix = await savedMix(page)
  expect(mix).toMatchObject({ name: 'Night Drive', values: latest.mix.values, midi: latest.mix.midi })
  // Left: the original's 0.5, and the cut-off take's 0.125. Right: the decoded copy's 0.25, which has no edges to ring.
  expect(await rendered(page)).toEqual([steady(48, 0.625), steady(48, 0.25)])
  expect(await page.evaluate(() => JSON.parse(localStorage['gangway-preferences']))).toEqual(
    fixture.localStorage['gangway-preferences'],
  )
  expect(await page.locator('gangway-mixer').getAttribute('data-theme')).toBe('light')
  await choose(page, 'Saved', `Open ${older.mix.name}`)
  await slider(page, 'old level').waitFor()
  expect(await valueAt(page, 'ch/old/gain')).toBe(-9)
})

test('a stored mix opens whole, even if a mix file like it would be refused', async () => {
  const midi = Array(10_001).fill({})
  const scenes = [{ id: 'odd', values: { 'master/gain': '1,5' } }]
  const clips = Array(4097).fill({ at: 86_400 })
  const { page } = await openFixture((fixture) => {
    const [{ mix }] = fixture.indexedDB.stores.mixes.records
    clips.fill({ ...clips[0], src: mix.channels[0].clips[0].src })
    Object.assign(mix, { midi, scenes, channels: [...mix.channels, { id: 'late', clips }] })
    return fixture
  })
  const mix = await savedMix(page)
  expect([mix.midi, mix.scenes, mix.channels.at(-1).clips]).toEqual([midi, scenes, clips])
})

test('storage of a later version is said to be so, and is left alone', async () => {
  const { page, fixture } = await openFixture((fixture) => ({
    ...fixture,
    indexedDB: { ...fixture.indexedDB, version: 2 },
  }))
  await page.getByText('A newer Gangway has saved mixes').first().waitFor()
  await dropFiles(page, scratch({ 'a.wav': A }).paths)
  await button(page, 'Not saved').waitFor()
  expect(await rendered(page)).toEqual(A)
  expect(await storedMixes(page)).toEqual(fixture.indexedDB.stores.mixes.records.toReversed())
  expect((await fileSizes(page)).length).toBe(Object.keys(fixture.files).length)
})
