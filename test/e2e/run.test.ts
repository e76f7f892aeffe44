import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { connectAsync } from 'mqtt'
import { expect, onTestFinished, test } from 'vitest'
import { CLI, runCli } from '../support/app.js'
import { gainOf, largestError, mixOf, noise, RATE, readWav, steady } from '../support/signals.ts'
import { scratch, serving } from './page.ts'

/** The broker of `gangway serve`, and a client that keeps the last message of every topic. */
async function openBroker() {
  const url = `${(await serving()).replace('http', 'ws')}mqtt`
  const client = await connectAsync(url, { reconnectPeriod: 0 })
  onTestFinished(() => client.endAsync(true))
  const last = new Map()
  client.on('message', (topic, payload) => last.set(topic, String(payload)))
  await client.subscribeAsync('#')
  return { url, client, until: (topic, text) => expect.poll(() => last.get(topic) ?? '').toContain(text) }
}

function start(folder, ...args) {
  const child = spawn(process.execPath, [CLI, 'run', 'mix.json', ...args], { cwd: folder })
  const exited = once(child, 'exit')
  onTestFinished(() => void child.kill('SIGKILL'))
  return { child, stop: async (signal) => child.kill(signal) && (await exited)[0] }
}

test('it plays 7.1.4 at 96 kHz as render does, no faster than real time, and closes its file on a signal', async () => {
  const mix = mixOf(['a'], {
    layout: '7.1.4',
    values: { 'ch/a/spatial': true },
    automation: {
      'ch/a/azimuth': [
        [0, 10],
        [1, 170],
      ],
    },
  })
  const { folder } = scratch({ 'mix.json': mix, 'a.wav': [noise(96_000, 1)] }, { rate: 96_000 })
  const broker = await openBroker()
  const startedMs = performance.now()
  const { stop } = start(folder, '--broker', broker.url, '-o', 'live.wav')
  await broker.until('gangway/main/state/transport/position', '"val":1,')
  expect(await stop('SIGINT')).toBe(0)
  const elapsedSeconds = (performance.now() - startedMs) / 1000
  await broker.until('gangway/main/status', 'offline')

  runCli(['render', 'mix.json', '-o', 'out.wav'], { cwd: folder })
  const bytes = readFileSync(join(folder, 'live.wav'))
  const [live, rendered] = [readWav(bytes), readWav(readFileSync(join(folder, 'out.wav')))]
  expect([live.rate, live.planes.length, bytes.readUInt32LE(4)]).toEqual([96_000, 12, bytes.length - 8])
  expect(live.data.byteOffset - bytes.byteOffset + live.data.length).toBe(bytes.length)
  expect(live.data.subarray(0, rendered.data.length).equals(rendered.data)).toBe(true)
  expect(live.planes[0].length / 96_000).toBeLessThan(elapsedSeconds)
})

test('two run side by side under their own prefixes, and a published value changes the samples of one', async () => {
  const { folder } = scratch(
    { 'mix.json': mixOf(['a']), 'a.wav': [0, 1].map(() => steady(120 * RATE, 0.5)) },
    { bits: 16 },
  )
  const broker = await openBroker()
  const piped = start(folder, '--broker', broker.url, '--prefix', 'hall', '-o', '-')
  const filed = start(folder, '--broker', broker.url, '--prefix', 'foyer', '-o', 'foyer.wav')
  let raw = Buffer.alloc(0)
  piped.child.stdout.on('data', (bytes) => {
    raw = Buffer.concat([raw, bytes])
  })
  for (const prefix of ['hall', 'foyer']) await broker.until(`${prefix}/status`, 'online')
  await broker.client.publishAsync('hall/set/ch/a/level', '-6')
  await expect.poll(() => raw.readFloatLE((raw.length & ~3) - 4)).toBeCloseTo(0.5 * gainOf(-6), 6)
  await expect.poll(() => statSync(join(folder, 'foyer.wav')).size).toBeGreaterThan(RATE)
  expect([await piped.stop('SIGTERM'), await filed.stop('SIGTERM')]).toEqual([0, 0])
  expect(largestError(readWav(readFileSync(join(folder, 'foyer.wav'))).planes[0], () => 0.5)).toBe(0)
})

test('after a seek during play, it plays on from the new place', async () => {
  const audio = steady(100 * RATE, 0.25).fill(0.5, 80 * RATE)
  const { folder } = scratch({ 'mix.json': mixOf(['a']), 'a.wav': [audio, audio] }, { bits: 16 })
  const broker = await openBroker()
  const { child } = start(folder, '--broker', broker.url, '-o', '-')
  let raw = Buffer.alloc(0)
  child.stdout.on('data', (bytes) => {
    raw = Buffer.concat([raw, bytes])
  })
  const lastSample = () => raw.readFloatLE((raw.length & ~3) - 4)
  await broker.until('gangway/main/status', 'online')
  await expect.poll(lastSample).toBe(0.25)
  await broker.client.publishAsync('gangway/main/set/transport/position', '80')
  await expect.poll(lastSample).toBe(0.5)
})

test('it needs a broker', () => {
  expect(runCli(['run', 'mix.json'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--broker'),
  })
})

test('a pad fired over MQTT sounds in its file, and recording is refused', async () => {
  const hit = noise(4800, 1)
  const mix = mixOf([], { channels: [{ id: 'fx' }], pads: [{ id: 'horn', src: 'horn.wav', channel: 'fx' }] })
  const { folder } = scratch({ 'mix.json': mix, 'horn.wav': [hit, hit] })
  const broker = await openBroker()
  const { stop } = start(folder, '--broker', broker.url, '-o', 'live.wav', '--bits', '32f')
  await broker.until('gangway/main/state/pad/horn/hit', '"val":false')
  await broker.client.publishAsync('gangway/main/set/pad/horn/hit', 'true')
  await broker.client.publishAsync('gangway/main/rig', '{"id":1,"values":{"transport/recording":true}}')
  await broker.until('gangway/main/reply', 'Recording needs the console')
  const path = join(folder, 'live.wav')
  await expect
    .poll(() => readFileSync(path).includes(Buffer.from(Float32Array.of(hit.at(-1), hit.at(-1)).buffer)))
    .toBe(true)
  expect(await stop('SIGINT')).toBe(0)
  const [left] = readWav(readFileSync(path)).planes
  const heard = left.subarray(left.findIndex(Boolean))
  expect(largestError(heard, (frame) => hit[frame] ?? 0)).toBe(0)
})
