import { withConsole, writeStems } from './console.js'
import { median } from './median.js'

/** Runs in the page: plays as soon as the drop has made its channels, and times it until the playhead has moved. */
function timeNextDrop() {
  const { mixer } = document.querySelector('gangway-mixer')
  window.dropMs = new Promise((resolve) => {
    const onDrop = ({ timeStamp }) => {
      const stop = mixer.subscribe('ch/+/level', () => {
        stop()
        queueMicrotask(() => mixer.play())
      })
      mixer.subscribe(
        'transport/position',
        (_, seconds) => seconds > 0 && resolve(performance.now() - timeStamp),
      )
    }
    addEventListener('drop', onDrop, { capture: true })
  })
}

/** Each round has a new browser, with nothing cached. */
export async function benchDrop(folder) {
  const files = writeStems(folder, { count: 16, seconds: 240 })
  const round = async (page, url) => {
    await page.goto(url)
    await page.getByRole('heading', { name: 'Gangway' }).click()
    await page.waitForTimeout(1000)
    await page.evaluate(timeNextDrop)
    const devtools = await page.context().newCDPSession(page)
    const data = { items: [], files, dragOperationsMask: 1 }
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await devtools.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data })
    return page.evaluate(() => window.dropMs)
  }
  const times = []
  while (times.length < 3) times.push(await withConsole(folder, round))
  return [
    { name: '16 four-minute WAV stems, from drop to sound', value: median(times), unit: 'ms', atMost: 1000 },
  ]
}
