/** A channel message that a control can send. Channels count from 1, as on a controller's display. */
export interface MidiMessage {
  readonly kind: 'cc' | 'note' | 'bend'
  readonly channel: number
  /** The controller or the note; 0 for pitch bend. */
  readonly number: number
  /** 14 bits for pitch bend, otherwise 7. A note-off has 0. */
  readonly value: number
}

export const MAX_7_BIT = 127
export const MAX_14_BIT = 16383
/** MIDI 1.0 pairs controllers 0–31 with 32–63, which carry their low seven bits. */
export const LOW_BITS_OFFSET = 32

const STATUS = { noteOff: 0x80, note: 0x90, cc: 0xb0, bend: 0xe0 } as const

/** Undefined for any other kind of message, such as MIDI clock, and for a truncated one. */
export function decode([status = 0, first, second]: Iterable<number>): MidiMessage | undefined {
  if (first === undefined || second === undefined) return undefined
  const channel = (status & 0x0f) + 1
  switch (status & 0xf0) {
    case STATUS.noteOff:
      return { kind: 'note', channel, number: first, value: 0 }
    case STATUS.note:
      return { kind: 'note', channel, number: first, value: second }
    case STATUS.cc:
      return { kind: 'cc', channel, number: first, value: second }
    case STATUS.bend:
      return { kind: 'bend', channel, number: 0, value: (second << 7) | first }
    default:
      return undefined
  }
}

export function encode({ kind, channel, number, value }: MidiMessage): number[] {
  const status = STATUS[kind] + channel - 1
  return kind === 'bend' ? [status, value & 0x7f, value >> 7] : [status, number, value]
}

/** The three relative modes of an endless encoder. Each decodes a CC value into clicks, positive for clockwise. */
export const DECODE_CLICKS = {
  'twos-complement': (value: number): number => (value < 64 ? value : value - 128),
  'sign-bit': (value: number): number => (value < 64 ? value : 64 - value),
  'offset-64': (value: number): number => value - 64,
} as const

export type RelativeMode = keyof typeof DECODE_CLICKS

export function isRelativeMode(type: string): type is RelativeMode {
  return Object.hasOwn(DECODE_CLICKS, type)
}
