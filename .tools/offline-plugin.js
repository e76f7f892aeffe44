import { createHash } from 'node:crypto'
import { readdir, readFile, writeFile } from 'node:fs/promises'
import { join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { transformWithOxc } from 'vite'

const SOURCE = fileURLToPath(new URL('../src/embed/app/service-worker.ts', import.meta.url))
const NAME = 'service-worker.js'
const NEEDED = /\.(html|js|css|wasm|json|woff2|svg|png|txt|webmanifest)$/

/** Writes the service worker for the application in a folder. Any change to a file changes the worker too. */
export async function writeServiceWorker(folder) {
  const paths = (await readdir(folder, { recursive: true }))
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => NEEDED.test(path) && path !== NAME)
    .sort()
  const { code } = await transformWithOxc(await readFile(SOURCE, 'utf8'), SOURCE)
  const hash = createHash('sha256').update(code)
  const files = []
  const pages = {}
  for (const path of paths) {
    const bytes = await readFile(join(folder, path))
    hash.update(path).update(bytes)
    if (path.endsWith('.html')) pages[path] = String(bytes)
    else files.push(path)
  }
  const build = { version: hash.digest('hex').slice(0, 16), files, pages }
  // A classic script, which every browser can register.
  const script = code.replace(/^export \{\};?$/m, '')
  await writeFile(join(folder, NAME), `const BUILD = ${JSON.stringify(build)};\n${script}`)
}

export function offline() {
  return { name: 'gangway-offline', apply: 'build', writeBundle: ({ dir }) => writeServiceWorker(dir) }
}
