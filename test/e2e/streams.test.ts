import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ffmpeg, hasEncoder } from '../media/support/ffmpeg.ts'
import { noise } from '../media/support/signals.ts'
import { runCli } from '../support/app.js'
import { record } from '../support/recorder.js'
import { wavBytes } from '../support/signals.ts'
import { holdingServer } from './holding-server.ts'
import { scratch, useApp } from './page.ts'

const RATE = 48_000
const open = useApp()

/** Stereo noise that float32 adds up exactly. */
function planes(seconds, seed = 1, rate = RATE) {
  return [seed, seed + 100].map((each) => noise(seconds * rate, each).map((x) => Math.round(x * 512) / 32768))
}
const wav = (...args) => wavBytes(planes(...args), { rate: args[2] ?? RATE })
const mixOf = (names) => ({
  format: 'gangway-mix',
  version: 1,
  sampleRate: RATE,
  channels: names.map((src, index) => ({ id: `c${index}`, clips: [{ src }] })),
})

/** Gives the page a `mixer`, its `session`, and ways to hear and to render it. Only the console's has a face. */
async function openMixer({ inConsole = false } = {}) {
  const page = await open({ path: inConsole ? '' : 'server.json' })
  await page.mouse.click(5, 5)
  await page.evaluate(`globalThis.recordNode = ${record}`)
  await page.evaluate(`(async () => {
    globalThis.mixer = document.querySelector('gangway-mixer')?.mixer ?? await (await import('/mixer.js')).createMixer()
  })()`)
  await page.evaluate(() => {
    const session = Object.getOwnPropertySymbols(mixer)
      .map((key) => mixer[key])
      .find((each) => each?.pool)
    const ears = async () => {
      session.engine.ensureStarted()
      await session.engine.started
      return recordNode(mixer.output)
    }
    const rendered = async () => new Uint8Array(await (await mixer.render({ bits: '32f' })).arrayBuffer())
    const digest = async (bytes) => String(new Uint8Array(await crypto.subtle.digest('SHA-256', await bytes)))
    Object.assign(globalThis, { session, ears, rendered, digest })
  })
  return page
}

const firstFrames = (page, frames) =>
  page.evaluate(async (count) => {
    const heard = await (await ears()).capture(count, () => mixer.play())
    mixer.pause()
    return heard
  }, frames)
const isWhole = (page) =>
  page.evaluate(() => [...session.pool.entries.values()].every((each) => !each.downloading))
const problems = (page) => page.evaluate(() => session.problems.list.value)
const tempFiles = (page) =>
  page.evaluate(async () => {
    const parent = await (await navigator.storage.getDirectory()).getDirectoryHandle('gangway-temp', {
      create: true,
    })
    let count = 0
    for await (const folder of parent.values()) for await (const _ of folder.keys()) count++
    return count
  })

test('sixteen stems on a server with ranges play in step before any of them is whole', async () => {
  const names = Array.from({ length: 16 }, (_, index) => `${index}.wav`)
  const files = Object.fromEntries(names.map((name, index) => [name, wav(3, index + 1)]))
  const server = await holdingServer({ ...files, 'mix.json': mixOf(names) }, { ranges: true, share: 0.5 })
  const page = await openMixer({ inConsole: true })
  await page.evaluate((url) => mixer.load(url), `${server.url}mix.json`)
  const stems = names.map((_, index) => planes(1, index + 1)[0])
  const sum = Array.from({ length: 4096 }, (_, at) => stems.reduce((total, stem) => total + stem[at], 0))
  expect((await firstFrames(page, 4096))[0]).toEqual(sum.map((x) => expect.closeTo(x, 6)))
  expect(await page.getByRole('progressbar').count()).toBeGreaterThan(0)
  server.release()
  await page.evaluate(
    async (sources) => void (await session.pool.waitForDownloads(sources, session.disposeSignal)),
    names,
  )
  expect(await isWhole(page)).toBe(true)
  await expect.poll(() => page.getByRole('progressbar').count()).toBe(0)
  expect(await problems(page)).toEqual([])
})

test('more stems than connections all come in from a server with no ranges', async () => {
  const names = Array.from({ length: 9 }, (_, index) => `${index}.wav`)
  const server = await holdingServer(Object.fromEntries(names.map((name) => [name, wav(2)])))
  const page = await openMixer()
  const adding = page.evaluate(
    (urls) => mixer.addFiles(urls),
    names.map((name) => server.url + name),
  )
  await expect.poll(server.openCount).toBe(6)
  server.release()
  expect((await adding).added).toHaveLength(9)
})

test('the transport waits for a download, counts no dropout, and goes on in place', async () => {
  const server = await holdingServer({ 'a.wav': wav(20) }, { length: false, share: 0.03 })
  const page = await openMixer()
  const buffering = () => page.evaluate(() => session.transport.buffering.value)
  await page.evaluate((url) => mixer.addFiles([url]), `${server.url}a.wav`)
  expect(await page.evaluate(() => session.transport.lengthSeconds.value)).toBe(20)

  await page.evaluate(async () => {
    globalThis.heard = await ears()
    mixer.seek(15)
    await mixer.play()
  })
  await expect.poll(buffering).toBe(true)
  expect(await page.evaluate(() => mixer.get('transport/position'))).toBe(15)
  await page.evaluate(() => mixer.seek(0))
  // 0.6 s has come, and it plays nearly all of that before it waits.
  await page.waitForFunction(
    () => session.transport.buffering.value && Math.abs(mixer.get('transport/position') - 0.5) < 0.1,
  )
  const [frame, mark] = await page.evaluate(() => [session.transport.frame, heard.planes[0].length])

  server.release(0.9)
  await page.waitForFunction(() => mixer.get('transport/position') > 1)
  const after = JSON.parse(await page.evaluate((from) => JSON.stringify(heard.planes[0].slice(from)), mark))
  // Past the fade with which it comes back.
  const expected = [...planes(2)[0].subarray(frame + 1024, frame + 3072)]
  const at = after.findIndex((_, start) => expected.every((x, index) => after[start + index] === x))
  expect(at).toBeGreaterThan(0)
  expect(
    await page.evaluate(() => [session.transport.dropouts.value, session.transport.starvedBlocks.value]),
  ).toEqual([0, 0])
})

function encoded(extension, ...options) {
  const { folder, paths } = scratch({ 'in.wav': wav(10, 1, 44_100) })
  const path = join(folder, `out.${extension}`)
  if (options.length) ffmpeg('-i', paths[0], ...options, path)
  else expect(runCli(['render', paths[0], '-o', path]).status).toBe(0)
  return readFileSync(path)
}

for (const [what, name, make, serving, encoder] of [
  ['WAV at another rate', 'a.wav', () => wav(10, 1, 44_100), { length: false }],
  ['MP3', 'a.mp3', () => encoded('mp3'), { ranges: true, share: 0.5 }],
  ['FLAC', 'a.flac', () => encoded('flac'), { length: false }],
  [
    'MP3 that states no length',
    'a.mp3',
    () => encoded('mp3', '-write_xing', '0'),
    { length: false, share: 0.5 },
    'libmp3lame',
  ],
  ['Opus', 'a.opus', () => encoded('opus', '-c:a', 'libopus'), { share: 0.5 }, 'libopus'],
  [
    'M4A with its index first',
    'a.m4a',
    () => encoded('m4a', '-c:a', 'alac', '-movflags', 'faststart'),
    {},
    'alac',
  ],
  ['M4A with its index last', 'a.m4a', () => encoded('m4a', '-c:a', 'alac'), { ranges: true }, 'alac'],
]) {
  test.skipIf(encoder && !hasEncoder(encoder))(
    `${what} starts early, and plays and renders as a local file does`,
    async () => {
      const server = await holdingServer({ [name]: make(), 'mix.json': mixOf([name]) }, serving)
      const page = await openMixer()
      await page.evaluate((url) => mixer.load(url), `${server.url}mix.json`)
      const early = await firstFrames(page, 4096)
      expect(await isWhole(page)).toBe(false)
      if (serving.length !== false)
        expect(
          Math.abs((await page.evaluate(() => session.transport.lengthSeconds.value)) - 10),
        ).toBeLessThan(3)
      await page.evaluate(() => {
        globalThis.rendering = digest(rendered())
      })
      const clipKey = () => page.evaluate(() => session.plan.value.channels[0].clips[0].key)
      const earlyKey = await clipKey()
      server.release()
      const streamed = await page.evaluate(async () => [await rendering, session.plan.value.frames])
      // To the engine it is the same clip, so it would play on with no fade.
      expect(await clipKey()).toBe(earlyKey)
      const local = await page.evaluate(
        async ([url, file]) => {
          await mixer.load(mixer.toJSON(), { files: [new File([await (await fetch(url)).blob()], file)] })
          return [await digest(rendered()), session.plan.value.frames]
        },
        [server.url + name, name],
      )
      expect(streamed).toEqual(local)
      expect(early).toEqual(await firstFrames(page, 4096))
    },
  )
}

test('a 404, a CORS failure and a download that breaks off are each named at their source', async () => {
  const mix = mixOf(['gone.wav', 'private.wav', 'cut.wav'])
  const server = await holdingServer({ 'private.wav': wav(0.1), 'cut.wav': wav(4), 'mix.json': mix })
  const page = await openMixer()
  const { failed } = await page.evaluate((url) => mixer.load(url), `${server.url}mix.json`)
  expect(failed).toMatchObject([
    { src: 'gone.wav', reason: expect.stringContaining('404') },
    { src: 'private.wav', reason: expect.stringContaining('CORS') },
  ])
  server.breakOff()
  await expect
    .poll(async () => (await problems(page))[2])
    .toMatchObject({ src: 'cut.wav', reason: expect.stringContaining('was interrupted') })
  expect(await page.evaluate(() => session.transport.lengthSeconds.value)).toBeCloseTo(1, 2)
  expect((await firstFrames(page, 2048))[0]).toEqual(
    [...planes(1)[0].subarray(0, 2048)].map((x) => expect.closeTo(x, 6)),
  )
})

test('cancelling, a later load and disposal each stop the fetch and leave no temporary file', async () => {
  const server = await holdingServer(
    { 'a.wav': wav(30, 1, 44_100), 'mix.json': mixOf(['a.wav']) },
    { share: 0.9 },
  )
  const page = await openMixer()
  for (const end of [
    () => loading.abort(),
    () => mixer.load({ format: 'gangway-mix', version: 1, channels: [] }),
    () => mixer.dispose(),
  ]) {
    await page.evaluate((url) => {
      globalThis.loading = new AbortController()
      return mixer.load(url, { signal: loading.signal })
    }, `${server.url}mix.json`)
    await expect.poll(() => tempFiles(page).catch(() => 0)).toBeGreaterThan(0)
    expect(server.openCount()).toBe(1)
    await page.evaluate(end)
    await expect.poll(server.openCount).toBe(0)
    await expect.poll(() => tempFiles(page)).toBe(0)
    expect(await page.evaluate(() => session.pool.entries.size)).toBe(0)
  }
})
