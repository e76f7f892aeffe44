import type { Parameter } from '../../mix/parameters/address.ts'
import type { JsonObject } from '../../mix/text/json-object.ts'
import { coerceNumber } from '../../mix/text/quoted-number.ts'
import { isTopicLevel, type Sender } from './topics.ts'

/** Large enough for a `rig` command that sets every address of a large mix. */
const MAX_BYTES = 1024 * 1024
const MAX_ID_LENGTH = 128

/** The fields of a command that identify it and its sender. The reply echoes them. */
export interface Envelope extends Sender {
  readonly id?: number | string
  /** A sender's writes with the same one are one undo step. It is not echoed. */
  readonly gesture?: number | string
}

/** A JSON object, or else the bare text. */
export function readPayload(payload: Uint8Array): JsonObject | string {
  if (payload.length > MAX_BYTES)
    throw new Error(`The message has ${payload.length} bytes, and the limit is ${MAX_BYTES}.`)
  // Firmware often sends a C string with its terminator.
  const text = new TextDecoder().decode(payload.at(-1) === 0 ? payload.subarray(0, -1) : payload).trim()
  if (!text.startsWith('{')) return text
  try {
    return JSON.parse(text)
  } catch {
    throw new Error('The message is not valid JSON.')
  }
}

function correlationId(value: unknown): number | string | undefined {
  const fits = typeof value === 'number' || (typeof value === 'string' && value.length <= MAX_ID_LENGTH)
  return fits ? value : undefined
}

/** Omits any field that is invalid, so that an error reply can still echo the others. `checkEnvelope` reports it. */
export function envelopeOf({ id, GUID, seq, gesture }: JsonObject): Envelope {
  return {
    id: correlationId(id),
    seq: correlationId(seq),
    gesture: correlationId(gesture),
    GUID: typeof GUID === 'string' && isTopicLevel(GUID) ? GUID : undefined,
  }
}

export function checkEnvelope(fields: JsonObject, envelope: Envelope): void {
  const dropped = (key: keyof Envelope): boolean => (fields[key] ?? undefined) !== envelope[key]
  if (dropped('GUID')) throw new Error('"GUID" must be text of 1 to 128 characters, with no +, # or /.')
  for (const key of ['id', 'seq'] as const)
    if (dropped(key)) throw new Error(`"${key}" must be a number, or text of up to 128 characters.`)
}

/** The value in a `set` or `position` payload, which is either bare text or a JSON object. */
export function rawValueOf(body: JsonObject | string): unknown {
  if (typeof body === 'string') return /^"[^"]*"$/.test(body) ? body.slice(1, -1) : body
  if (!('val' in body || 'value' in body)) throw new Error('The message has neither "val" nor "value".')
  return body.val ?? body.value ?? null
}

/**
 * Converts the forms that hardware sends, such as `"-6"`, `ON` and `1`. Anything else is returned as it is, for
 * `checkValue` to reject.
 */
export function coerceValue({ descriptor }: Parameter, raw: unknown): unknown {
  if (descriptor.type === 'number') return coerceNumber(raw)
  if (typeof raw !== 'string' && typeof raw !== 'number') return raw
  // A choice such as 5.1 looks like a number.
  const text = String(raw)
  if (descriptor.type === 'choice') return text
  return /^(true|on|1)$/i.test(text) ? true : /^(false|off|0)$/i.test(text) ? false : raw
}
