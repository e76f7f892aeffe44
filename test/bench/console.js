// What the benches that drive the built console share.
import { linkSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { runnerImport } from 'vite'
import { launchWithProfile, startServer } from '../support/app.js'
import { writeLongStems } from '../support/memory.js'

/** Stereo stems of which only `distinct` take room on the disk: the rest are links to those. */
export function writeStems(folder, { count, distinct = count, ...lengths }) {
  const own = mkdtempSync(join(folder, 'stems-'))
  const paths = writeLongStems(own, { count: Math.min(count, distinct), ...lengths })
  while (paths.length < count) {
    paths.push(join(own, `stem-${paths.length + 1}.wav`))
    linkSync(paths.at(-1 - distinct), paths.at(-1))
  }
  return paths
}

/** Lends `use` a blank page in a browser with a new profile on disk, and the console's URL. */
export async function withConsole(folder, use) {
  const profile = mkdtempSync(join(folder, 'profile-'))
  const server = await startServer()
  const context = await launchWithProfile(profile)
  try {
    return await use(await context.newPage(), server.url)
  } finally {
    await context.close()
    await server.stop()
    rmSync(profile, { recursive: true, force: true })
  }
}

/** Call before the page loads. Gives a function that reads the engine's own count of starved blocks. */
export async function watchStarvation(page) {
  const { REPORT } = (await runnerImport('./worklets/engine/protocol.ts')).module
  await page.addInitScript(() => {
    window.MessageChannel = class extends MessageChannel {
      constructor() {
        super()
        this.port1.addEventListener('message', ({ data }) => {
          if (data instanceof Float64Array) window.engineReport = data
        })
      }
    }
  })
  return () => page.evaluate((place) => window.engineReport[place], REPORT.starvedBlocks)
}

/** Adds files as the picker does, and gives a handle on the mixer once they are all in. */
export async function addStems(page, stems) {
  await page.locator('input[type=file]:not([webkitdirectory])').first().setInputFiles(stems)
  const mixer = await page.evaluateHandle(() => document.querySelector('gangway-mixer').mixer)
  await page.waitForFunction(
    ([each, count]) => each.toJSON().channels.length === count,
    [mixer, stems.length],
    {
      polling: 200,
      timeout: 300_000,
    },
  )
  return mixer
}
