import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const APP = fileURLToPath(new URL('../../dist/app', import.meta.url))

const BASE = '/tools/desk/'
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
}

/** Serves a folder under a sub-path, as the plainest host would. `prelude` goes in front of every script. */
export async function serveFolder(folder, prelude = '') {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1')
    const path = join(folder, pathname.slice(BASE.length) || 'index.html')
    const bytes = pathname.startsWith(BASE) && (await readFile(path).catch(() => undefined))
    if (!bytes) return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' })
    response.end(path.endsWith('.js') ? prelude + bytes : bytes)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => server.close().closeAllConnections()
  onTestFinished(stop)
  return { url: `http://127.0.0.1:${server.address().port}${BASE}`, stop }
}
