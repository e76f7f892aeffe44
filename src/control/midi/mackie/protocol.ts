import { encode, MAX_7_BIT, MAX_14_BIT } from '../messages.ts'

export const STRIP_COUNT = 8
/** The index of the master fader and its touch sensor, after the eight strips. */
export const MASTER_INDEX = STRIP_COUNT

/** Note numbers. `solo` to `touch` are for the first strip; add the strip's index for the others. */
export const NOTE = {
  solo: 0x08,
  mute: 0x10,
  select: 0x18,
  pot: 0x20,
  touch: 0x68,
  bankLeft: 0x2e,
  bankRight: 0x2f,
  channelLeft: 0x30,
  channelRight: 0x31,
  loop: 0x56,
  stop: 0x5d,
  play: 0x5e,
  record: 0x5f,
} as const

export const FIRST_VPOT_CC = 0x10
const FIRST_RING_CC = 0x30
const METER_STEPS_DB = [-60, -50, -40, -30, -20, -14, -10, -8, -6, -4, -2, 0]
const CELL_CHARACTERS = 7

export function faderMessage(strip: number, position: number): number[] {
  return encode({ kind: 'bend', channel: strip + 1, number: 0, value: Math.round(position * MAX_14_BIT) })
}

export function ledMessage(note: number, on: boolean): number[] {
  return encode({ kind: 'note', channel: 1, number: note, value: on ? MAX_7_BIT : 0 })
}

/** Lights one of the eleven LEDs round a V-Pot, or none if the position is undefined. */
export function ringMessage(strip: number, position: number | undefined): number[] {
  const value = position === undefined ? 0 : 1 + Math.round(position * 10)
  return encode({ kind: 'cc', channel: 1, number: FIRST_RING_CC + strip, value })
}

export function meterLevel(peak: number): number {
  return METER_STEPS_DB.filter((stepDb) => 20 * Math.log10(peak) >= stepDb).length
}

export function meterMessage(strip: number, level: number): number[] {
  return [0xd0, 16 * strip + level]
}

/** Approximates text in ASCII, which is all that the display can show. */
export function toAscii(text: string): string {
  return text
    .replaceAll('−', '-')
    .replaceAll('∞', 'inf')
    .normalize('NFKD')
    .replace(/[^ -~]/g, '')
    .trim()
}

/**
 * The SysEx that sets a strip's seven characters in the upper (0) or lower (1) row. Longer text loses its spaces, and
 * is then truncated.
 */
export function displayMessage(strip: number, row: number, text: string): number[] {
  const ascii = toAscii(text)
  const fitted = (ascii.length > CELL_CHARACTERS ? ascii.replaceAll(' ', '') : ascii)
    .slice(0, CELL_CHARACTERS)
    .padEnd(CELL_CHARACTERS)
  const codes = [...fitted].map((character) => character.charCodeAt(0))
  return [0xf0, 0x00, 0x00, 0x66, 0x14, 0x12, (row * STRIP_COUNT + strip) * CELL_CHARACTERS, ...codes, 0xf7]
}
