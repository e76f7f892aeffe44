import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import mqtt from 'mqtt'
import { launchBrowser, startServer } from '../support/app.js'
import { writeLongStems } from '../support/memory.js'
import { watchStarvation } from './console.js'

const REMOTES = 20
const TIMED_MESSAGES = 500
const FLOOD_SECONDS = 5
const FLOOD_RATE = 1000

/** Runs in the worklet, before the engine. Its listener comes after the engine's own, which has then taken the value. */
function stampCommands() {
  const register = registerProcessor
  globalThis.registerProcessor = (name, Processor) =>
    register(
      name,
      class extends Processor {
        constructor(options) {
          super(options)
          const taken = []
          this.port.addEventListener('message', ({ data }) => {
            if (data?.path?.[0] === 'take') this.port.postMessage({ taken: taken.splice(0) })
            for (const [address, value] of data?.argumentList?.[0]?.value?.values ?? [])
              taken.push({ address, value, ms: Date.now() })
          })
        }
      },
    )
}

/** Runs in the page, before the application. */
function watchEngine(workletCode) {
  const { addModule } = AudioWorklet.prototype
  AudioWorklet.prototype.addModule = async function (url) {
    await addModule.call(this, URL.createObjectURL(new Blob([workletCode], { type: 'text/javascript' })))
    return addModule.call(this, url)
  }
}

/** The values that the engine has been given since the last call, and when. */
const takeValues = (page) =>
  page.evaluate(() => {
    const { port } = document.querySelector('gangway-mixer').mixer.output
    port.postMessage({ path: ['take'] })
    return new Promise((resolve) =>
      port.addEventListener('message', ({ data }) => data.taken && resolve(data.taken)),
    )
  })

/** From `publish` over TCP until the audio thread has the value, in whole ms: a worklet has no finer clock. */
async function timeMessages(page, remote, address) {
  await takeValues(page)
  const sentMs = new Map()
  for (let count = 1; count <= TIMED_MESSAGES; count++) {
    sentMs.set(count / 10, Date.now())
    remote.publish(`gangway/main/set/${address}`, String(count / 10))
    // Uneven, so that it does not fall in step with the audio device.
    await sleep(10 + (count % 13))
  }
  const taken = []
  for (let wait = 0; wait < 50 && taken.at(-1)?.value !== TIMED_MESSAGES / 10; wait++) {
    await sleep(200)
    taken.push(...(await takeValues(page)))
  }
  // A value that was coalesced has arrived when a later one has.
  const delays = [...sentMs]
    .map(([value, ms]) => (taken.find((each) => each.value >= value)?.ms ?? Infinity) - ms)
    .sort((a, b) => a - b)
  const at = (share) => delays[Math.ceil(share * delays.length) - 1]
  return [
    { name: 'MQTT publish to the engine in the worklet, median', value: at(0.5), unit: 'ms', atMost: 10 },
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
export async function benchMqtt(folder) {
  const browser = await launchBrowser()
  const stems = join(folder, 'mqtt')
  mkdirSync(stems)
  const server = await startServer(...writeLongStems(stems, { count: REMOTES, seconds: 20 }))
  const page = await browser.newPage({ serviceWorkers: 'block', viewport: { width: 1440, height: 900 } })
  const remotes = []
  try {
    await page.addInitScript(watchEngine, `(${stampCommands})()`)
    const starvedBlocks = await watchStarvation(page)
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
    // The first edit has the stems copied into the browser's storage, and they may still be arriving.
    const early = await timeMessages(page, remotes[0], `ch/${ids[0]}/pan`)
    await page.getByText('Saved', { exact: true }).waitFor({ timeout: 120_000 })
    return [
      ...(await timeMessages(page, remotes[0], `ch/${ids[1]}/pan`)),
      { ...early[0], name: '  median just after opening, while the stems are copied' },
      early[1],
      ...(await flood(page, remotes, ids, starvedBlocks)),
    ]
  } finally {
    await Promise.all(remotes.map((remote) => remote.endAsync(true)))
    await browser.close()
    await server.stop()
  }
}
