import { availableParallelism } from 'node:os'
import { playwright } from '@vitest/browser-playwright'
import { defineConfig } from 'vitest/config'
import { launchOptions } from './.tools/browser.js'
import viteConfig from './vite.config.js'

const vite = viteConfig({ command: 'serve', mode: 'test' })
// Files share their worker in Node (`isolate: false`): loading Playwright or the engine takes a second each time.
const patient = { testTimeout: 120_000, hookTimeout: 120_000, expect: { poll: { timeout: 20_000 } } }

export default defineConfig({
  test: {
    // Many tests wait on real time, so even two cores have room for two at once.
    maxWorkers: Math.min(4, Math.max(2, availableParallelism() - 1)),
    projects: [
      {
        ...vite,
        test: {
          ...patient,
          name: 'unit',
          isolate: false,
          include: ['test/**/*.test.ts'],
          exclude: ['test/{e2e,release}/**', '**/*.browser.test.*'],
          sequence: { groupOrder: 0 },
        },
      },
      {
        ...vite,
        optimizeDeps: { include: [...vite.optimizeDeps.include, 'axe-core', 'fast-check'] },
        test: {
          ...patient,
          name: 'browser',
          include: ['test/**/*.browser.test.{ts,tsx}'],
          fileParallelism: false,
          // Last, because its browser stays open to the end.
          sequence: { groupOrder: 1 },
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            api: { host: '127.0.0.1' },
            viewport: { width: 1280, height: 720 },
            provider: playwright({ launchOptions: await launchOptions() }),
            instances: [{ browser: 'chromium' }],
          },
        },
      },
      {
        ...vite,
        test: {
          ...patient,
          name: 'e2e',
          isolate: false,
          include: ['test/{e2e,release}/**/*.test.ts'],
          sequence: { groupOrder: 0 },
        },
      },
    ],
  },
})
