import { addStems, withConsole, writeStems } from './console.js'
import { median } from './median.js'

const CHANNELS = 128

/** Runs in the page. Gives the milliseconds from each jump until the engine reports that it has played on from there. */
async function timeJumps(mixer, { places, pauseFirst }) {
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
  const times = []
  for (const seconds of places) {
    if (pauseFirst) mixer.pause()
    await pause(1500)
    const start = performance.now()
    mixer.rig({ 'transport/position': seconds, 'transport/playing': true })
    await new Promise((resolve) => {
      const stop = mixer.subscribe('transport/position', (_, now) => {
        if (now <= seconds) return
        stop()
        resolve()
      })
    })
    times.push(performance.now() - start)
  }
  return times
}

/** The whole console, on a mix that has been saved and opened again. */
export function benchSeek(folder) {
  const stems = writeStems(folder, { count: CHANNELS, seconds: 40 })
  return withConsole(folder, async (page, url) => {
    const saved = () => page.getByText('Saved', { exact: true }).waitFor({ timeout: 300_000 })
    await page.goto(url)
    await addStems(page, stems)
    await saved()
    await page.reload()
    await saved()
    const mixer = await page.evaluateHandle(() => document.querySelector('gangway-mixer').mixer)
    await page.getByRole('heading', { name: 'Gangway' }).click()
    const jumps = (places, pauseFirst) => mixer.evaluate(timeJumps, { places, pauseFirst })
    const [first] = await jumps([0], false)
    const seeks = await jumps([30, 10, 35, 5, 20], false)
    const starts = await jumps([25, 15, 33, 8, 2], true)
    return [
      {
        name: `${CHANNELS} stored channels: a seek during play`,
        value: median(seeks),
        unit: 'ms',
        atMost: 150,
      },
      { name: '  a start from a new place', value: median(starts), unit: 'ms', atMost: 150 },
      { name: '  the first start, which makes the engine', value: first, unit: 'ms' },
    ]
  })
}
