import type { Speaker } from './layouts.ts'

export type Placement = Omit<Speaker, 'name'>

const BACK_PAIR = 0x30
const SIDE_PAIR = 0x600

/**
 * The speaker of each channel of a file, from its WAVE_FORMAT_EXTENSIBLE mask. Channels beyond the mask's bits have
 * none. If a file has only one surround pair, it is at ±110°, whether the mask calls it back or side.
 */
export function placementsOf(channelMask: number, channels: number): (Placement | undefined)[] {
  const seven = (channelMask & BACK_PAIR) !== 0 && (channelMask & SIDE_PAIR) !== 0
  const [back, side, topFront] = seven ? [135, 90, 45] : [110, 110, 30]
  const byBit: [label: string, azimuthDeg: number, elevationDeg?: number][] = [
    ['L', 30],
    ['R', -30],
    ['C', 0],
    ['LFE', 0],
    [seven ? 'Lb' : 'Ls', back],
    [seven ? 'Rb' : 'Rs', -back],
    ['Lc', 15],
    ['Rc', -15],
    ['Cb', 180],
    ['Ls', side],
    ['Rs', -side],
    ['Top', 0, 90],
    ['Ltf', topFront, 30],
    ['Ctf', 0, 30],
    ['Rtf', -topFront, 30],
    ['Ltb', back, 30],
    ['Ctb', 180, 30],
    ['Rtb', -back, 30],
  ]
  const placed = byBit
    .filter((_, bit) => (channelMask >> bit) & 1)
    .map(([label, azimuthDeg, elevationDeg = 0]) => ({
      label,
      azimuthDeg,
      elevationDeg,
      lfe: label === 'LFE',
    }))
  return Array.from({ length: channels }, (_, channel) => placed[channel])
}
