import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Site } from './site.ts'

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
}

const HEADERS = {
  'cache-control': 'no-cache',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
}

/** Any other name is a foreign site whose DNS has been pointed at this machine. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i

function pathOf({ url = '' }: IncomingMessage): string {
  try {
    return decodeURIComponent(url.replace(/\?.*/s, ''))
  } catch {
    return ''
  }
}

export async function respond(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (status: number, text: string, type = 'text/plain; charset=utf-8'): void => {
    response.writeHead(status, { ...HEADERS, 'content-type': type }).end(text)
  }
  if (!LOOPBACK_HOST.test(request.headers.host ?? '')) return send(403, 'Open Gangway as localhost.\n')
  if (request.method !== 'GET' && request.method !== 'HEAD') return send(405, 'Only GET and HEAD.\n')
  const resource = site.get(pathOf(request))
  if (resource && 'text' in resource) return send(200, resource.text, resource.type)
  const stats = resource && (await stat(resource.path).catch(() => undefined))
  if (!resource || !stats?.isFile()) return send(404, 'Not found.\n')

  const type = TYPES[extname(resource.path)] ?? 'application/octet-stream'
  response.writeHead(200, { ...HEADERS, 'content-type': type, 'content-length': stats.size })
  if (request.method === 'HEAD') response.end()
  else await pipeline(createReadStream(resource.path), response).catch(() => response.destroy())
}
