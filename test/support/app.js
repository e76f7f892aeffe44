import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright'
import { launchOptions } from '../../.tools/browser.js'

export const CLI = fileURLToPath(new URL('../../dist/cli/gangway.js', import.meta.url))

/** Runs the built `gangway serve`, on a free port unless one is given. */
export function startServer(...args) {
  return startServerWith({}, ...args)
}

/** The same with more environment variables. The user's own config folder is never touched. */
export async function startServerWith(env, ...args) {
  const config = mkdtempSync(join(tmpdir(), 'gangway-config-'))
  const child = spawn(process.execPath, [CLI, 'serve', '--port', '0', ...args], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, GANGWAY_CONFIG_DIR: config, ...env },
  })
  child.once('exit', () => rmSync(config, { recursive: true }))
  let errors = ''
  child.stderr.on('data', (text) => {
    errors += text
  })
  const url = await new Promise((resolve, reject) => {
    child.stdout.once('data', (text) => resolve(String(text).trim()))
    child.once('exit', () => reject(new Error(`gangway serve ended: ${errors}`)))
  })
  const stop = async () => {
    if (child.exitCode === null && child.kill()) await once(child, 'exit')
  }
  return { url, stop, child, errors: () => errors }
}

export async function launchBrowser(args = [], kind = {}) {
  const options = await launchOptions(kind)
  return chromium.launch({ ...options, args: [...options.args, ...args] })
}

/**
 * A page of a browser or a context. It is laid out, hit and painted at its viewport's size, but only a corner is
 * turned into pixels: with no GPU, that is half the cost of a mix that plays. It is no good for screenshots,
 * wheels or fingers, which go by the pixels.
 */
export async function newPage(owner, options) {
  const page = await owner.newPage(options)
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Emulation.setVisibleSize', { width: 16, height: 16 })
  return page
}

/** Runs the built command to its end. */
export function runCli(args, options) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    ...options,
  })
  return { status, stdout, stderr }
}

/** A browser with a profile on disk. Without one, the private file system is kept in memory. */
export async function launchWithProfile(folder) {
  return chromium.launchPersistentContext(folder, {
    ...(await launchOptions()),
    viewport: { width: 1440, height: 900 },
    serviceWorkers: 'block',
  })
}
