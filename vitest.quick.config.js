import { defineConfig } from 'vitest/config'
import { maxWorkers, unit, vite } from './.tools/node-tests.js'

// A test that launches a browser fails here, with this in its message.
const env = { CHROME_PATH: 'no browser (call such a test *.e2e.test.ts)' }

export default defineConfig({ ...vite, test: { ...unit, maxWorkers, env } })
