import { once } from 'node:events'
import { createServer } from 'node:http'
import { onTestFinished } from 'vitest'

/**
 * A static server on an origin of its own that gives only the first `share` of each file until it is told otherwise.
 * JSON is never held.
 */
export async function holdingServer(files, { ranges = false, length = true, share = 0.25 } = {}) {
  const open = new Map()
  const server = createServer((request, response) => {
    const name = request.url.slice(1)
    const file = files[name]
    if (name !== 'private.wav') response.setHeader('access-control-allow-origin', '*')
    response.setHeader('cache-control', 'no-store')
    if (!file) return response.writeHead(404).end()
    if (name.endsWith('.json')) return response.end(JSON.stringify(file))
    const range = ranges && /(\d+)-(\d+)/.exec(request.headers.range)
    const end = range ? Math.min(file.length, Number(range[2]) + 1) : file.length
    let at = range ? Number(range[1]) : 0
    // The index of an M4A file may lie at its end.
    const isIndex = name.endsWith('.m4a') && at > file.length / 2
    if (range) response.setHeader('content-range', `bytes ${at}-${end - 1}/${file.length}`)
    if (length) response.setHeader('content-length', end - at)
    response.writeHead(range ? 206 : 200)
    if (request.method === 'HEAD') return response.end()
    const send = () => {
      const until = isIndex ? end : Math.min(end, Math.floor(share * file.length))
      if (until > at) response.write(file.subarray(at, until))
      at = Math.max(at, until)
      if (at === end) response.end()
    }
    open.set(response, send)
    response.on('close', () => open.delete(response))
    send()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    openCount: () => open.size,
    release(newShare = 1) {
      share = newShare
      for (const send of open.values()) send()
    },
    breakOff() {
      for (const response of open.keys()) response.socket.end()
    },
  }
}
