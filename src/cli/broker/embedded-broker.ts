import type { Duplex } from 'node:stream'
import { Aedes, type Client } from 'aedes'
import { guardStream } from './guarded-stream.ts'
import { type Connection, Permissions } from './permissions.ts'
import type { Tokens } from './tokens.ts'

/** An MQTT broker, built in or relayed, that accepts a client as a byte stream. */
export interface Broker {
  accept(socket: Duplex): void
  close(): void
}

/** Starts the built-in Aedes broker, which checks each client's token and permissions. */
export async function startBroker(prefix: string, tokens: Tokens): Promise<Broker> {
  const permissions = new Permissions(prefix)
  const connections = new WeakMap<Client, Connection>()
  const retained = new Map<string, Buffer | string>()

  const aedes = await Aedes.createBroker({
    // Unlimited. Deliveries never block here, and a limit would queue every client's messages behind one client's
    // burst.
    concurrency: 0,
    authenticate(client, _username, password, done): void {
      const scope = tokens.scopeOf(password?.toString())
      if (scope) {
        connections.set(client, { scope })
        // MQTT disconnects a client when another connects with its id. The prefix stops one scope from evicting
        // another's clients.
        Object.assign(client, { id: `${scope}:${client.id}` })
      }
      done(null, scope !== undefined)
    },
    authorizePublish(client, packet, done): void {
      // Each message gets its own event-loop turn. Otherwise a non-retained message overtakes a retained one that is
      // being stored, and Aedes drops the retained one as a duplicate.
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
      // Aedes reads ahead when it replays retained messages, so it can send a stale one after its replacement.
      const isReplay = packet.retain && !packet.brokerId
      if (isReplay && retained.get(packet.topic) !== packet.payload) return null
      const connection = connections.get(client)
      return connection && permissions.mayRead(connection, packet.topic) ? packet : null
    },
  })
  aedes.addListener('error', (error: Error) => console.error(`The broker reports: ${error.message}`))

  return { accept: (socket) => void aedes.handle(guardStream(socket)), close: () => aedes.close() }
}
