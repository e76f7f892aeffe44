import { defineConfig } from 'vitest/config'
import { maxWorkers, unit, vite } from './.tools/node-tests.js'

// A test that launches a browser fails here, with this in its message.
const env = { CHROME_PATH: 'no browser (call such a test *.e2e.test.ts)' }

// These run ffmpeg hundreds of times, fuzz, or wait out MQTT elections, and would double the time.
const SLOW = [
  'test/media/{decode,encode}/**',
  'test/cli/files/**',
  'test/fuzz/**',
  'test/control/mqtt/link.test.ts',
]

export default defineConfig({
  ...vite,
  test: { ...unit, exclude: [...unit.exclude, ...SLOW], maxWorkers, env },
})
