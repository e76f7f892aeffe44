import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import mqtt from 'mqtt'
import { runnerImport } from 'vite'
import { startServer } from '../support/app.js'
import { writeLongStems } from '../support/memory.js'

const REMOTES = 20
const TIMED_MESSAGES = 500
const FLOOD_SECONDS = 5
const FLOOD_RATE = 1000

/** Runs in the page. Notes each value when the worklet's answer to its command arrives, and the engine's reports. */
function watchEngine() {
  const engine = { taken: [], report: [] }
  const sent = new Map()
  const watched = new WeakSet()
  const { postMessage } = MessagePort.prototype
  MessagePort.prototype.postMessage = function (message, ...rest) {
    const values = message?.argumentList?.[0]?.value?.values
    if (message?.path?.[0] === 'command' && values) {
      sent.set(message.id, values)
      if (!watched.has(this)) {
        watched.add(this)
        this.addEventListener('message', ({ data }) => {
          for (const [address, value] of sent.get(data.id) ?? [])
            engine.taken.push({ address, value, ms: performance.now() })
          sent.delete(data.id)
        })
      }
    }
    return postMessage.call(this, message, ...rest)
  }
  window.MessageChannel = class extends MessageChannel {
    constructor() {
      super()
      this.port1.addEventListener('message', ({ data }) => {
        if (data instanceof Float64Array) engine.report = data
      })
    }
  }
  window.engine = engine
}

/** The page's clock less ours, from the quickest of many round trips. */
async function clockOffsetMs(page) {
  const trips = []
  for (let count = 0; count < 100; count++) {
    const before = performance.now()
    const there = await page.evaluate('performance.now()')
    const after = performance.now()
    trips.push({ tookMs: after - before, offsetMs: there - (before + after) / 2 })
  }
  return trips.sort((a, b) => a.tookMs - b.tookMs)[0].offsetMs
}

const takeValues = (page) => page.evaluate(() => window.engine.taken.splice(0))

/** From `publish` over TCP until the page has the worklet's answer: the way back from the worklet is counted too. */
async function timeMessages(page, remote, address) {
  const offsetMs = await clockOffsetMs(page)
  await takeValues(page)
  const sentMs = new Map()
  for (let count = 1; count <= TIMED_MESSAGES; count++) {
    sentMs.set(count / 10, performance.now())
    remote.publish(`gangway/main/set/${address}`, String(count / 10))
    // Uneven, so that it does not fall in step with the audio device.
    await sleep(10 + (count % 13))
  }
  await sleep(500)
  const taken = await takeValues(page)
  // A value that was coalesced has arrived when a later one has.
  const delays = [...sentMs]
    .map(([value, ms]) => (taken.find((each) => each.value >= value)?.ms ?? Infinity) - offsetMs - ms)
    .sort((a, b) => a - b)
  const at = (share) => delays[Math.ceil(share * delays.length) - 1]
  return [
    { name: 'MQTT publish to the worklet’s answer, median', value: at(0.5), unit: 'ms', atMost: 10 },
    { name: '  99th percentile', value: at(0.99), unit: 'ms', atMost: 30 },
  ]
}

/** Each remote moves a fader of its own and follows all state, as a phone does. */
async function flood(page, remotes, ids, starvedBlocks) {
  const heard = remotes.map((remote) => {
    const states = new Map()
    remote.on('message', (topic, payload) => states.set(topic, payload))
    return states
  })
  await Promise.all(remotes.map((remote) => remote.subscribeAsync('gangway/main/state/#')))
  await sleep(1000)
  const starvedBefore = await starvedBlocks()
  const last = []
  const total = FLOOD_SECONDS * FLOOD_RATE
  const startMs = performance.now()
  for (let seq = 0; seq < total; seq++) {
    if (performance.now() - startMs < (1000 * seq) / FLOOD_RATE) await sleep(1)
    const place = seq % REMOTES
    last[place] = -1 - seq / 250
    const payload = JSON.stringify({ val: last[place], GUID: `remote-${place}`, seq })
    remotes[place].publish(`gangway/main/set/ch/${ids[place]}/gain`, payload)
  }
  const rate = (1000 * total) / (performance.now() - startMs)
  const endMs = performance.now()
  const topicOf = (id) => `gangway/main/state/ch/${id}/gain`
  const agreed = (id, place) =>
    heard.every((states) => JSON.parse(states.get(topicOf(id)) ?? '{}').val === last[place])
  while (!ids.every(agreed) && performance.now() - endMs < 10_000) await sleep(5)
  const settledMs = performance.now() - endMs
  await sleep(200)
  const inEngine = new Map((await takeValues(page)).map(({ address, value }) => [address, value]))
  const wrong = ids.filter((id, place) => !agreed(id, place) || inEngine.get(`ch/${id}/gain`) !== last[place])
  return [
    { name: `${REMOTES} remotes for ${FLOOD_SECONDS} s, in all`, value: rate, unit: 'messages/s' },
    { name: '  starved blocks', value: (await starvedBlocks()) - starvedBefore, unit: '', atMost: 0 },
    { name: '  final values wrong in the engine or at a remote', value: wrong.length, unit: '', atMost: 0 },
    { name: '  last message until all remotes agree', value: settledMs, unit: 'ms' },
  ]
}

/** The built console, playing 20 stereo stems, on the broker of `gangway serve`. */
export async function benchMqtt(browser, folder) {
  const stems = join(folder, 'mqtt')
  mkdirSync(stems)
  const server = await startServer(...writeLongStems(stems, { count: REMOTES, seconds: 20 }))
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } })
  const remotes = []
  try {
    await page.addInitScript(watchEngine)
    await page.goto(server.url)
    const mixer = await page.evaluateHandle(() => document.querySelector('gangway-mixer').mixer)
    await mixer.evaluate((each) => each.ready)
    const ids = await mixer.evaluate((each) => each.toJSON().channels.map(({ id }) => id))
    await page.getByRole('button', { name: 'Loop', exact: true }).click()
    await mixer.evaluate((each) => each.play())
    const { mqttPort } = await (await fetch(new URL('server.json', server.url))).json()
    while (remotes.length < REMOTES) {
      remotes.push(await mqtt.connectAsync(`mqtt://127.0.0.1:${mqttPort}`))
      remotes.at(-1).stream.setNoDelay(true)
    }
    // The mixer joins the broker, and publishes its state.
    await sleep(5000)
    const { REPORT } = (await runnerImport('./worklets/engine/protocol.ts')).module
    const starvedBlocks = () => page.evaluate((place) => window.engine.report[place], REPORT.starvedBlocks)
    return [
      ...(await timeMessages(page, remotes[0], `ch/${ids[0]}/pan`)),
      ...(await flood(page, remotes, ids, starvedBlocks)),
    ]
  } finally {
    await Promise.all(remotes.map((remote) => remote.endAsync(true)))
    await page.close()
    await server.stop()
  }
}
