import { spawnSync } from 'node:child_process'
import { canMeasureMemory, memoryGauge, writeLongStems } from '../support/memory.js'
import { withConsole } from './console.js'

/** The most that the browser holds above the empty console, from the drop to the end of 20 s of play. */
function measure(folder, kind, stems) {
  return withConsole(folder, async (page, url) => {
    await page.goto(url)
    const megabytes = await memoryGauge(page.context())
    await page.waitForTimeout(2000)
    const empty = await megabytes()
    let most = 0
    const watchUntil = async (done) => {
      while (!(await done())) {
        most = Math.max(most, await megabytes())
        await page.waitForTimeout(200)
      }
    }
    await page.locator('input[type=file]').first().setInputFiles(stems)
    await watchUntil(async () => (await page.locator('[data-channel]').count()) === stems.length)
    await page.keyboard.press('Space')
    await watchUntil(() =>
      page.evaluate(() => document.querySelector('gangway-mixer').mixer.get('transport/position') > 20),
    )
    const dropouts = Number.parseInt(await page.locator('.dropouts').textContent(), 10) || 0
    return [
      {
        name: `16 ten-minute ${kind} stems, above the empty page`,
        value: most - empty,
        unit: 'MB',
        atMost: 400,
      },
      { name: '  dropouts', value: dropouts, unit: '', atMost: 0 },
    ]
  })
}

export async function benchMemory(folder) {
  if (!canMeasureMemory) return []
  const wavs = writeLongStems(folder, { count: 16, seconds: 600 })
  const rows = await measure(folder, 'WAV', wavs)
  const flacs = wavs.map((path) => path.replace(/wav$/, 'flac'))
  const encoded = wavs.every(
    (path, index) => spawnSync('ffmpeg', ['-i', path, '-compression_level', '0', flacs[index]]).status === 0,
  )
  return encoded ? [...rows, ...(await measure(folder, 'FLAC', flacs))] : rows
}
