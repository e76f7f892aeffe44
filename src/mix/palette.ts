import type { Channel } from './mix.ts'

/** The colours that new channels take in turn. */
export const PALETTE = [
  { name: 'Coral', color: '#f0695a' },
  { name: 'Blue', color: '#56a8f5' },
  { name: 'Violet', color: '#b48cf2' },
  { name: 'Mint', color: '#45d6ad' },
  { name: 'Gold', color: '#e8bf4a' },
  { name: 'Pink', color: '#f07fb6' },
  { name: 'Lime', color: '#9ccf55' },
  { name: 'Slate', color: '#93a4b8' },
] as const

function paletteColor(index: number): string {
  return PALETTE[index % PALETTE.length]!.color
}

export function leastUsedColor(channels: Iterable<Channel>): string {
  const colors: readonly string[] = PALETTE.map(({ color }) => color)
  const counts = colors.map(() => 0)
  for (const channel of channels) {
    const index = colors.indexOf(colorOf(channel))
    if (index >= 0) counts[index]!++
  }
  return paletteColor(counts.indexOf(Math.min(...counts)))
}

/** A channel with no colour of its own takes one from its id, which survives renaming and reordering. */
export function colorOf({ id, color }: Pick<Channel, 'id' | 'color'>): string {
  return color ?? paletteColor([...id].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 9973, 0))
}
