import * as v from 'valibot'
import type { RemoteScope } from '../../control/invitation.ts'
import { isTopicLevel, parseTopic, topicOf } from '../../control/mqtt/topics.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'

export interface Message {
  topic: string
  payload: Buffer | string
  retain: boolean
}

/** An authenticated client and its scope. */
export interface Connection {
  readonly scope: RemoteScope
  /** The only presence topic that this client may use, so that it cannot fill the broker with retained messages. */
  surface?: string
}

const GANGS = v.object({ gangs: v.array(v.object({ id: v.string(), members: v.array(v.string()) })) })

function fieldsOf(json: Buffer | string): Record<string, unknown> {
  try {
    return Object(JSON.parse(String(json)))
  } catch {
    return {}
  }
}

/** Holds what each scope may publish and read under one mixer's prefix. */
export class Permissions {
  readonly #prefix: string
  #gangs: v.InferOutput<typeof GANGS>['gangs'] = []

  constructor(prefix: string) {
    this.#prefix = prefix
  }

  mayRead({ scope }: Connection, topic: string): boolean {
    return scope === 'full' || parseTopic(this.#prefix, topic) !== undefined
  }

  /**
   * Returns the message to publish: the original if it is allowed. MQTT 3.1.1 can refuse only by disconnecting, so a
   * refused message is replaced by the error reply that the mixer would have given.
   */
  filterPublish(connection: Connection, { topic, payload, retain }: Message): Message {
    const { kind, subtopic } = parseTopic(this.#prefix, topic) ?? { kind: '', subtopic: '' }
    // Aedes checks a PUBLISH topic for wildcards, but not a last-will topic.
    if (/^\$SYS\/|[+#\p{Cc}]/u.test(topic)) return this.#refusal(payload, 'Nobody may publish to that topic.')
    if (connection.scope === 'full') {
      if (kind === 'mix' && !subtopic && retain) this.#updateGangs(payload)
      return { topic, payload, retain }
    }
    if (kind === 'surfaces' && isTopicLevel(subtopic) && /^(online)?$/.test(String(payload))) {
      connection.surface ??= topic
      if (connection.surface === topic) return { topic, payload, retain }
    }
    if (this.#mayCommand(connection.scope, kind, subtopic, payload)) return { topic, payload, retain: false }
    const reach = connection.scope === 'view' ? 'watch' : `move ${connection.scope} and its members`
    return this.#refusal(payload, `This link may only ${reach}.`)
  }

  #mayCommand(scope: RemoteScope, kind: string, subtopic: string, payload: Buffer | string): boolean {
    if (kind === 'get' || kind === 'nab') return !subtopic
    if (scope === 'view') return false
    const members = this.#gangs.find(({ id }) => scope === ownerPath('gang', id))?.members ?? []
    const owners = [scope, ...members.map((id) => ownerPath('ch', id))]
    // The address is not parsed, so that a misspelt parameter name reaches the mixer, which suggests the right one.
    const owned = (address: string): boolean => owners.some((owner) => address.startsWith(`${owner}/`))
    if (kind === 'set' || kind === 'position') return owned(subtopic)
    if (kind !== 'rig' || subtopic) return false
    const addresses = Object.keys(Object(fieldsOf(payload).values))
    return addresses.length > 0 && addresses.every(owned)
  }

  #updateGangs(payload: Buffer | string): void {
    const mix = v.safeParse(GANGS, fieldsOf(payload))
    this.#gangs = mix.success ? mix.output.gangs : []
  }

  #refusal(command: Buffer | string, error: string): Message {
    const { id, GUID, seq } = fieldsOf(command)
    const sender = typeof GUID === 'string' && isTopicLevel(GUID) ? GUID : undefined
    // Nested values are left out: JSON.stringify overflows the stack on deep ones.
    const plain = (value: unknown): unknown => (typeof value === 'object' ? undefined : value)
    const payload = Buffer.from(JSON.stringify({ id: plain(id), seq: plain(seq), error }))
    return { topic: topicOf(this.#prefix, 'reply', sender), payload, retain: false }
  }
}
