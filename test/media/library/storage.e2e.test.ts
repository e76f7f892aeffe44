import { rmSync, writeFileSync } from 'node:fs'
import { afterEach, expect, test } from 'vitest'
import { scratchFolder } from '../support/ffmpeg.ts'
import { noise } from '../support/signals.ts'
import { encodeWav } from '../support/wav-bytes.ts'
import { useSite } from './site.ts'

const scratch = scratchFolder()
const site = useSite(scratch)
afterEach(site.reset)

const importSteady = (page, seconds = 1) =>
  page.evaluate(async (seconds) => {
    window.audio = await library.import(steadyWav(44100, seconds), { sampleRate: 48000 })
  }, seconds)
const middleSample = (page) => page.evaluate(async () => (await samplesOf(audio))[0][24_000])
const fileCount = (page) => page.evaluate(async () => (await storedFiles()).length)

test("a WAV at the mix's rate is used in place, with no worker and no copy", async () => {
  const page = await site.openPage()
  const result = await page.evaluate(async () => {
    const blob = steadyWav(48000, 1)
    return [await library.probe(blob), (await library.import(blob, { sampleRate: 48000 })).blob === blob]
  })
  expect(result).toEqual([{ sampleRate: 48000, channels: 1 }, true])
  expect(await fileCount(page)).toBe(0)
  expect(site.requests.join()).not.toContain('worker')
})

test('the decoder is fetched only for a file that is not a WAV', async () => {
  const page = await site.openPage()
  await importSteady(page)
  const peaks = await page.evaluate(async () => [
    ...(await library.waveform(audio)).channels[0].subarray(50, 52),
  ])
  expect(peaks).toEqual([expect.closeTo(0.5, 4), expect.closeTo(0.5, 4)])
  expect(site.requests.join()).not.toContain('decoded-stream')
  await expect(page.evaluate(() => library.probe(new Blob(['fLaC'])))).rejects.toThrow('FLAC')
  expect(site.requests.join()).toContain('decoded-stream')
})

test('progress rises in steps to 1', async () => {
  const page = await site.openPage()
  const steps = await page.evaluate(async () => {
    const steps = []
    await library.import(steadyWav(44100, 60), { sampleRate: 48000, onProgress: (step) => steps.push(step) })
    return steps
  })
  expect(steps.length).toBeGreaterThan(3)
  expect(steps).toEqual([...new Set(steps)].sort((a, b) => a - b))
  expect(steps.at(-1)).toBe(1)
})

test('cancelling running and queued imports gives the reason and leaves no file', async () => {
  const page = await site.openPage()
  const reasons = await page.evaluate(() => {
    const cancel = new AbortController()
    const options = { sampleRate: 48000, signal: cancel.signal, onProgress: () => cancel.abort('enough') }
    const blob = steadyWav(44100, 1200)
    return Promise.all(
      Array.from({ length: 6 }, () => library.import(blob, options).catch((reason) => reason)),
    )
  })
  expect(reasons).toEqual(new Array(6).fill('enough'))
  expect(await fileCount(page)).toBe(0)
  await importSteady(page)
  expect(await middleSample(page)).toBeCloseTo(0.5, 4)
})

test('probes, waveforms and in-place files pass a queue of long imports, which dispose then ends', async () => {
  const page = await site.openPage()
  const outcomes = await page.evaluate(async () => {
    const long = steadyWav(8000, 7200)
    const imports = Array.from({ length: 8 }, () =>
      library.import(long, { sampleRate: 44100 }).then(
        () => 'done',
        (error) => error.name,
      ),
    )
    await library.waveform(await library.import(steadyWav(48000, 1), { sampleRate: 48000 }))
    await library.probe(new Blob(['fLaC'])).catch(() => undefined)
    await library.dispose()
    return Promise.all(imports)
  })
  expect(outcomes).toEqual(new Array(8).fill('AbortError'))
  expect(await page.evaluate(() => stored())).toEqual(['gangway-temp/'])
})

test('many imports at once each get their own audio, which outlives the workers', async () => {
  const page = await site.openPage()
  await page.evaluate(async () => {
    const imports = Array.from({ length: 12 }, (_, i) =>
      library.import(steadyWav(32000, i + 1), { sampleRate: 48000 }),
    )
    window.all = await Promise.all(imports)
  })
  expect(page.workers().length).toBeLessThanOrEqual(4)
  await expect.poll(() => page.workers().length).toBe(0)
  const lengths = await page.evaluate(() =>
    Promise.all(all.map(async (audio) => (await samplesOf(audio))[0].length)),
  )
  expect(lengths).toEqual(Array.from({ length: 12 }, (_, i) => (i + 1) * 48000))
})

test('release removes a copy, and dispose removes the rest', async () => {
  const page = await site.openPage()
  await importSteady(page)
  await page.evaluate(() => library.createTempFile())
  expect(await fileCount(page)).toBe(2)
  await page.evaluate(() => library.release(audio))
  expect(await fileCount(page)).toBe(1)
  await page.evaluate(() => library.dispose())
  expect(await page.evaluate(() => stored())).toEqual(['gangway-temp/'])
  await expect(importSteady(page)).rejects.toThrow('disposed')
})

test("a new library sweeps a dead tab's files, but not a live tab's or a neighbour's", async () => {
  const [dead, live, page] = [await site.openPage(), await site.openPage(), await site.openPage()]
  for (const tab of [dead, live, page]) await importSteady(tab)
  expect(await fileCount(page)).toBe(3)
  await dead.close()
  await expect.poll(() => page.evaluate(async () => (await navigator.locks.query()).held.length)).toBe(2)
  await page.evaluate(async () => {
    const second = new MediaLibrary()
    await second.createTempFile()
    await second.dispose()
  })
  expect(await fileCount(page)).toBe(2)
  for (const tab of [live, page]) expect(await middleSample(tab)).toBeCloseTo(0.5, 4)
})

test('with the storage full, an import goes into Blobs and leaves no file', async () => {
  const page = await site.openPage()
  const devtools = await page.context().newCDPSession(page)
  const { origin } = new URL(page.url())
  await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 4_000_000 })
  try {
    await importSteady(page, 60)
    expect(await middleSample(page)).toBeCloseTo(0.5, 4)
    expect(await fileCount(page)).toBe(0)
    await importSteady(page)
    expect(await middleSample(page)).toBeCloseTo(0.5, 4)
  } finally {
    await devtools.send('Storage.overrideQuotaForOrigin', { origin })
  }
})

test('after the site data has been cleared, importing works again', async () => {
  const page = await site.openPage()
  await importSteady(page)
  await page.evaluate(async () =>
    (await navigator.storage.getDirectory()).removeEntry('gangway-temp', { recursive: true }),
  )
  await expect(middleSample(page)).rejects.toThrow('can no longer be read')
  await importSteady(page)
  expect(await middleSample(page)).toBeCloseTo(0.5, 4)
})

test.each([
  ['missing', () => delete StorageManager.prototype.getDirectory],
  [
    'refused',
    () =>
      Object.assign(StorageManager.prototype, {
        getDirectory: () => Promise.reject(new DOMException('', 'SecurityError')),
      }),
  ],
])('where the private file system is %s, audio is kept in Blobs', async (_, disable) => {
  const page = await site.openPage(disable)
  await importSteady(page, 20)
  await expect.poll(() => page.workers().length).toBe(0)
  expect(await middleSample(page)).toBeCloseTo(0.5, 4)
  expect(await page.evaluate(() => library.createTempFile())).toBeUndefined()
})

test('a file deleted from the disk gives a plain reason', async () => {
  const page = await site.openPage()
  writeFileSync(scratch('take.wav'), encodeWav([noise(48000)], { bits: 24 }))
  await page.setInputFiles('input', scratch('take.wav'))
  await page.evaluate(async () => {
    window.audio = await library.import(picked(), { sampleRate: 48000 })
  })
  rmSync(scratch('take.wav'))
  await expect(middleSample(page)).rejects.toThrow('changed, moved or deleted')
  await expect(page.evaluate(() => library.waveform(audio))).rejects.toThrow('changed, moved or deleted')
})

test('a worker that cannot be loaded fails its import, and the next one tries again', async () => {
  const page = await site.openPage()
  site.refused = /worker/
  await expect(importSteady(page)).rejects.toThrow('could not be loaded')
  expect(await fileCount(page)).toBe(0)
  site.refused = undefined
  await importSteady(page)
  expect(await middleSample(page)).toBeCloseTo(0.5, 4)
})

test('a decoder that cannot be loaded fails its file, and the next one tries again', async () => {
  const page = await site.openPage()
  const probe = () => page.evaluate(() => library.probe(new Blob(['fLaC'])))
  site.refused = /decoded-stream/
  await expect(probe()).rejects.toThrow('The decoder could not be loaded')
  site.refused = undefined
  await expect(probe()).rejects.toThrow('The FLAC file')
})

/** Runs first in a worker, and ends it without a word once it has shown life and opened the file that it writes. */
function dieOnOpening() {
  const { createSyncAccessHandle } = FileSystemFileHandle.prototype
  const post = postMessage
  const alive = new Promise((resolve) => {
    globalThis.postMessage = (message, ...rest) => {
      post(message, ...rest)
      if (message.livenessLock) resolve()
    }
  })
  FileSystemFileHandle.prototype.createSyncAccessHandle = function () {
    Promise.all([createSyncAccessHandle.call(this), alive]).then(() => close())
    return new Promise(() => {})
  }
}

test('an import outlasts the death of its worker', async () => {
  const page = await site.openPage()
  let started = 0
  await page.route('**/media.worker*', async (route) => {
    const response = await route.fetch()
    await route.fulfill({
      response,
      body: `${started++ ? '' : `(${dieOnOpening})();`}${await response.text()}`,
    })
  })
  await page.evaluate(async () => {
    window.audio = await library.import(steadyWav(8000, 6), { sampleRate: 44100 })
  })
  expect([started, await page.evaluate(() => audio.layout.frames)]).toEqual([2, 6 * 44100])
  expect(await middleSample(page)).toBeCloseTo(0.5, 4)
  expect(await fileCount(page)).toBe(1)
})

/** Runs first in a worker. Holds the real lock on the file for two tries, and gives the refusals the name `errorName`. */
function lockForTwoTries(errorName) {
  const { createSyncAccessHandle } = FileSystemFileHandle.prototype
  let holder = null
  let tries = 0
  FileSystemFileHandle.prototype.createSyncAccessHandle = async function () {
    holder ??= await createSyncAccessHandle.call(this)
    if (++tries > 2) holder.close()
    return createSyncAccessHandle.call(this).catch(({ message }) => {
      throw new DOMException(message, errorName)
    })
  }
}

async function openPageWithLockedFile(errorName) {
  const page = await site.openPage()
  await page.route('**/media.worker*', async (route) => {
    const response = await route.fetch()
    await route.fulfill({ response, body: `(${lockForTwoTries})('${errorName}');${await response.text()}` })
  })
  return page
}

test.for([
  ['Chromium', 'NoModificationAllowedError'],
  ['WebKit', 'InvalidStateError'],
])('an import waits for a file that is locked, as %s reports it', async ([, errorName]) => {
  const page = await openPageWithLockedFile(errorName)
  await importSteady(page)
  expect(await middleSample(page)).toBeCloseTo(0.5, 4)
  expect(await fileCount(page)).toBe(1)
})

test('an import does not wait for a file that is refused for another reason', async () => {
  const page = await openPageWithLockedFile('NotAllowedError')
  await expect(importSteady(page)).rejects.toThrow('storage is unavailable')
})
