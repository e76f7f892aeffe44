// The parsers run in a process of their own, so that a hang or a crash is reported with the input that caused it.
import { getHeapStatistics } from 'node:v8'

function heldBytes() {
  const { used_heap_size, external_memory } = getHeapStatistics()
  return used_heap_size + external_memory
}

/** Answers each input from the fuzzer. A parser calls `sample` wherever it may hold memory that it later frees. */
export function serve(parsers) {
  process.on('message', async ({ parser, input }) => {
    const [heldBefore, residentBefore] = [heldBytes(), process.resourceUsage().maxRSS]
    let grownBytes = 0
    const sample = () => {
      grownBytes = Math.max(grownBytes, heldBytes() - heldBefore)
    }
    let error = null
    try {
      await parsers[parser](Buffer.from(input), sample)
    } catch (thrown) {
      error = {
        message: thrown instanceof Error ? thrown.message : '',
        stack: thrown?.stack ?? String(thrown),
      }
    }
    sample()
    // A buffer that is never written shows only in V8's count, and one that is already freed only in the system's.
    grownBytes = Math.max(grownBytes, (process.resourceUsage().maxRSS - residentBefore) * 1024)
    // After a turn of the event loop, so that an unhandled rejection is blamed on this input.
    setImmediate(() => process.send({ error, grownBytes }))
  })
  process.send('ready')
}
