import type { IncomingMessage, Server } from 'node:http'
import { createWebSocketStream, WebSocketServer } from 'ws'
import type { Broker } from './embedded-broker.ts'
import { MAX_PACKET_BYTES } from './guarded-stream.ts'

export const BROKER_PATH = '/mqtt'

/** Serves the broker over WebSocket on the page's port, to the requests that `admits` accepts. */
export function serveWebSocket(
  server: Server,
  broker: Broker,
  admits: (request: IncomingMessage) => boolean,
): void {
  const sockets = new WebSocketServer({
    noServer: true,
    path: BROKER_PATH,
    // A WebSocket frame may hold several MQTT packets.
    maxPayload: 2 * MAX_PACKET_BYTES,
    verifyClient: ({ req }, done) => done(admits(req), 403),
  })
  server.on('upgrade', (request, socket, head) => {
    sockets.handleUpgrade(request, socket, head, (webSocket) =>
      broker.accept(createWebSocketStream(webSocket)),
    )
  })
}
