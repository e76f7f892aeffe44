import { readFileSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { addStems, withConsole, writeStems } from './console.js'
import { median } from './median.js'

const CHANNELS = 64
const DISTINCT_STEMS = 8
const WAV_HEADER_BYTES = 44
const MOUSE_REPORT_MS = 8
const ROUND_MS = 2000

/** Turns a steady stem into beats that die away faster than a meter falls, so that its bars never rest. */
function addBeats(path, beatSeconds) {
  const wav = readFileSync(path)
  for (let at = WAV_HEADER_BYTES; at < wav.length; at += 3) {
    const seconds = (at - WAV_HEADER_BYTES) / 6 / 48000
    wav.writeIntLE(Math.round(wav.readIntLE(at, 3) * 2 * Math.exp(-8 * (seconds % beatSeconds))), at, 3)
  }
  writeFileSync(path, wav)
}

/** Runs in the page. Counts frames, moves of the pointer, and frames in which any meter was painted. */
function countFrames() {
  window.counts = { frames: 0, moves: 0, meterFrames: 0 }
  requestAnimationFrame(function count() {
    window.counts.frames++
    requestAnimationFrame(count)
  })
  addEventListener('pointermove', () => window.counts.moves++, { capture: true })
  const { prototype } = CanvasRenderingContext2D
  const { clearRect } = prototype
  const rearm = () => {
    prototype.clearRect = firstOfFrame
  }
  function firstOfFrame(...area) {
    window.counts.meterFrames++
    prototype.clearRect = clearRect
    queueMicrotask(rearm)
    clearRect.apply(this, area)
  }
  rearm()
}

/**
 * Drags up and down as a mouse does, without waiting for the page; the browser delivers one move a frame.
 * Playwright's own mouse would run scripts in the page for each move.
 */
async function drag(devtools, { x, y }) {
  const move = { type: 'mouseMoved', button: 'left', buttons: 1, x }
  const moves = []
  for (const endMs = performance.now() + ROUND_MS; performance.now() < endMs; await sleep(MOUSE_REPORT_MS))
    moves.push(
      devtools.send('Input.dispatchMouseEvent', { ...move, y: y + Math.abs((moves.length % 160) - 80) }),
    )
  await Promise.all(moves)
}

/** All that the main thread does in one round of dragging, in CPU time, which other programs do not add to. */
async function measure(page, cap) {
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' })
  const read = async () => {
    const { metrics } = await devtools.send('Performance.getMetrics')
    const cpuMs = 1000 * metrics.find(({ name }) => name === 'ThreadTime').value
    return {
      cpuMs,
      ...(await page.evaluate(() => ({ ...window.counts, seconds: performance.now() / 1000 }))),
    }
  }
  const before = await read()
  await drag(devtools, cap)
  const after = await read()
  await devtools.detach()
  const round = Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]]))
  return { ...round, fullFrames: Math.min(round.moves, round.meterFrames) }
}

/** Plays the stems and takes hold of the first fader. Gives the place of its cap. */
async function playAndGrab(page, url, stems) {
  await page.goto(url)
  const mixer = await addStems(page, stems)
  await page.getByText('Saved', { exact: true }).waitFor({ timeout: 300_000 })
  await page.getByRole('button', { name: 'Loop', exact: true }).click()
  await mixer.evaluate((each) => each.play())
  await page.waitForFunction((each) => each.get('transport/position') > 0, mixer)
  await page.evaluate(countFrames)
  const box = await page.locator('.strip .gw-cap').first().boundingBox()
  const cap = { x: box.x + box.width / 2, y: box.y + box.height / 2 }
  await page.mouse.move(cap.x, cap.y)
  await page.mouse.down()
  return cap
}

function writeBeats(folder, count) {
  const stems = writeStems(folder, { count, distinct: DISTINCT_STEMS, seconds: 10 })
  for (const [index, path] of stems.slice(0, DISTINCT_STEMS).entries()) addBeats(path, 0.4 + 0.07 * index)
  return stems
}

/** On a laptop's screen, and then on one so wide that every strip is in view. */
export function benchFrames(folder) {
  return withConsole(folder, async (page, url) => {
    const cap = await playAndGrab(page, url, writeBeats(folder, CHANNELS))
    const rows = []
    for (const width of [1440, 5600]) {
      await page.setViewportSize({ width, height: 900 })
      // To warm up, and to let the server's broker be told the whole mix.
      await measure(page, cap)
      const rounds = []
      while (rounds.length < 5) rounds.push(await measure(page, cap))
      const ratio = (of, to) => median(rounds.map((round) => round[of] / round[to]))
      const inView = await page.locator('.strips').evaluate((strips) => {
        const { right } = strips.getBoundingClientRect()
        return [...strips.children].filter((strip) => strip.getBoundingClientRect().left < right).length
      })
      rows.push(
        {
          name: `${CHANNELS} strips, a fader dragged, ${width} px: main thread`,
          value: ratio('cpuMs', 'frames'),
          unit: 'ms a frame',
          atMost: 4,
        },
        {
          name: '  the same, if only frames that moved both count',
          value: ratio('cpuMs', 'fullFrames'),
          unit: 'ms a frame',
        },
        { name: '  strips in view', value: inView, unit: '' },
        { name: '  frames', value: ratio('frames', 'seconds'), unit: 'a second' },
        { name: '  moves of the fader', value: ratio('moves', 'seconds'), unit: 'a second' },
        { name: '  frames that moved the meters', value: ratio('meterFrames', 'seconds'), unit: 'a second' },
      )
    }
    return rows
  })
}
