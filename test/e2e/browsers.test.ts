import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import puppeteer from 'puppeteer-core'
import { expect, onTestFinished, test } from 'vitest'
import { launchOptions } from '../../.tools/browser.js'
import { runCli } from '../support/app.js'
import { firefoxCanPlay, launchFirefox } from '../support/firefox.js'
import { record } from '../support/recorder.js'
import { gainOf, largestError, noise, RATE, readWav } from '../support/signals.ts'
import { APP, serveFolder } from './folder-server.ts'
import { scratch } from './page.ts'

if (!firefoxCanPlay) console.warn('Skipping the Firefox test, which needs Firefox and, on Linux, PulseAudio.')

const MIXER = `document.querySelector('gangway-mixer').mixer`

/** Runs in the page. Counts the stored audio files that a worker holds open, which no other can then open to write. */
async function openAudioFiles() {
  const code = `(async () => {
    let held = 0
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('gangway-audio')
    for await (const file of folder.values())
      await file.createSyncAccessHandle().then((access) => access.close(), () => held++)
    postMessage(held)
  })()`
  const worker = new Worker(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })))
  return new Promise((resolve) => worker.addEventListener('message', ({ data }) => resolve(data)))
}

/** Adds files, moves a fader, listens, exports and reloads. Gives a function that presses a button by its name. */
async function mainFlow(page, url, downloads) {
  const errors = []
  page.on('pageerror', (error) => errors.push(error))
  page.setDefaultTimeout(60_000)
  // Puppeteer's own wait does not see changes in a shadow root.
  const find = (selector) =>
    page.waitForFunction(
      (each) => document.querySelector('gangway-mixer').shadowRoot.querySelector(each),
      {},
      selector,
    )
  async function press(name) {
    const found = await page.waitForFunction(
      (wanted) =>
        [...document.querySelector('gangway-mixer').shadowRoot.querySelectorAll('button, label')].find(
          (each) => (each.ariaLabel ?? each.textContent).startsWith(wanted) && each.offsetWidth,
        ),
      {},
      name,
    )
    await found.click()
  }
  const [keys, bass] = [noise(2 * RATE, 1, 0.3), noise(2 * RATE, 2, 0.3)]
  const { folder, paths } = scratch({ 'keys.wav': [keys, keys], 'bass.wav': [bass, bass] })
  await page.goto(url)
  await (await find('input[type=file]')).uploadFile(...paths)

  const cap = await (await find('[role=slider][aria-label="keys level"]')).boundingBox()
  const [x, y] = [cap.x + cap.width / 2, cap.y + cap.height / 2]
  await page.mouse.move(x, y)
  await page.mouse.down()
  await page.mouse.move(x, y + 40, { steps: 4 })
  await page.mouse.up()
  const gainDb = await page.evaluate(`${MIXER}.get('ch/keys/gain')`)
  expect(gainDb).toBeLessThan(-2)
  const expected = keys.map((sample, frame) => sample * gainOf(gainDb) + bass[frame])

  await press('Play')
  await page.waitForFunction(`${MIXER}.get('transport/position') > 0`)
  await press('Stop')
  const heard = await page.evaluate(`(async () => {
    const tape = await (${record})(${MIXER}.output)
    return (await tape.capture(4096, () => ${MIXER}.play()))[0]
  })()`)
  await press('Stop')
  // The transport fades in, and its first sample may be a silent one.
  const errorAt = (lag) => largestError(heard.slice(1024), (frame) => expected[1024 + lag + frame])
  expect(Math.min(errorAt(0), errorAt(1))).toBeLessThan(1e-6)

  await press('Export')
  await press('32-bit')
  await press('Export WAV')
  const mix = await page.evaluate(`${MIXER}.toJSON()`)
  const [mixPath] = scratch({ 'mix.json': mix, 'keys.wav': [keys, keys], 'bass.wav': [bass, bass] }).paths
  expect(runCli(['render', mixPath, '-o', 'out.wav', '--bits', '32f'], { cwd: folder }).status).toBe(0)
  const rendered = readFileSync(join(folder, 'out.wav'))
  const exported = () =>
    readFileSync(
      join(
        downloads,
        readdirSync(downloads).find((name) => name.endsWith('.wav')),
      ),
    )
  await expect.poll(() => Buffer.compare(readWav(exported()).data, readWav(rendered).data)).toBe(0)
  expect(largestError(readWav(exported()).planes[0], (frame) => expected[frame])).toBeLessThan(1e-6)

  await expect
    .poll(async () => (await find('.save-indicator')).evaluate((sign) => sign.textContent))
    .toBe('Saved')
  await page.reload()
  await find('[role=slider][aria-label="keys level"]')
  expect(await page.evaluate(`${MIXER}.toJSON()`)).toEqual(mix)
  const again = await page.evaluate(`${MIXER}.render({ format: 'wav', bits: '32f' })
    .then((blob) => blob.slice(-8).arrayBuffer()).then((bytes) => new Float32Array(bytes)[0])`)
  expect(again).toBeCloseTo(expected.at(-1), 6)

  // One tab plays from the stored files, and so holds them open, while it and another tab read them too.
  const other = await page.browser().newPage()
  await page.bringToFront()
  await press('Play')
  await page.waitForFunction(`${MIXER}.get('transport/position') > 0`)
  await press('Stop')
  expect(await page.evaluate(openAudioFiles)).toBe(2)
  await other.goto(url)
  await other.waitForFunction(`${MIXER}?.toJSON().channels.length === 2`)
  for (const tab of [other, page]) {
    await tab.bringToFront()
    const left = await tab.evaluate(`${MIXER}.render({ bits: '32f' })
      .then((blob) => blob.slice(-8 * ${expected.length}).arrayBuffer())
      .then((bytes) => [...new Float32Array(bytes)].filter((_, index) => index % 2 === 0))`)
    expect(largestError(expected, (frame) => left[frame])).toBeLessThan(1e-6)
  }
  await other.close()
  await page.evaluate(`${MIXER}.edit((mix) => mix.channels.pop())`)
  await expect.poll(() => page.evaluate(openAudioFiles)).toBe(1)
  expect(errors).toEqual([])
  return press
}

test.skipIf(!firefoxCanPlay)('Firefox plays, exports and keeps a mix, sample for sample', async () => {
  const downloads = scratch().folder
  const { browser, close } = await launchFirefox({
    'browser.download.folderList': 2,
    'browser.download.dir': downloads,
    'browser.download.alwaysOpenPanel': false,
  })
  onTestFinished(close)
  await mainFlow(await browser.newPage(), (await serveFolder(APP)).url, downloads)
})

/** Takes away what Safari 17.0 on an iPhone lacks. It runs first in every script, so in workers too. */
function beLikeSafari() {
  if (globalThis.likeSafari) return
  globalThis.likeSafari = true
  const lacking = {
    '': 'AudioDecoder AudioEncoder AudioData requestIdleCallback showSaveFilePicker showOpenFilePicker Float16Array',
    AbortSignal: 'any',
    Promise: 'withResolvers try',
    Object: 'groupBy',
    Map: 'groupBy',
    URL: 'parse',
    'Iterator.prototype': 'map filter take drop flatMap reduce toArray forEach some every find',
    'Set.prototype': 'union intersection difference isSubsetOf isSupersetOf isDisjointFrom',
    'ArrayBuffer.prototype': 'transfer transferToFixedLength',
    'Uint8Array.prototype': 'toBase64 toHex',
    'Blob.prototype': 'bytes',
    'Response.prototype': 'bytes',
    'ReadableStream.prototype': 'values',
    'FileSystemFileHandle.prototype': 'createWritable',
    'AudioContext.prototype': 'setSinkId outputLatency playbackStats',
    'Navigator.prototype': 'requestMIDIAccess wakeLock',
    'Document.prototype': 'fullscreenEnabled exitFullscreen',
    'Element.prototype': 'requestFullscreen checkVisibility moveBefore',
    'PointerEvent.prototype': 'getCoalescedEvents',
  }
  for (const [path, names] of Object.entries(lacking)) {
    const owner = path.split('.').reduce((from, key) => (key ? from?.[key] : from), globalThis)
    for (const name of names.split(' ')) delete owner?.[name]
  }
  delete globalThis.ReadableStream?.prototype[Symbol.asyncIterator]
  if (globalThis.document) navigator.audioSession = { type: 'auto' }
}

test('without the APIs that Safari lacks the same holds, and what cannot work says so', async () => {
  const downloads = scratch().folder
  const options = await launchOptions()
  const browser = await puppeteer.launch({
    ...options,
    args: [...options.args, '--no-sandbox'],
    pipe: true,
    defaultViewport: { width: 1440, height: 900 },
    downloadBehavior: { policy: 'allow', downloadPath: downloads },
  })
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const press = await mainFlow(page, (await serveFolder(APP, `(${beLikeSafari})();`)).url, downloads)
  const text = () => page.evaluate(`document.querySelector('gangway-mixer').shadowRoot.textContent`)

  expect(await page.evaluate('navigator.audioSession.type')).toBe('playback')
  expect(await page.evaluate(`${MIXER}.render({ format: 'opus' }).catch(String)`)).toContain(
    'MP3 or FLAC instead',
  )
  await press('Menu')
  await press('Show mode')
  await expect.poll(text).toMatch(/will not keep the screen awake.*no full screen here/)
  await press('Menu')
  await press('MIDI controllers')
  await expect.poll(text).toContain('This browser has no Web MIDI')
})
