import type { Value } from '../../mix/mix.ts'

export const DEFAULT_PREFIX = 'gangway/main'

/**
 * The topic level after the prefix. An address follows `set`, `position` and `state`; a GUID follows `reply` and
 * `surfaces`.
 */
export type TopicKind =
  | 'set'
  | 'position'
  | 'state'
  | 'get'
  | 'nab'
  | 'rig'
  | 'reply'
  | 'mix'
  | 'meters'
  | 'status'
  | 'surfaces'
  | 'claim'

export function topicOf(prefix: string, kind: TopicKind, subtopic?: string): string {
  return subtopic ? `${prefix}/${kind}/${subtopic}` : `${prefix}/${kind}`
}

/**
 * `P/set/ch/kick/pan` has the kind `set` and the subtopic `ch/kick/pan`. Undefined for a topic under another prefix.
 */
export function parseTopic(prefix: string, topic: string): { kind: string; subtopic: string } | undefined {
  if (!topic.startsWith(`${prefix}/`)) return undefined
  const [kind, ...subtopic] = topic.slice(prefix.length + 1).split('/')
  return { kind: kind!, subtopic: subtopic.join('/') }
}

/** Brokers disconnect a client that publishes to a wildcard or a control character. */
export function isTopicLevel(text: string): boolean {
  return /^[^+#/\p{C}]{1,128}$/u.test(text)
}

/** Returns the prefix, or throws if it cannot begin a topic. */
export function checkPrefix(prefix: string): string {
  if (prefix.startsWith('$') || !prefix.split('/').every(isTopicLevel)) {
    throw new Error(
      `The prefix must be names joined by slashes, such as ${DEFAULT_PREFIX}, with no + or # and no $ in front.`,
    )
  }
  return prefix
}

/** Short enough for a client id on any broker. `crypto.randomUUID` is missing over plain HTTP. */
export function newGuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(6))
  return `gangway-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')}`
}

/** Any JSON command may carry these fields. The state messages that it causes echo them. */
export interface Sender {
  readonly GUID?: string
  readonly seq?: number | string
}

export interface StatePayload extends Sender {
  readonly val: Value
  /** Unix seconds. */
  readonly ts: number
  /** The sender of the command that caused it, or else the mixer. */
  readonly GUID: string
  /** 0..1 along the control's travel. */
  readonly pos: number
  readonly text: string
}

export interface ReplyPayload {
  readonly id?: number | string
  readonly seq?: number | string
  readonly values?: Readonly<Record<string, Value>>
  readonly error?: string
}

interface Named {
  readonly id: string
  readonly name: string
}

export interface MixPayload {
  readonly name: string
  readonly sampleRate: number
  readonly lengthSeconds: number
  /** The GUID of the mixer that published this. */
  readonly GUID: string
  readonly channels: readonly (Named & {
    readonly color: string
    readonly stereo: boolean
    readonly gang?: string
  })[]
  readonly gangs: readonly (Named & { readonly members: readonly string[] })[]
  readonly buses: readonly (Named & { readonly color: string })[]
  readonly knobs: readonly Named[]
  readonly scenes: readonly Named[]
  readonly pads: readonly Named[]
  /** Labels, in the order of the master's meters. */
  readonly speakers: readonly string[]
}

/** Linear peaks since the last message. */
export interface MetersPayload {
  readonly master: readonly number[]
  readonly ch: Readonly<Record<string, readonly number[]>>
  readonly bus: Readonly<Record<string, readonly number[]>>
  /** Momentary, short-term and integrated LUFS, range in LU, and dBTP; null where there is none. */
  readonly loudness: readonly (number | null)[]
}
