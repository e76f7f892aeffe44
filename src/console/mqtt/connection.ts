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

/** The console's connection to an MQTT broker. The MQTT code is loaded on the first connect. */
export class Connection {
  /** `settings` and `status` are undefined while no broker is configured. */
  readonly settings = signal<BrokerSettings | undefined>(undefined)
  readonly status = signal<LinkStatus | undefined>(undefined)
  /** Undefined unless the page came from `gangway serve`. */
  readonly server = signal<ServerInfo | undefined>(undefined)
  /** The broker is the server's choice, rather than one typed into the dialog. */
  readonly usesServer = signal(false)
  /** The number of control surfaces connected to this mixer. */
  readonly surfaces = computed(() =>
    this.status.value?.state === 'online' ? (this.#link?.surfaces.value.size ?? 0) : 0,
  )
  readonly #session: Session
  #serverUrl = ''
  #link: MqttLink | undefined
  #unsubscribeStatus: (() => void) | undefined
  #closed: Promise<unknown> = Promise.resolve()

  constructor(session: Session) {
    this.#session = session
  }

  /** Fetches the server's settings and connects to its broker. If the server does not answer, there is no broker. */
  async start(serverUrl: string | undefined): Promise<void> {
    if (!serverUrl) return
    this.#serverUrl = serverUrl
    await this.#fetchServerInfo()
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
    this.#unsubscribeStatus?.()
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
      this.#unsubscribeStatus = this.#link.status.subscribe((status): void => {
        this.status.value = status
        if (usesServer && status.reason && status.state === 'offline') void this.#reconnectIfServerChanged()
      })
    } catch (error) {
      if (this.settings.peek() === settings) this.status.value = { state: 'offline', reason: reasonOf(error) }
    }
  }

  /** Reconnects if the server's settings have changed, as its credentials do when it restarts. */
  async #reconnectIfServerChanged(): Promise<void> {
    if ((await this.#fetchServerInfo()) && this.usesServer.peek()) this.joinServer()
  }

  /** Returns whether the server's settings changed. */
  async #fetchServerInfo(): Promise<boolean> {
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
