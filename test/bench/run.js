// npm run bench [-- NAME…] [--json]
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { build, preview } from 'vite'
import { launchBrowser } from '../support/app.js'
import { hasFirefox, launchFirefox } from '../support/firefox.js'
import { withConsole } from './console.js'
import { benchDrop } from './drop.js'
import { benchFrames } from './frames.js'
import { benchLive } from './live.js'
import { benchLiveEdits } from './live-edits.js'
import { benchMemory } from './memory.js'
import { benchMqtt } from './mqtt.js'
import { benchRender } from './render.js'
import { benchScaling } from './scaling.js'
import { benchSeek } from './seek.js'

const json = process.argv.includes('--json')
const chosen = process.argv.slice(2).filter((arg) => arg !== '--json')
const scratch = mkdtempSync(join(tmpdir(), 'gangway-bench-'))
const config = {
  root: 'test/bench',
  configFile: 'vite.config.js',
  logLevel: 'error',
  build: { outDir: join(scratch, 'page') },
  preview: { host: '127.0.0.1', port: 0 },
}

function print({ name, value, unit, atLeast, atMost }) {
  const missed = !(value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity))
  const target = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : `at least ${atLeast}`
  const figure = value.toFixed(Math.abs(value) >= 100 || Number.isInteger(value) ? 0 : 1)
  console.log(
    `${name.padEnd(56)}${figure.padStart(8)} ${unit.padEnd(12)}${target ? `${missed ? 'MISSED' : 'met'}: ${target}` : ''}`,
  )
}

async function inPage(page, name) {
  await page.goto(url)
  return page.evaluate((each) => window.benches[each](), name)
}

// A new browser for each, so that one's audio is not the next one's garbage.
const inChromium = (name) => (folder) => withConsole(folder, (page) => inPage(page, name))
const inFirefox = (name) => async () => {
  if (!hasFirefox) return console.error('Firefox is not installed, so it is left out.') ?? []
  const { browser, close } = await launchFirefox({ 'dom.max_script_run_time': 0 })
  try {
    browsers.add((await browser.version()).replace('firefox/', 'Firefox '))
    const [first, ...rest] = await inPage(await browser.newPage(), name)
    return [{ ...first, name: `In Firefox. ${first.name}` }, ...rest]
  } finally {
    await close()
  }
}

const each = (names, make, prefix = '') =>
  Object.fromEntries(names.map((name) => [prefix + name, make(name)]))
const benches = {
  ...each(['still', 'moving', 'equaliser', 'export', 'binaural', 'speakers', 'resampler'], inChromium),
  ...each(['still', 'moving', 'equaliser', 'export'], inFirefox, 'firefox-'),
  scaling: (folder) => benchScaling(folder, url),
  frames: benchFrames,
  drop: benchDrop,
  seek: benchSeek,
  ...each(['wav', 'flac', 'mp3'], (extension) => (folder) => benchRender(folder, extension), 'render-'),
  memory: benchMemory,
  mqtt: benchMqtt,
  live: benchLive,
  edits: inChromium('edits'),
  'live-edits': (folder) => benchLiveEdits(folder, url),
}
const unknown = chosen.find((name) => !benches[name])
if (unknown) throw new Error(`There is no bench "${unknown}". There are: ${Object.keys(benches).join(', ')}.`)

await build(config)
const server = await preview(config)
const [url] = server.resolvedUrls.local
const chromium = await launchBrowser()
const browsers = new Set([`Chromium ${chromium.version()}`])
await chromium.close()
try {
  const rows = []
  for (const bench of chosen.length ? chosen : Object.keys(benches)) {
    const folder = mkdtempSync(join(scratch, 'run-'))
    const results = await benches[bench](folder)
    rmSync(folder, { recursive: true })
    rows.push(...results.map((row) => ({ bench, ...row })))
    if (!json) for (const row of results) print(row)
  }
  const machine = `${[...browsers].join(', ')}, ${cpus().length} cores of ${cpus()[0].model}`
  console.log(json ? JSON.stringify({ machine, rows }, null, 2) : machine)
} finally {
  await server.close()
  rmSync(scratch, { recursive: true, force: true })
}
