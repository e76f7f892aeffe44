import { canMeasureMemory, memoryGauge } from '../support/memory.js'
import { bellValues } from './bells.js'
import { withConsole, writeStems } from './console.js'
import { median } from './median.js'

/** Exports the stems with EQ on all, three times. Gives the median time, and the most memory that the browser held. */
function timeExport(folder, url, stems) {
  return withConsole(folder, async (page) => {
    await page.goto(url)
    await page.locator('input').setInputFiles(stems)
    const mixer = await page.evaluateHandle(() => createMixer())
    const { added } = await mixer.evaluate((each) => each.addFiles(document.querySelector('input').files))
    await mixer.evaluate((each, values) => each.rig(values), Object.assign({}, ...added.map(bellValues)))
    const megabytes = canMeasureMemory ? await memoryGauge(page.context()) : async () => NaN
    const readings = []
    const gauge = setInterval(() => readings.push(megabytes()), 250)
    const times = []
    while (times.length < 3) {
      const timed = async (each) => {
        const start = performance.now()
        await each.render({ to: new WritableStream() })
        return performance.now() - start
      }
      times.push(await mixer.evaluate(timed))
    }
    clearInterval(gauge)
    return { ms: median(times), megabytes: Math.max(...(await Promise.all(readings))) }
  })
}

/** The margins are for the noise of timing, and of a garbage collector's own hours. */
export async function benchScaling(folder, url) {
  const run = (count, seconds) => timeExport(folder, url, writeStems(folder, { count, distinct: 1, seconds }))
  const [few, many, short, long] = [
    await run(51, 20),
    await run(512, 20),
    await run(4, 360),
    await run(4, 3600),
  ]
  return [
    { name: 'Export of 51 channels, 20 s', value: few.ms, unit: 'ms' },
    { name: '  of 512', value: many.ms, unit: 'ms' },
    { name: '  their ratio', value: many.ms / few.ms, unit: '×', atMost: 12 },
    { name: 'Export of 4 channels, 6 minutes', value: short.ms, unit: 'ms' },
    { name: '  of an hour', value: long.ms, unit: 'ms' },
    { name: '  their ratio', value: long.ms / short.ms, unit: '×', atMost: 12 },
    { name: '  the browser’s memory for 6 minutes', value: short.megabytes, unit: 'MB' },
    { name: '  more for the hour', value: long.megabytes - short.megabytes, unit: 'MB', atMost: 100 },
  ]
}
