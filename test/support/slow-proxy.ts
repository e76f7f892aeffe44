import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/** A loopback TCP proxy for one test. Set `delayMs` (each way), or `silent` to lose everything as faded Wi-Fi does. */
export async function slowProxy(targetPort) {
  const sockets = new Set()
  const proxy = { port: 0, delayMs: 0, silent: false }
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true })
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from)
      from.on('data', (bytes) => proxy.silent || setTimeout(() => to.write(bytes), proxy.delayMs))
      from.on('close', () => setTimeout(() => to.end(), proxy.delayMs))
      from.on('error', () => {})
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  proxy.port = server.address().port
  return proxy
}
