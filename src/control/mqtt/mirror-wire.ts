import { isTopicLevel } from './topics.ts'

/** The key that holds the value: `val` for OPEN-AIR's older peers, `value` for its newer ones. */
export type MirrorForm = 'val' | 'value'

export interface Heard {
  readonly value: number
  readonly sender: unknown
  readonly unixSeconds: number | undefined
}

/** Brokers disconnect a client for all of these but `%`, which is escaped so that no two paths meet. */
const UNSAFE = /^\$|[%+#\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu
const MOST_LEVELS = 100
const MOST_TOPIC_BYTES = 65_535
const WORDS = new Map(Object.entries({ true: 1, on: 1, false: 0, off: 0 }))

/** Without a slash at its end. Throws if it cannot begin a topic. */
export function checkBase(text: string): string {
  const base = text.replace(/\/$/, '')
  if (base && (base.startsWith('$') || !base.split('/').every(isTopicLevel))) {
    throw new Error('The base must be names joined by slashes, with no + or # and no $ in front.')
  }
  return base
}

/** Undefined where the topic would be too long or too deep for a broker. */
export function mirrorTopic(base: string, path: string): string | undefined {
  const bytesOf = (text: string): number[] => [...new TextEncoder().encode(text)]
  const hex = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`
  const safe = path.replace(UNSAFE, (character) => bytesOf(character).map(hex).join(''))
  const topic = base ? `${base}/${safe}` : safe
  const fits = topic.split('/').length <= MOST_LEVELS && bytesOf(topic).length <= MOST_TOPIC_BYTES
  return topic && fits ? topic : undefined
}

export function writeMirrored(form: MirrorForm, value: number | boolean, guid: string): string {
  return JSON.stringify(
    form === 'val' ? { val: value, ts: Date.now() / 1000, GUID: guid } : { value, full_id: guid },
  )
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

/** Either form, or a bare value. Undefined if it holds no number or switch. */
export function readMirrored(text: string): Heard | undefined {
  const json = parse(text)
  const { val, value, ts, GUID, full_id } = typeof json === 'object' ? Object(json) : ({ val: json } as never)
  const given: unknown = val ?? value
  const word = typeof given === 'object' ? '' : String(given).trim().toLowerCase()
  const number = WORDS.get(word) ?? Number(word || Number.NaN)
  if (!Number.isFinite(number)) return undefined
  return { value: number, sender: GUID ?? full_id, unixSeconds: typeof ts === 'number' ? ts : undefined }
}
