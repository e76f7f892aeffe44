import { computed, signal } from '@preact/signals'
import type { BrokerSettings, LinkStatus, MqttLink } from '../../control/mqtt/link.ts'
import { reasonOf } from '../../mixer/problems.ts'
import type { Session } from '../../mixer/session.ts'

/** What `gangway serve` tells the console's page about itself. */
export interface ServerInfo {
  readonly broker: { readonly url: string; readonly username?: string; readonly password?: string }
  readonly prefix: string
  readonly embedded: boolean
  readonly lan: boolean
  readonly mqttPort?: number
  /** Base URLs at which a phone reaches the server. */
  readonly origins: readonly string[]
}

/** The console's place on a broker. The MQTT code is fetched when it first connects. */
export class Connection {
  /** Both undefined while no broker is wanted. */
  readonly settings = signal<BrokerSettings | undefined>(undefined)
  readonly status = signal<LinkStatus | undefined>(undefined)
  /** Undefined unless the page came from `gangway serve`. */
  readonly server = signal<ServerInfo | undefined>(undefined)
  /** The broker is the server's choice, rather than one typed into the dialog. */
  readonly usesServer = signal(false)
  /** How many surfaces are on the broker with it. */
  readonly surfaces = computed(() =>
    this.status.value?.state === 'online' ? (this.#link?.surfaces.value.size ?? 0) : 0,
  )
  readonly #session: Session
  #serverUrl = ''
  #link: MqttLink | undefined
  #stopFollowing: (() => void) | undefined
  #closed: Promise<unknown> = Promise.resolve()

  constructor(session: Session) {
    this.#session = session
  }

  /** Asks the server about itself, and joins its broker. A page that it does not answer goes without. */
  async start(serverUrl: string | undefined): Promise<void> {
    if (!serverUrl) return
    this.#serverUrl = serverUrl
    await this.#askServer()
    if (!this.settings.peek()) this.joinServer()
  }

  joinServer(): void {
    const server = this.server.peek()
    if (server) void this.#open({ ...server.broker, prefix: server.prefix }, true)
  }

  connect(settings: BrokerSettings): void {
    void this.#open(settings, false)
  }

  disconnect(): void {
    this.#stopFollowing?.()
    this.#closed = Promise.all([this.#closed, this.#link?.close()])
    this.#link = undefined
    this.settings.value = undefined
    this.status.value = undefined
    this.usesServer.value = false
  }

  async #open(settings: BrokerSettings, usesServer: boolean): Promise<void> {
    this.disconnect()
    this.usesServer.value = usesServer
    this.settings.value = settings
    this.status.value = { state: 'connecting' }
    try {
      const [{ linkMqtt }] = await Promise.all([import('../../control/mqtt/link.ts'), this.#closed])
      if (this.settings.peek() !== settings) return
      this.#link = linkMqtt(this.#session, settings)
      this.#stopFollowing = this.#link.status.subscribe((status): void => {
        this.status.value = status
        if (usesServer && status.reason && status.state === 'offline') void this.#followServer()
      })
    } catch (error) {
      if (this.settings.peek() === settings) this.status.value = { state: 'offline', reason: reasonOf(error) }
    }
  }

  /** A server that has been restarted has new credentials. */
  async #followServer(): Promise<void> {
    if ((await this.#askServer()) && this.usesServer.peek()) this.joinServer()
  }

  /** Returns whether it had anything new to say. */
  async #askServer(): Promise<boolean> {
    try {
      const response = await fetch(this.#serverUrl, {
        signal: this.#session.disposeSignal,
        cache: 'no-store',
      })
      const server: ServerInfo = await response.json()
      if (!server.broker.url || JSON.stringify(server) === JSON.stringify(this.server.peek())) return false
      this.server.value = server
      return true
    } catch {
      return false
    }
  }
}
