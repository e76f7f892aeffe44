import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { dirname, extname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { onTestFinished } from 'vitest'

export const ROOT = fileURLToPath(new URL('../../', import.meta.url))
const MODULES = join(ROOT, 'node_modules')
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.txt': 'text/plain',
}

/** Without what `npm test` sets, which would point an inner npm at the checkout, and with no network. */
export const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV|VITEST)/i.test(name)),
  ),
  npm_config_offline: 'true',
  npm_config_update_notifier: 'false',
}

export async function run(cwd, command, ...args) {
  return (await promisify(execFile)(command, args, { cwd, env: ENV })).stdout
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
}

/** The code blocks of a page of the manual that are in this language. */
export function snippets(page, language) {
  const blocks = readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)
  return [...blocks].filter(([, each]) => each === language).map(([, , code]) => code)
}

/** Packs a copy of the source that has never been built, as npm does with a clone. Returns the tarball's path. */
export async function pack(folder) {
  const filter = (path) => !/^(\.git|node_modules|dist|test)$/.test(relative(ROOT, path))
  cpSync(ROOT, folder, { recursive: true, filter })
  const lock = readFileSync(join(ROOT, 'package-lock.json'))
  write(folder, { 'node_modules/.gangway-installed': createHash('sha256').update(lock).digest('hex') })
  for (const name of readdirSync(MODULES).filter((each) => each !== '.gangway-installed'))
    symlinkSync(join(MODULES, name), join(folder, 'node_modules', name))
  const [{ filename }] = JSON.parse(await run(folder, 'npm', 'pack', '--json'))
  return join(folder, filename)
}

/** Installs the tarball into a new project. What it declares, and nothing more, is linked from the checkout. */
export async function install(tarball, folder) {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  write(folder, { 'package.json': JSON.stringify({ private: true, type: 'module' }) })
  const home = join(folder, 'node_modules/gangway-mixer')
  mkdirSync(home, { recursive: true })
  await run(home, 'tar', '-xzf', tarball, '--strip-components=1')
  await run(folder, 'npm', 'rebuild', '--ignore-scripts', 'gangway-mixer')
  for (const name of Object.keys({ ...dependencies, ...peerDependencies })) {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true })
    symlinkSync(join(MODULES, name), join(folder, 'node_modules', name))
  }
  return home
}

/** A plain file server for the length of a test, with the folder under a sub-path. Returns the folder's URL. */
export async function host(folder, headers = {}) {
  const server = createServer(async ({ url }, response) => {
    const [, path] = /^\/deep\/path\/([^?]*)/.exec(url) ?? []
    const body = path && (await readFile(join(folder, path)).catch(() => undefined))
    if (!body) return response.writeHead(404).end()
    const type = TYPES[extname(path)] ?? 'application/octet-stream'
    response.writeHead(200, { 'content-type': type, 'content-length': body.length, ...headers }).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}/deep/path/`
}
