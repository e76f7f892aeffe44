import { once } from 'node:events'
import type { AddressInfo, Server, Socket } from 'node:net'
import { UsageError } from '../arguments.ts'

const PORTS_TO_TRY = 20

interface PortChoice {
  readonly flag: string
  readonly port: number
  /** How many ports to try, counting up. */
  readonly tries: number
}

/** The port that the flag gives. Without the flag, the default port, and those after it if it is in use. */
export function choosePort(flag: string, text: string | undefined, defaultPort: number): PortChoice {
  if (text === undefined) return { flag, port: defaultPort, tries: PORTS_TO_TRY }
  if (!/^\d+$/.test(text) || Number(text) > 65535) {
    throw new UsageError(`--${flag} must be a number from 0 to 65535, not "${text}".`)
  }
  return { flag, port: Number(text), tries: 1 }
}

/** A group of servers on one host. `close` stops them all and destroys their connections. */
export class Listeners {
  readonly #host: string
  readonly #servers: Server[] = []
  readonly #sockets = new Set<Socket>()

  constructor(host: string) {
    this.#host = host
  }

  /** Resolves to the port. */
  async open(server: Server, { flag, port, tries }: PortChoice): Promise<number> {
    try {
      await once(server.listen(port, this.#host), 'listening')
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code === 'EADDRINUSE' && tries > 1)
        return this.open(server, { flag, port: port + 1, tries: tries - 1 })
      const reason = code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${code})`
      throw new Error(`Port ${port} ${reason}. Choose another with --${flag}.`)
    }
    this.#servers.push(server)
    server.on('connection', (socket) => {
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)))
    })
    // An accept error, such as running out of file descriptors, must not end the existing connections.
    server.on('error', ({ message }) => console.error(`A connection was not accepted: ${message}`))
    return (server.address() as AddressInfo).port
  }

  close(): void {
    for (const server of this.#servers) server.close()
    for (const socket of this.#sockets) socket.destroy()
  }
}
