import mqtt, { type IClientOptions, type MqttClient } from 'mqtt'
import type { BackgroundTimers } from './background-timers.ts'
import type { BrokerSettings } from './broker-settings.ts'
import { parseTopic, type TopicKind, topicOf } from './topics.ts'

export interface MqttMessage {
  readonly kind: string
  readonly subtopic: string
  readonly payload: Uint8Array
  /** Replayed by the broker on subscribing, rather than sent just now. */
  readonly retained: boolean
}

export interface BrokerConnectionOptions {
  readonly settings: BrokerSettings
  readonly clientId: string
  readonly timers: BackgroundTimers
  /** Whether to set a last will, so that the broker publishes `offline` if this connection breaks. */
  readonly will: boolean
  onConnect(): void
  onMessage(message: MqttMessage): void
  /** Not called after `close`. */
  onDisconnect(error: Error | undefined): void
}

const KEEP_ALIVE_SECONDS = 10
const CONNECT_TIMEOUT_MS = 5000
const DISCONNECT_TIMEOUT_MS = 1000
const CONGESTED_BYTES = 64 * 1024

/** One MQTT connection, with topics relative to one prefix. It never reconnects, so no queued message is sent late. */
export class BrokerConnection {
  readonly #client: MqttClient
  readonly #prefix: string
  readonly #timers: BackgroundTimers
  readonly #abort: (error?: Error) => void
  #closed = false

  constructor({
    settings,
    clientId,
    timers,
    will,
    onConnect,
    onMessage,
    onDisconnect,
  }: BrokerConnectionOptions) {
    const { url, prefix, username, password, protocolVersion } = settings
    const client = mqtt.connect(url, {
      clientId,
      // MQTT 3.1.1 allows no password without a user name.
      username: username ?? (password ? 'gangway' : undefined),
      password,
      protocolVersion,
      keepalive: KEEP_ALIVE_SECONDS,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: 0,
      resubscribe: false,
      queueQoSZero: false,
      // The library's own worker comes from a blob: URL, which `script-src 'self'` forbids.
      timerVariant: {
        set: (run: () => void, periodMs: number): unknown => timers.every(periodMs, run),
        clear: (cancel: () => void): void => cancel(),
      } as unknown as IClientOptions['timerVariant'],
      will: will ? { topic: topicOf(prefix, 'status'), payload: 'offline', qos: 1, retain: true } : undefined,
    })
    this.#client = client
    this.#prefix = prefix
    this.#timers = timers
    this.#abort = (error?: Error): void => {
      if (this.#closed) return
      this.#closed = true
      client.end(true)
      onDisconnect(error)
    }
    client.on('error', this.#abort).on('close', this.#abort)
    // The library passes on only some of a socket's errors, and none about certificates.
    client.stream.on('error', this.#abort)
    client.on('connect', (): void => {
      // Nagle's algorithm would hold a small message back for up to 40 ms.
      ;(client.stream as { setNoDelay?(on: boolean): void }).setNoDelay?.(true)
      if (!this.#closed) onConnect()
    })
    client.on('message', (topic, payload, { retain }): void => {
      const parts = parseTopic(prefix, topic)
      if (parts && !this.#closed) onMessage({ ...parts, payload, retained: retain })
    })
  }

  /** Whether the socket's send buffer is backed up. Callers should hold back what is not urgent. */
  get congested(): boolean {
    return this.#client.stream.writableLength > CONGESTED_BYTES
  }

  /** Filters are given without the prefix. */
  subscribe(filters: readonly string[], onSubscribed?: () => void): void {
    if (this.#closed) return
    const topics = filters.map((filter) => `${this.#prefix}/${filter}`)
    this.#client.subscribe(topics, (error): void => {
      if (this.#closed) return
      if (!error) onSubscribed?.()
      else if (this.#client.connected) this.#abort(new DOMException('', 'SubscriptionRefused'))
    })
  }

  unsubscribe(filter: string): void {
    if (!this.#closed) this.#client.unsubscribe(`${this.#prefix}/${filter}`)
  }

  /**
   * Uses QoS 1. At QoS 0, Aedes lets a message overtake a retained one sent just before it, and then drops the retained
   * one as old.
   */
  publish(kind: TopicKind, payload: object, subtopic?: string): void {
    if (!this.#closed)
      this.#client.publish(topicOf(this.#prefix, kind, subtopic), JSON.stringify(payload), { qos: 1 })
  }

  /** Empty text clears the topic. */
  publishRetained(kind: TopicKind, text: string, subtopic?: string): void {
    if (!this.#closed) this.#client.publish(topicOf(this.#prefix, kind, subtopic), text, { retain: true })
  }

  /** Sends DISCONNECT, so that the broker discards the last will. */
  close(): Promise<void> {
    if (this.#closed) return Promise.resolve()
    this.#closed = true
    const client = this.#client
    return new Promise((resolve): void => {
      const finish = (): void => {
        cancel()
        client.stream.destroy()
        resolve()
      }
      const cancel = this.#timers.after(DISCONNECT_TIMEOUT_MS, finish)
      client.end(!client.connected, finish)
    })
  }
}
