import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Peer } from './peers.ts'
import type { Site, Text } from './site.ts'

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.webmanifest': 'application/manifest+json',
  '.woff2': 'font/woff2',
}

const HEADERS = {
  'cache-control': 'no-cache',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
}

function pathOf({ url = '' }: IncomingMessage): string {
  try {
    return decodeURIComponent(url.replace(/\?.*/s, ''))
  } catch {
    return ''
  }
}

export async function respond(
  site: Site,
  peer: Peer,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const send = ({ status = 200, text, type = 'text/plain; charset=utf-8' }: Text): void => {
    // Some of these hold a token.
    response.writeHead(status, { ...HEADERS, 'cache-control': 'no-store', 'content-type': type }).end(text)
  }
  const url = `http://${request.headers.host}${request.url}`
  if (peer === 'foreign' || !URL.canParse(url)) {
    return send({ status: 403, text: 'Open Gangway at the address that it printed.\n' })
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return send({ status: 405, text: 'Only GET and HEAD.\n' })
  }
  const resource = site[peer].get(pathOf(request))
  if (typeof resource === 'function') return send(resource(new URL(url)))
  if (resource && 'text' in resource) return send(resource)
  const stats = resource && (await stat(resource.path).catch(() => undefined))
  if (!resource || !stats?.isFile()) return send({ status: 404, text: 'Not found.\n' })

  const { start = 0, size = stats.size } = resource
  const type = TYPES[extname(resource.path)] ?? 'application/octet-stream'
  response.writeHead(200, { ...HEADERS, 'content-type': type, 'content-length': size })
  if (request.method === 'HEAD' || size === 0) response.end()
  else
    await pipeline(createReadStream(resource.path, { start, end: start + size - 1 }), response).catch(() =>
      response.destroy(),
    )
}
