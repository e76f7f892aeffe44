import { connect, isIP, type Socket } from 'node:net'
import { pipeline } from 'node:stream'
import { connect as connectTls } from 'node:tls'
import type { Broker } from './embedded-broker.ts'

/** Passes each client's bytes to an mqtt:// or mqtts:// broker and back, as a page can open only WebSockets. */
export function relayTo(url: URL): Broker {
  const secure = url.protocol === 'mqtts:'
  const host = url.hostname.replace(/^\[|\]$/g, '')
  const port = Number(url.port || (secure ? 8883 : 1883))
  const upstreams = new Set<Socket>()
  /** The page keeps reconnecting while the broker is down, so a repeated failure is logged only once. */
  let lastFailure = ''

  return {
    accept(socket): void {
      const upstream = secure
        ? connectTls({ host, port, servername: isIP(host) ? undefined : host })
        : connect({ host, port })
      upstreams.add(upstream.setNoDelay())
      upstream.once('close', () => upstreams.delete(upstream))
      upstream.once('data', () => {
        lastFailure = ''
      })
      upstream.once('error', ({ code, message }: NodeJS.ErrnoException) => {
        const failure = `The broker at ${url.host} cannot be reached: ${message || code}`
        if (!socket.destroyed && failure !== lastFailure) console.error(failure)
        lastFailure = failure
      })
      pipeline(socket, upstream, socket, () => {
        socket.destroy()
        upstream.destroy()
      })
    },
    close(): void {
      for (const upstream of upstreams) upstream.destroy()
    },
  }
}
