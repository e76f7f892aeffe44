import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { ready, site, usePages } from '../e2e/embed-site.ts'
import { readWav } from '../support/signals.ts'
import { CASES } from './mixes.ts'
import { program, rendered, SERVED } from './program.ts'
import { expectSameSound, fixture, reference } from './references.ts'
import { SOURCES } from './sources.ts'
import { testFolder } from './test-folder.ts'

// Release 0.1.0 wrote controls.gangway and served-storage.json, both from the mix `controls`.

const newPage = usePages()
const { mix } = CASES.controls
const readJson = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'))
const savedMix = (page) => page.evaluate(() => $('gangway-mixer').mixer.toJSON())

/** Opens `markup` in a browser that holds `storage`, whose files are in base64. */
async function reopen(markup, storage, files = {}) {
  const html = `<!doctype html><meta charset="utf-8"><script type="module" src="gangway/element.js"></script>${markup}`
  const { url } = await site({ ...files, '': html, blank: '<!doctype html>' })
  const page = await newPage()
  await page.goto(`${url}blank`)
  await page.evaluate(async ({ indexedDB: { name, version, stores }, files, ...items }) => {
    const request = indexedDB.open(name, version)
    request.onupgradeneeded = () => {
      for (const [store, { keyPath, records }] of Object.entries(stores)) {
        const created = request.result.createObjectStore(store, { keyPath })
        for (const record of records) created.put(record)
      }
    }
    await new Promise((resolve) => request.addEventListener('success', resolve))
    request.result.close()
    const root = await navigator.storage.getDirectory()
    for (const [path, base64] of Object.entries(files)) {
      const [folderName, fileName] = path.split('/')
      const folder = await root.getDirectoryHandle(folderName, { create: true })
      const writable = await (await folder.getFileHandle(fileName, { create: true })).createWritable()
      await writable.write(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)))
      await writable.close()
    }
    for (const [area, entries] of Object.entries(items))
      for (const [key, value] of Object.entries(entries)) window[area].setItem(key, JSON.stringify(value))
  }, storage)
  await page.goto(url)
  await ready(page)
  return page
}

/** That fixture names each file's source, rather than hold its bytes again. */
function servedStorage() {
  const { files, ...rest } = readJson('served-storage.json')
  const entries = Object.entries(files).map(([path, name]) => [
    path,
    Buffer.from(SOURCES[name]).toString('base64'),
  ])
  return { ...rest, files: Object.fromEntries(entries) }
}

test('a bundle that the release saved opens whole, in the browser and on the command line', async () => {
  const bundle = readFileSync(fixture('controls.gangway'))
  const page = await program(await newPage(), null, { 'song.gangway': bundle })
  expect(await page.evaluate(() => mixer.load('song.gangway'))).toMatchObject({ failed: [], warnings: [] })
  const { values, scenes, pads, loop, markers, midi, panel } = mix
  expect(await page.evaluate(() => mixer.toJSON())).toMatchObject({
    values,
    scenes,
    pads,
    loop,
    markers,
    midi,
    panel,
  })
  expectSameSound(await rendered(page), reference('controls'))

  const folder = testFolder({ 'elsewhere/song.gangway': bundle })
  await folder.run('render', 'elsewhere/song.gangway', '-o', 'out.wav')
  expectSameSound(folder.wav('out.wav'), reference('controls'))
})

test('an edit that the release saved to a mix from src comes back when the same mix is served', async () => {
  const markup = '<gangway-mixer id="desk" persist src="song.json"></gangway-mixer>'
  const { sessionStorage: _tab, ...inNewTab } = servedStorage()
  const page = await reopen(markup, inNewTab, { ...SERVED, 'song.json': mix })
  await expect.poll(async () => (await savedMix(page)).values).toEqual({ ...mix.values, 'monitor/dim': true })
})

test('a mix that the release saved plays from the browser’s own copies of its audio', async () => {
  const page = await reopen(
    '<gangway-mixer id="desk" persist view="player"></gangway-mixer>',
    servedStorage(),
  )
  const bytes = await page.evaluate(async () => [
    ...new Uint8Array(await (await $('#desk').mixer.render()).arrayBuffer()),
  ])
  expectSameSound(readWav(Uint8Array.from(bytes)), reference('controls'))
})

test('a tab that had the older of two mixes open gets that one back, with its rescued edit', async () => {
  const storage = readJson('browser-storage.json')
  const { id } = storage.indexedDB.stores.mixes.records[1]
  const page = await reopen('<gangway-mixer persist view="player"></gangway-mixer>', {
    ...storage,
    sessionStorage: { 'gangway-tab-1//#': { id } },
  })
  expect(await savedMix(page)).toMatchObject({ name: 'Older', values: { 'ch/old/gain': -9 } })
})
