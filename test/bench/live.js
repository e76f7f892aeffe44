import { setTimeout as sleep } from 'node:timers/promises'
import { bellValues } from './bells.js'
import { addStems, watchStarvation, withConsole, writeStems } from './console.js'

const SECONDS = 300
/** Until the JIT compiler has optimised the loop, it does box its fractions. */
const WARM_UP_SECONDS = 20

/** Gives a function that sends DevTools commands to the page's audio worklet. */
async function reachWorklet(page) {
  const devtools = await page.context().newCDPSession(page)
  const attached = new Promise((resolve) =>
    devtools.on(
      'Target.attachedToTarget',
      (each) => each.targetInfo.type.includes('worklet') && resolve(each),
    ),
  )
  await devtools.send('Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: false,
    flatten: false,
  })
  const { sessionId } = await attached
  let lastId = 0
  return (method, params) =>
    new Promise((resolve, reject) => {
      const id = ++lastId
      devtools.on('Target.receivedMessageFromTarget', ({ message }) => {
        const reply = JSON.parse(message)
        if (reply.id === id) reply.error ? reject(new Error(reply.error.message)) : resolve(reply.result)
      })
      devtools
        .send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id, method, params }) })
        .catch(reject)
    })
}

/** Bytes allocated under the processor's `process`; by the browser's `postMessage` there; and by all else. */
function sortAllocations(
  { callFrame, selfSize, children },
  place = 'messages',
  sums = { loop: 0, posting: 0, messages: 0 },
) {
  const { functionName } = callFrame
  const here = functionName === 'postMessage' ? 'posting' : functionName === 'process' ? 'loop' : place
  sums[here] += selfSize
  for (const child of children) sortAllocations(child, here, sums)
  return sums
}

/** The whole console, from the moment that the stems are in: it also copies and draws them meanwhile. */
export function benchLive(folder) {
  const stems = writeStems(folder, { count: 128, distinct: 4, seconds: SECONDS + 30 })
  return withConsole(folder, async (page, url) => {
    const starvedBlocks = await watchStarvation(page)
    await page.goto(url)
    const mixer = await addStems(page, stems)
    const ids = await mixer.evaluate((each) => each.toJSON().channels.map(({ id }) => id))
    const compressed = ids.map((id) => ({ [`ch/${id}/comp/on`]: true, [`ch/${id}/comp/threshold`]: -40 }))
    const values = Object.assign({ 'master/gain': -12 }, ...ids.map(bellValues), ...compressed)
    await mixer.evaluate((each, all) => each.rig(all), values)
    await page.getByRole('button', { name: 'Play', exact: true }).click()
    const start = performance.now()
    await sleep(WARM_UP_SECONDS * 1000)
    const worklet = await reachWorklet(page)
    await worklet('HeapProfiler.startSampling', {
      samplingInterval: 4096,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    })
    await sleep((SECONDS - WARM_UP_SECONDS) * 1000)
    const played = await mixer.evaluate((each) => each.get('transport/position'))
    const share = (100_000 * played) / (performance.now() - start)
    const starved = await starvedBlocks()
    const { loop, posting, messages } = sortAllocations(
      (await worklet('HeapProfiler.stopSampling')).profile.head,
    )
    const rate = (bytes) => bytes / (SECONDS - WARM_UP_SECONDS)
    return [
      { name: `Live, 128 channels with EQ and compressor: played`, value: played, unit: 's' },
      { name: '  of the time that passed', value: share, unit: '%' },
      { name: '  starved blocks', value: starved, unit: '', atMost: 0 },
      { name: '  garbage from the render loop', value: rate(loop), unit: 'bytes/s', atMost: 0 },
      { name: '  from messages to and from the worklet', value: rate(posting + messages), unit: 'bytes/s' },
    ]
  })
}
