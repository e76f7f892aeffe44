// Written here because the file-serving packages get ranges wrong. `send` 1.2 and `@fastify/send` 4.2 refuse a suffix
// range that is longer than the file, give a range of a file that was replaced by an older one despite If-Range, and
// send a stray byte for an empty zip entry. `sirv` 3 cannot serve part of a file, which a stored zip entry is.
import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { ByteRange } from '../../media/byte-source.ts'
import type { PeerKind } from './peers.ts'
import type { Site, TextResponse } from './site.ts'

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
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

/** RFC 9110, section 14. The Range header is ignored unless it is one well-formed range and any If-Range matches. */
function requestedRange(
  { method, headers }: IncomingMessage,
  size: number,
  modified: string,
): ByteRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(headers.range ?? '') ?? []
  if (method !== 'GET' || !(first || last) || (headers['if-range'] ?? modified) !== modified) return undefined
  if (!first) return { start: Math.max(0, size - Number(last)), end: size }
  const end = last ? Number(last) + 1 : Infinity
  return Number(first) < end ? { start: Number(first), end: Math.min(end, size) } : undefined
}

export async function respond(
  site: Site,
  peer: PeerKind,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const send = ({ status = 200, text, type = 'text/plain; charset=utf-8' }: TextResponse): void => {
    // Not cached, because some text responses contain a token.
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
  const modified = stats.mtime.toUTCString()
  const range = requestedRange(request, size, modified)
  if (range && range.start >= range.end) {
    response.setHeader('content-range', `bytes */${size}`)
    return send({ status: 416, text: 'That range lies outside the file.\n' })
  }
  const { start: from, end: to } = range ?? { start: 0, end: size }
  const type = CONTENT_TYPES[extname(resource.path)]
  response.writeHead(range ? 206 : 200, {
    ...HEADERS,
    'content-type': type ?? 'application/octet-stream',
    'content-length': to - from,
    'accept-ranges': 'bytes',
    // Last-Modified lets the page detect an audio file that is rewritten between two range requests.
    ...(!type && { 'cache-control': 'no-store', 'last-modified': modified }),
    ...(range && { 'content-range': `bytes ${from}-${to - 1}/${size}` }),
  })
  if (request.method === 'HEAD' || size === 0) return void response.end()
  const bytes = createReadStream(resource.path, { start: start + from, end: start + to - 1 })
  await pipeline(bytes, response).catch(() => response.destroy())
}
