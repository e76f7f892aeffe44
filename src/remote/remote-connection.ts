import { signal } from '@preact/signals'
import mqtt, { type MqttClient } from 'mqtt'
import type { Invitation } from '../control/invitation.ts'
import { newGuid, parseTopic, type TopicKind, topicOf } from '../control/mqtt/topics.ts'

const RETRY_MS = 1000
const CONNECT_TIMEOUT_MS = 5000
/** Losing Wi-Fi does not close the socket. MQTT detects a dead connection after 1.5 times the keep-alive. */
const KEEPALIVE_SECONDS = 3
/** The CONNACK codes of MQTT 3.1.1 for bad credentials and for not authorised. */
const AUTH_FAILURE_CODES: readonly unknown[] = [4, 5]

export type ConnectionState = 'connecting' | 'open' | 'lost' | 'refused'

/** A remote's connection to the broker. It reconnects automatically, and drops messages while it is disconnected. */
export class RemoteConnection {
  readonly guid = newGuid()
  readonly state = signal<ConnectionState>('connecting')
  readonly #client: MqttClient
  readonly #prefix: string

  constructor(
    { broker, prefix, username, token }: Invitation & { broker: string },
    onMessage: (kind: string, subtopic: string, text: string) => void,
  ) {
    const presence = topicOf(prefix, 'surfaces', this.guid)
    const client = mqtt.connect(broker, {
      clientId: this.guid,
      username: username ?? (token && 'remote'),
      password: token,
      keepalive: KEEPALIVE_SECONDS,
      reconnectPeriod: RETRY_MS,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectOnConnackError: true,
      queueQoSZero: false,
      resubscribe: false,
      timerVariant: 'native',
      will: { topic: presence, payload: '', retain: true },
    })
    client.on('connect', () => {
      const topics = [`reply/${this.guid}`, 'mix', 'state/#', 'meters', 'status']
      client.subscribe(topics.map((topic) => `${prefix}/${topic}`))
      client.publish(presence, 'online', { retain: true })
      this.state.value = 'open'
    })
    client.on('error', (error) => {
      this.state.value = 'code' in error && AUTH_FAILURE_CODES.includes(error.code) ? 'refused' : 'lost'
    })
    client.on('close', () => {
      if (this.state.peek() !== 'refused') this.state.value = 'lost'
    })
    client.on('message', (topic, payload) => {
      const parts = parseTopic(prefix, topic)
      if (parts && this.state.peek() === 'open') onMessage(parts.kind, parts.subtopic, payload.toString())
    })
    this.#client = client
    this.#prefix = prefix
  }

  /** Closes without sending DISCONNECT, so that the last will clears this remote's `surfaces` topic. */
  close(): void {
    this.#client.end(true)
  }

  publish(kind: TopicKind, command: object): void {
    if (this.state.peek() !== 'open') return
    this.#client.publish(topicOf(this.#prefix, kind), JSON.stringify({ ...command, GUID: this.guid }))
  }
}
