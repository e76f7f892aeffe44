import { playwright } from '@vitest/browser-playwright'
import { defineConfig } from 'vitest/config'
import { launchOptions } from './.tools/browser.js'
import { e2e, maxWorkers, patient, unit, vite } from './.tools/node-tests.js'

export default defineConfig({
  test: {
    maxWorkers,
    projects: [
      { ...vite, test: unit },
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
      { ...vite, test: e2e },
    ],
  },
})
