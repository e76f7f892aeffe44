import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished, test, vi } from 'vitest'
import { assembleMixer } from '../../../src/mixer/mixer.ts'
import { holdingServer } from '../../e2e/holding-server.ts'
import { mixOf, noise, RATE, wavBytes } from '../../support/signals.ts'

// A WAV file at the mix's rate needs no worker, so all this runs in Node.
const WAV = wavBytes([noise(2 * RATE, 1)])

function newMixer() {
  const parts = assembleMixer()
  onTestFinished(() => parts.mixer.dispose())
  return parts
}

async function silentServer() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}/`
}

/** Lets the time pass in which a server must answer, once `ready` holds. */
function useClock() {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => vi.useRealTimers())
  return async (ready) => {
    while (!ready()) await new Promise((resolve) => setTimeout(resolve, 5))
    await vi.advanceTimersByTimeAsync(20_000)
  }
}

test('a file whose server never answers is named, and the rest of the mix loads', async () => {
  const [{ url }, silent] = [await holdingServer({ 'a.wav': WAV }, { share: 1 }), await silentServer()]
  const channels = [`${silent}b.wav`, `${url}a.wav`].map((src, at) => ({ id: `c${at}`, clips: [{ src }] }))
  const { mixer, session, importer } = newMixer()
  const waitOut = useClock()
  const loading = mixer.load(mixOf([], { channels, sampleRate: RATE }), { baseUrl: url })
  await waitOut(() => importer.jobs.value[1]?.progress.value === 1)
  expect((await loading).failed).toEqual([
    { name: 'b.wav', src: `${silent}b.wav`, reason: 'The server sent nothing for 20 seconds.' },
  ])
  expect(session.transport.lengthSeconds.value).toBe(2)
})

test('a mix file whose server never answers fails the load', async () => {
  const url = `${await silentServer()}mix.json`
  const waitOut = useClock()
  const failure = expect(newMixer().mixer.load(url)).rejects.toThrow(/did not load.*sent nothing/)
  await waitOut(() => vi.getTimerCount())
  await failure
})

test('a mix that cannot be fetched leaves the downloads of the open one running', async () => {
  const server = await holdingServer({ 'a.wav': WAV, 'mix.json': mixOf(['a']) }, { share: 0.5 })
  const { mixer, session } = newMixer()
  await mixer.load(`${server.url}mix.json`)
  await expect(mixer.load(`${server.url}none.json`)).rejects.toThrow(/404/)
  server.release()
  expect((await session.pool.waitForDownloads(['a.wav'], session.disposeSignal)).get('a.wav').file.size).toBe(
    WAV.length,
  )
})

test('of two loads, the first is given up at once, even if the second then fails', async () => {
  const [{ url }, silent] = [await holdingServer({}), await silentServer()]
  const { mixer } = newMixer()
  const loads = await Promise.allSettled([mixer.load(`${silent}mix.json`), mixer.load(`${url}none.json`)])
  expect(loads.map(({ reason }) => reason.message)).toEqual([
    'Another mix was loaded.',
    expect.stringContaining('404'),
  ])
})

test('a mix that is loaded again while its files arrive fetches them afresh', async () => {
  const server = await holdingServer({ 'a.wav': WAV, 'mix.json': mixOf(['a']) }, { share: 0.5 })
  const { mixer, session } = newMixer()
  await mixer.load(`${server.url}mix.json`)
  expect((await mixer.load(mixer.toJSON())).failed).toEqual([])
  server.release()
  expect((await session.pool.waitForDownloads(['a.wav'], session.disposeSignal)).get('a.wav').file.size).toBe(
    WAV.length,
  )
})

test('one URL may be added without a list round it', async () => {
  const { url } = await holdingServer({ 'a.wav': WAV }, { share: 1 })
  expect((await newMixer().mixer.addFiles(new URL(`${url}a.wav`))).added).toEqual(['a'])
})
