// npm run bench [-- NAME…] [--json]
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { build, preview } from 'vite'
import { launchBrowser } from '../support/app.js'
import { benchMemory } from './memory.js'
import { benchMqtt } from './mqtt.js'

const json = process.argv.includes('--json')
const chosen = process.argv.slice(2).filter((arg) => arg !== '--json')
const folder = mkdtempSync(join(tmpdir(), 'gangway-bench-'))
const config = {
  root: 'test/bench',
  configFile: 'vite.config.js',
  logLevel: 'error',
  build: { outDir: join(folder, 'page') },
}

function print({ name, value, unit, atLeast, atMost }) {
  const missed = value < atLeast || value > atMost
  const target = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : `at least ${atLeast}`
  const figure = value.toFixed(Math.abs(value) >= 100 || Number.isInteger(value) ? 0 : 1)
  console.log(
    `${name.padEnd(56)}${figure.padStart(8)} ${unit.padEnd(12)}${target ? `${missed ? 'MISSED' : 'met'}: ${target}` : ''}`,
  )
}

await build(config)
const server = await preview(config)
const browser = await launchBrowser()
try {
  const machine = `Chromium ${browser.version()}, ${cpus().length} cores of ${cpus()[0].model}`
  if (!json) console.log(machine)
  const page = await browser.newPage()
  const [url] = server.resolvedUrls.local
  await page.goto(url)
  // A fresh page for each, so that one's audio is not the next one's garbage.
  const inPage = (name) => async () => {
    await page.goto(url)
    return page.evaluate((each) => window.benches[each](), name).finally(() => page.goto('about:blank'))
  }
  const names = await page.evaluate(() => Object.keys(window.benches))
  const benches = {
    ...Object.fromEntries(names.map((name) => [name, inPage(name)])),
    memory: () => benchMemory(folder),
    mqtt: () => benchMqtt(browser, folder),
  }
  const rows = []
  for (const name of chosen.length ? chosen : Object.keys(benches)) {
    if (!benches[name])
      throw new Error(`There is no bench "${name}". There are: ${Object.keys(benches).join(', ')}.`)
    const results = await benches[name]()
    rows.push(...results)
    if (!json) for (const row of results) print(row)
  }
  if (json) console.log(JSON.stringify({ machine, rows }, null, 2))
} finally {
  await browser.close()
  await server.close()
  rmSync(folder, { recursive: true, force: true })
}
