import { isTopicLevel } from './topics.ts'

/** The key that holds the value: `val` for OPEN-AIR's older peers, `value` for its newer ones. */
export type PayloadFormat = 'val' | 'value'

export interface PanelMessage {
  readonly value: number
  readonly sender: unknown
  readonly unixSeconds: number | undefined
}

/** Brokers disconnect a client for any of these but `%`, which is escaped so that two paths never share a topic. */
const UNSAFE = /^\$|[%+#\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu
const MAX_TOPIC_LEVELS = 100
const MAX_TOPIC_BYTES = 65_535
const BOOLEAN_WORDS = new Map(Object.entries({ true: 1, on: 1, false: 0, off: 0 }))

/** Returns the base topic without a trailing slash. Throws if it cannot begin a topic. */
export function checkBase(text: string): string {
  const base = text.replace(/\/$/, '')
  if (base && (base.startsWith('$') || !base.split('/').every(isTopicLevel))) {
    throw new Error('The base must be names joined by slashes, with no + or # and no $ in front.')
  }
  return base
}

/** Undefined where the topic would be too long or too deep for a broker. */
export function panelTopic(base: string, path: string): string | undefined {
  const bytesOf = (text: string): number[] => [...new TextEncoder().encode(text)]
  const hex = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`
  const safe = path.replace(UNSAFE, (character) => bytesOf(character).map(hex).join(''))
  const topic = base ? `${base}/${safe}` : safe
  const fits = topic.split('/').length <= MAX_TOPIC_LEVELS && bytesOf(topic).length <= MAX_TOPIC_BYTES
  return topic && fits ? topic : undefined
}

export function encodePanelMessage(format: PayloadFormat, value: number | boolean, guid: string): string {
  return JSON.stringify(
    format === 'val' ? { val: value, ts: Date.now() / 1000, GUID: guid } : { value, full_id: guid },
  )
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

/** Reads either payload format, or a bare value. Undefined if the payload holds no number or boolean. */
export function decodePanelMessage(text: string): PanelMessage | undefined {
  const json = parse(text)
  const { val, value, ts, GUID, full_id } = typeof json === 'object' ? Object(json) : ({ val: json } as never)
  const raw: unknown = val ?? value
  const word = typeof raw === 'object' ? '' : String(raw).trim().toLowerCase()
  const number = BOOLEAN_WORDS.get(word) ?? Number(word || Number.NaN)
  if (!Number.isFinite(number)) return undefined
  return { value: number, sender: GUID ?? full_id, unixSeconds: typeof ts === 'number' ? ts : undefined }
}
