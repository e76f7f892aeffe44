// What vitest.config.js and vitest.quick.config.js share. It must not look for a browser.
import { availableParallelism } from 'node:os'
import viteConfig from '../vite.config.js'

export const vite = viteConfig({ command: 'serve', mode: 'test' })
export const patient = { testTimeout: 120_000, hookTimeout: 120_000, expect: { poll: { timeout: 20_000 } } }
/** Many tests wait on real time, so even two cores have room for two at once. */
export const maxWorkers = Math.min(4, Math.max(2, availableParallelism() - 1))

const NEED_BUILD_OR_BROWSER = ['test/{e2e,package,release}/**/*.test.ts', 'test/**/*.e2e.test.ts']
// Files share their worker: loading Playwright or the engine takes a second each time.
const inNode = { ...patient, isolate: false, sequence: { groupOrder: 0 } }

export const unit = {
  ...inNode,
  name: 'unit',
  include: ['test/**/*.test.ts'],
  exclude: [...NEED_BUILD_OR_BROWSER, '**/*.browser.test.*'],
}

export const e2e = { ...inNode, name: 'e2e', include: NEED_BUILD_OR_BROWSER }
