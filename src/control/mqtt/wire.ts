import mqtt, { type IClientOptions, type MqttClient } from 'mqtt'
import type { BrokerSettings } from './broker-settings.ts'
import type { Clock } from './clock.ts'
import { parseTopic, type TopicKind, topicOf } from './topics.ts'

export interface Message {
  readonly kind: string
  readonly rest: string
  readonly payload: Uint8Array
  /** Replayed by the broker on subscribing, rather than sent just now. */
  readonly retained: boolean
}

export interface WireOptions {
  readonly settings: BrokerSettings
  readonly clientId: string
  readonly clock: Clock
  /** Whether the broker is to publish `offline` if this connection breaks. */
  readonly will: boolean
  onOpen(): void
  onMessage(message: Message): void
  /** Not called after `close`. */
  onLoss(error: Error | undefined): void
}

const KEEP_ALIVE_SECONDS = 10
const CONNECT_MS = 5000
const GOODBYE_MS = 1000
const CONGESTED_BYTES = 64 * 1024

/** One connection, under one prefix. It never reconnects, so nothing that was queued outlives it. */
export class Wire {
  readonly #client: MqttClient
  readonly #prefix: string
  readonly #clock: Clock
  readonly #lose: (error?: Error) => void
  #over = false

  constructor({ settings, clientId, clock, will, onOpen, onMessage, onLoss }: WireOptions) {
    const { url, prefix, username, password, protocolVersion } = settings
    const client = mqtt.connect(url, {
      clientId,
      // MQTT 3.1.1 allows no password without a user name.
      username: username ?? (password ? 'gangway' : undefined),
      password,
      protocolVersion,
      keepalive: KEEP_ALIVE_SECONDS,
      connectTimeout: CONNECT_MS,
      reconnectPeriod: 0,
      resubscribe: false,
      queueQoSZero: false,
      // The library's own worker comes from a blob: URL, which `script-src 'self'` forbids.
      timerVariant: {
        set: (run: () => void, periodMs: number): unknown => clock.every(periodMs, run),
        clear: (cancel: () => void): void => cancel(),
      } as unknown as IClientOptions['timerVariant'],
      will: will ? { topic: topicOf(prefix, 'status'), payload: 'offline', qos: 1, retain: true } : undefined,
    })
    this.#client = client
    this.#prefix = prefix
    this.#clock = clock
    this.#lose = (error?: Error): void => {
      if (this.#over) return
      this.#over = true
      client.end(true)
      onLoss(error)
    }
    client.on('error', this.#lose).on('close', this.#lose)
    // The library passes on only some of a socket's errors, and none about certificates.
    client.stream.on('error', this.#lose)
    client.on('connect', (): void => {
      // Nagle's algorithm would hold a small message back for up to 40 ms.
      ;(client.stream as { setNoDelay?(on: boolean): void }).setNoDelay?.(true)
      if (!this.#over) onOpen()
    })
    client.on('message', (topic, payload, { retain }): void => {
      const parts = parseTopic(prefix, topic)
      if (parts && !this.#over) onMessage({ ...parts, payload, retained: retain })
    })
  }

  /** The broker is not keeping up, so whatever can wait should. */
  get congested(): boolean {
    return this.#client.stream.writableLength > CONGESTED_BYTES
  }

  /** Filters are given without the prefix. */
  subscribe(filters: readonly string[], then?: () => void): void {
    if (this.#over) return
    const topics = filters.map((filter) => `${this.#prefix}/${filter}`)
    this.#client.subscribe(topics, (error): void => {
      if (this.#over) return
      if (!error) then?.()
      else if (this.#client.connected) this.#lose(new DOMException('', 'SubscriptionRefused'))
    })
  }

  unsubscribe(filter: string): void {
    if (!this.#over) this.#client.unsubscribe(`${this.#prefix}/${filter}`)
  }

  /** At QoS 0, Aedes lets this overtake a retained message just before it, and then drops that one as old. */
  send(kind: TopicKind, payload: object, rest?: string): void {
    if (!this.#over)
      this.#client.publish(topicOf(this.#prefix, kind, rest), JSON.stringify(payload), { qos: 1 })
  }

  /** Empty text clears the topic. */
  retain(kind: TopicKind, text: string, rest?: string): void {
    if (!this.#over) this.#client.publish(topicOf(this.#prefix, kind, rest), text, { retain: true })
  }

  /** Says goodbye, so that the broker discards the will. */
  close(): Promise<void> {
    if (this.#over) return Promise.resolve()
    this.#over = true
    const client = this.#client
    return new Promise((resolve): void => {
      const finish = (): void => {
        cancel()
        client.stream.destroy()
        resolve()
      }
      const cancel = this.#clock.after(GOODBYE_MS, finish)
      client.end(!client.connected, finish)
    })
  }
}
