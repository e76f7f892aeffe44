import type { Duplex } from 'node:stream'
import { Aedes, type Client } from 'aedes'
import { guardStream } from './guarded-stream.ts'
import { type Connection, Permissions } from './permissions.ts'
import type { Tokens } from './tokens.ts'

/** Whatever takes a client's stream of MQTT bytes. */
export interface Broker {
  accept(socket: Duplex): void
  close(): void
}

export async function startBroker(prefix: string, tokens: Tokens): Promise<Broker> {
  const permissions = new Permissions(prefix)
  const connections = new WeakMap<Client, Connection>()
  const retained = new Map<string, Buffer | string>()

  const aedes = await Aedes.createBroker({
    // No limit: no delivery waits here, and a limit queues every client's messages behind one client's burst.
    concurrency: 0,
    authenticate(client, _username, password, done): void {
      const scope = tokens.scopeOf(password?.toString())
      if (scope) {
        connections.set(client, { scope })
        // A client that connects with another's id throws that one out, so each scope has ids of its own.
        Object.assign(client, { id: `${scope}:${client.id}` })
      }
      done(null, scope !== undefined)
    },
    authorizePublish(client, packet, done): void {
      // A turn for each message. Otherwise a plain one overtakes a retained one that is being stored, and
      // Aedes then drops the retained one as a duplicate.
      setImmediate(() => {
        const connection = client && connections.get(client)
        if (!connection) return done(new Error('Not authorized.'))
        Object.assign(packet, permissions.filterPublish(connection, packet))
        if (packet.retain && packet.payload.length) retained.set(packet.topic, packet.payload)
        else if (packet.retain) retained.delete(packet.topic)
        done()
      })
    },
    authorizeForward(client, packet): typeof packet | null {
      // Aedes reads ahead when it replays retained messages, so an old one can follow the one that replaced it.
      const isReplay = packet.retain && !packet.brokerId
      if (isReplay && retained.get(packet.topic) !== packet.payload) return null
      const connection = connections.get(client)
      return connection && permissions.mayRead(connection, packet.topic) ? packet : null
    },
  })
  aedes.addListener('error', (error: Error) => console.error(`The broker reports: ${error.message}`))

  return { accept: (socket) => void aedes.handle(guardStream(socket)), close: () => aedes.close() }
}
