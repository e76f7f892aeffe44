import { fileURLToPath } from 'node:url'
import { type BrowserContext, chromium } from 'playwright'
import { build, type PreviewServer, preview } from 'vite'
import { afterAll, beforeAll } from 'vitest'
import { launchOptions } from '../../../.tools/browser.js'
import viteConfig from '../../../vite.config.js'

/**
 * Builds page.ts as the product is built and serves it to a Chromium with a profile on disk. These tests are
 * driven from Node because they need ffmpeg, files on disk and several tabs.
 */
export function useSite(scratch) {
  const site = { requests: [], refused: undefined, openPage, reset }
  const config = {
    ...viteConfig({ command: 'build', mode: 'test' }),
    configFile: false,
    logLevel: 'error',
    root: fileURLToPath(new URL('.', import.meta.url)),
    build: { target: 'es2022', outDir: scratch('site') },
    preview: { host: '127.0.0.1', port: 0, headers: { 'Cache-Control': 'no-store' } },
  }
  const watch = (request, response, next) => {
    site.requests.push(request.url)
    if (site.refused?.test(request.url)) response.writeHead(503).end()
    else next()
  }
  const pages = []
  let server: PreviewServer
  let context: BrowserContext

  async function openPage(beforeScripts) {
    const page = await context.newPage()
    pages.push(page)
    if (beforeScripts) await page.addInitScript(beforeScripts)
    await page.goto(server.resolvedUrls.local[0])
    return page
  }

  beforeAll(async () => {
    await build(config)
    const watcher = {
      name: 'watch',
      configurePreviewServer: ({ middlewares }) => void middlewares.use(watch),
    }
    server = await preview({ ...config, plugins: [watcher] })
    context = await chromium.launchPersistentContext(scratch('profile'), await launchOptions())
  })
  async function reset() {
    for (const page of pages.splice(0).filter((page) => !page.isClosed())) {
      await page.evaluate(() => library.dispose())
      await page.close()
    }
    Object.assign(site, { requests: [], refused: undefined })
  }
  afterAll(async () => {
    await context?.close()
    await server?.close()
  })
  return site
}
