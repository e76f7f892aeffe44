import { setTimeout as sleep } from 'node:timers/promises'
import { bigMix } from './big-mix.js'
import { watchStarvation, withConsole, writeStems } from './console.js'

const CHANNELS = 512
const PAIRS = 60
const APART_MS = 250

/** Runs in the page. Takes turns among the kinds of edit, and undoes each. */
async function editAndUndo(mixer, { pairs, apartMs }) {
  const edits = [
    ({ channels }) => channels.pop(),
    ({ channels }) => channels.splice(3, 1, { id: 'new', clips: channels[100].clips }),
    ({ channels }) => channels.unshift(...channels.splice(200, 1)),
    ({ channels }) => Object.assign(channels[2].clips[0], { at: 1 }),
    ({ gangs }) => gangs.push({ id: 'pair', members: ['c6', 'c7'] }),
    ({ buses, values }) =>
      buses.push({ id: 'echo' }) && Object.assign(values, { 'ch/c3/send/echo/gain': -12 }),
    ({ automation }) => automation['ch/c0/gain'].push([70, -3]),
  ]
  const pause = () => new Promise((resolve) => setTimeout(resolve, apartMs))
  for (let pair = 0; pair < pairs; pair++) {
    await mixer.edit(edits[pair % edits.length])
    await pause()
    mixer.undo()
    await pause()
  }
}

/** A mixer with no interface, playing from stored files. */
export function benchLiveEdits(folder, url) {
  const stems = writeStems(folder, { count: 16, seconds: 60 })
  return withConsole(folder, async (page) => {
    const starvedBlocks = await watchStarvation(page)
    await page.goto(url)
    await page.locator('input').setInputFiles(stems)
    const parts = await page.evaluateHandle(() => assembleMixer())
    const mixer = await parts.getProperty('mixer')
    await mixer.evaluate((each) => each.addFiles(document.querySelector('input').files))
    const files = await mixer.evaluate((each) => each.toJSON().channels.map(({ clips }) => clips[0].src))
    const mix = bigMix(Array.from({ length: CHANNELS }, (_, index) => files[index % files.length]))
    // Each starts at another place in its file, so that no two read the same audio.
    for (const [index, { clips }] of mix.channels.entries())
      clips[0].from = Math.floor(index / files.length) / 8
    await mixer.evaluate((each, file) => each.edit(() => file), mix)
    await parts.evaluate((each) => save(each))
    await page.mouse.click(400, 400)
    await mixer.evaluate((each) => each.play())
    await page.waitForFunction((each) => each.get('transport/position') > 5, mixer)
    const position = () => mixer.evaluate((each) => each.get('transport/position'))
    const [from, startMs] = [await position(), performance.now()]
    await mixer.evaluate(editAndUndo, { pairs: PAIRS, apartMs: APART_MS })
    await sleep(500)
    const share = (100_000 * ((await position()) - from)) / (performance.now() - startMs)
    return [
      { name: `Live, ${CHANNELS} channels with EQ: edits and undos`, value: 2 * PAIRS, unit: '' },
      { name: '  played, of the time that passed', value: share, unit: '%' },
      { name: '  starved blocks', value: await starvedBlocks(), unit: '', atMost: 0 },
    ]
  })
}
