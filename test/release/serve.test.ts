import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, test } from 'vitest'
import { usePages } from '../e2e/embed-site.ts'
import { join, P, until } from '../e2e/running-server.ts'
import { BAND } from './program.ts'
import { SOURCES, stamped } from './sources.ts'
import { testFolder } from './test-folder.ts'

const newPage = usePages()

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map((server) => server.address().port)
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}

test('serve takes its ports and prefix, describes itself, and serves the application and the named audio alone', async () => {
  const [port, mqttPort] = await freePorts(2)
  const folder = testFolder({
    'early.wav': stamped('low.wav', 48000),
    'late.wav': stamped('high.wav', 72000),
  })
  const flags = [`--port=${port}`, `--mqtt-port=${mqttPort}`, '--prefix', 'hall/left', '--stamps']
  const { url, info, stop } = await folder.serve('early.wav', 'late.wav', ...flags)
  expect(url).toBe(`http://127.0.0.1:${port}/`)
  expect(info).toMatchObject({
    broker: { url: `ws://127.0.0.1:${port}/mqtt` },
    prefix: 'hall/left',
    embedded: true,
    lan: false,
    mqttPort,
    origins: [`http://127.0.0.1:${port}`],
  })

  for (const [path, status, type] of [
    ...['', 'index.html', 'remote.html', 'gallery.html'].map((page) => [page, 200, 'text/html']),
    ...['element.js', 'mixer.js', 'service-worker.js'].map((script) => [script, 200, 'text/javascript']),
    ['manifest.webmanifest', 200, 'application/manifest+json'],
    ['token.json?scope=view', 200, 'application/json'],
    ['token.json?scope=most', 400, 'application/json'],
    ['low.wav', 404, 'text/plain'],
  ]) {
    const response = await fetch(url + path)
    expect([path, response.status, response.headers.get('content-type')]).toEqual([
      path,
      status,
      expect.stringContaining(type),
    ])
  }
  expect((await fetch(url, { method: 'POST' })).status).toBe(405)

  const mixUrl = new URL(/<gangway-mixer[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())[1], url)
  const clips = (await (await fetch(mixUrl)).json()).channels.flatMap((channel) => channel.clips)
  expect(clips.map(({ at }) => at ?? 0)).toEqual([0, 0.5])
  const part = await fetch(new URL(clips[0].src, mixUrl), { headers: { range: 'bytes=-100' } })
  expect([part.status, new Uint8Array(await part.arrayBuffer())]).toEqual([
    206,
    SOURCES['low.wav'].slice(-100),
  ])
  expect((await fetch(new URL('low.wav', mixUrl))).status).toBe(404)
  expect(await stop()).toMatchObject({ status: 0, stdout: `${url}\n` })
})

test('with --broker the served console joins that one, and hears its commands as `mqtt`', async () => {
  const folder = testFolder({ 'band.json': BAND })
  const other = await folder.serve()
  const { url, info } = await folder.serve('band.json', '--broker', other.tcp)
  expect(info.embedded).toBe(false)
  expect((await fetch(`${url}token.json?scope=full`)).status).toBe(409)

  const client = await join(other.tcp)
  const page = await newPage()
  await page.goto(url)
  await until(() => client.heard).toContainEqual({ topic: `${P}/status`, text: 'online', retain: false })
  await until(() => client.at(`${P}/mix`).at(-1)?.name).toBe('Band')
  client.publish(`${P}/set/ch/c/pan`, '-40')
  await until(() => page.evaluate(() => events.at(-1).detail)).toMatchObject({
    address: 'ch/c/pan',
    value: -40,
    origin: 'mqtt',
  })
  const pan = () => client.at(`${P}/state/ch/c/pan`).at(-1).val
  await until(pan).toBe(-40)
  await page.evaluate(() => $('gangway-mixer').mixer.undo())
  await until(pan).toBe(0)
})

test('the tokens and the phone’s link that the release gave out still work, each within its scope', async () => {
  const tokens = {
    full: 'full.vXjKk_hQYPDKQukpyDMJ1g',
    view: 'view.Zt9zu_Ypy12fTnRyj6NAhw',
    'gang/g': 'gang.g.hKcX-ADD-B9QXcns0F_n8A',
  }
  const folder = testFolder({ 'band.json': BAND, 'config/token-secret': `${'0123456789abcdef'.repeat(4)}\n` })
  const { url, tcp, info } = await folder.serve('--lan')
  expect(info).toMatchObject({ lan: true, broker: { password: expect.any(String) } })
  await expect(join(tcp)).rejects.toThrow('Connection refused')

  const full = await join(tcp, { password: tokens.full })
  const { username, password } = info.broker
  folder.start('run', 'band.json', '--broker', tcp.replace('//', `//${username}:${password}@`))
  await until(() => full.topics()).toContain(`${P}/status`)
  for (const [scope, address, allowed] of [
    ['full', 'ch/c/pan', true],
    ['view', 'ch/c/pan', false],
    ['gang/g', 'ch/a/pan', true],
    ['gang/g', 'ch/c/pan', false],
  ]) {
    const client = await join(tcp, { password: tokens[scope], filter: `${P}/reply/#` })
    client.publish(`${P}/set/${address}`, JSON.stringify({ val: 7, id: 1, GUID: 'box' }))
    await until(() => client.at(`${P}/reply/box`)).toMatchObject([
      allowed ? { values: { [address]: 7 } } : { error: expect.any(String) },
    ])
  }

  const phone = await newPage()
  await phone.goto(`${url}remote.html#token=${tokens['gang/g']}&prefix=${P}&scope=gang/g`)
  const fader = phone.getByRole('slider', { name: 'Bass level', exact: true })
  await until(() => fader.isEnabled()).toBe(true)
  await fader.press('ArrowDown')
  await until(() => full.at(`${P}/state/ch/a/level`).at(-1).val).toBe(-1)
  expect(full.heard).toContainEqual({
    topic: expect.stringMatching(`^${P}/surfaces/[^/]+$`),
    text: 'online',
    retain: false,
  })
  const late = await join(tcp, { password: tokens.view, filter: `${P}/surfaces/+` })
  await until(() => late.heard).toMatchObject([{ text: 'online', retain: true }])
})
