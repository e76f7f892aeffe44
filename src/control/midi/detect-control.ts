import type { Descriptor } from '../../mix/parameters/descriptor.ts'
import type { Control, ControlType } from './mappings.ts'
import { LOW_BITS_OFFSET, MAX_7_BIT, type MidiMessage } from './messages.ts'

export interface PortMessage extends MidiMessage {
  readonly port: string
}

/** The most clicks that an encoder is taken to report in one message. */
const MAX_CLICKS = 15
/** With fewer messages than this, a knob cannot be told from an encoder. */
const MIN_MESSAGES = 3

/** A relative encoder repeats values, or jumps when it changes direction. An absolute knob does neither. */
function relativeModeOf(values: readonly number[]): ControlType | undefined {
  const jumps = values.slice(1).map((value, index) => Math.abs(value - values[index]!))
  if (!jumps.some((jump) => jump === 0 || jump > 3 * MAX_CLICKS)) return undefined
  const near = (from: number, direction: number, value: number): boolean =>
    (value - from) * direction >= 0 && (value - from) * direction <= MAX_CLICKS
  if (values.every((value) => near(0, 1, value) || near(128, -1, value))) return 'twos-complement'
  if (values.every((value) => near(64, 1, value) || near(64, -1, value))) return 'offset-64'
  if (values.every((value) => near(0, 1, value) || near(64, 1, value))) return 'sign-bit'
  return undefined
}

function fromBusiestControl(messages: readonly PortMessage[]): PortMessage[] {
  const groups = new Map<string, PortMessage[]>()
  for (const each of messages) {
    const key = [each.port, each.kind, each.channel, each.number].join()
    groups.set(key, [...(groups.get(key) ?? []), each])
  }
  return [...groups.values()].sort((a, b) => b.length - a.length)[0] ?? []
}

/** The control that most likely sent these messages, or undefined if more are needed to tell. */
export function detectControl(messages: readonly PortMessage[], target: Descriptor): Control | undefined {
  // A touch-sensitive fader also sends a note, so notes are used only if there is nothing else.
  const moves = messages.filter(({ kind }) => kind !== 'note')
  const own = fromBusiestControl(moves.length ? moves : messages)
  if (!own[0]) return undefined
  const { port, kind, channel, number } = own[0]
  const controlOf = (type: ControlType): Control => ({ port, type, channel, number })
  const values = own.map(({ value }) => value)
  const wantsButton = target.type !== 'number'
  const pressed = values.some((value) => value > 0) && (wantsButton || values.at(-1) === 0)
  if (kind === 'bend') return controlOf('bend')
  if (kind === 'note') return pressed ? controlOf('note') : undefined

  const high = number % LOW_BITS_OFFSET
  const has = (wanted: number): boolean =>
    moves.some((it) => it.port === port && it.kind === kind && it.channel === channel && it.number === wanted)
  if (number < 2 * LOW_BITS_OFFSET && has(high) && has(high + LOW_BITS_OFFSET))
    return { ...controlOf('cc14'), number: high }
  const levels = new Set(values.filter((value) => value > 0))
  if (pressed && levels.size === 1 && (levels.has(MAX_7_BIT) || target.type === 'switch'))
    return controlOf('cc-button')
  return values.length < MIN_MESSAGES ? undefined : controlOf(relativeModeOf(values) ?? 'cc')
}
