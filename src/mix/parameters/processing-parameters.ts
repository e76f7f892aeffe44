import { decibels } from '../scales/quantity.ts'
import { linearScale } from '../scales/scale.ts'
import { logScale } from '../scales/tapers.ts'
import {
  type ChoiceDescriptor,
  choice,
  gain,
  type NumberDescriptor,
  number,
  toggle,
  withFlags,
} from './descriptor.ts'
import { hertz, measured, milliseconds } from './units.ts'

export const BAND_TYPES = ['bell', 'lowshelf', 'highshelf'] as const
export const BANDS = [1, 2, 3, 4] as const

type Band<N extends number> = Record<`eq/${N}/${'freq' | 'gain' | 'q'}`, NumberDescriptor> &
  Record<`eq/${N}/type`, ChoiceDescriptor>

/** A processor smooths its own settings within a block, so automation need not divide the block for it. */
const ONCE_PER_BLOCK = Infinity

function band<N extends number>(n: N, defaultHz: number): Band<N> {
  return {
    [`eq/${n}/type`]: choice(`EQ ${n} type`, BAND_TYPES),
    [`eq/${n}/freq`]: number(`EQ ${n} frequency`, hertz(20, 20_000, defaultHz), ONCE_PER_BLOCK),
    [`eq/${n}/gain`]: number(`EQ ${n} gain`, decibels(linearScale(-24, 24)), ONCE_PER_BLOCK),
    // biome-ignore lint/suspicious/noApproximativeNumericConstant: files rely on the default as written
    [`eq/${n}/q`]: number(`EQ ${n} Q`, measured(logScale(0.1, 18), 0.7071, 2), ONCE_PER_BLOCK),
  } as Band<N>
}

const db = (label: string, min: number, max: number, reset: number): NumberDescriptor =>
  number(label, measured(linearScale(min, max), reset, 1, ' dB'), ONCE_PER_BLOCK)
const ms = (label: string, min: number, max: number, reset: number): NumberDescriptor =>
  number(label, milliseconds(min, max, reset), ONCE_PER_BLOCK)
const percent = (label: string, max: number, reset: number): NumberDescriptor =>
  number(label, measured(linearScale(0, max), reset, 0, '%'), ONCE_PER_BLOCK)

/** The pre-fader processing of a channel or a bus, in signal order. */
export const PROCESSING = {
  trim: gain('Trim', decibels(linearScale(-24, 24))),
  invert: toggle('Invert polarity'),
  'hp/on': toggle('High-pass'),
  'hp/freq': number('High-pass frequency', hertz(20, 2000, 80), ONCE_PER_BLOCK),
  'eq/bypass': toggle('EQ bypass'),
  ...band(1, 100),
  ...band(2, 500),
  ...band(3, 2000),
  ...band(4, 8000),
  'gate/on': toggle('Gate'),
  'gate/threshold': db('Gate threshold', -80, 0, -50),
  'gate/range': db('Gate range', -80, 0, -80),
  'gate/attack': ms('Gate attack', 0.1, 100, 1),
  'gate/hold': ms('Gate hold', 1, 2000, 50),
  'gate/release': ms('Gate release', 5, 4000, 100),
  'comp/on': toggle('Compressor'),
  'comp/threshold': db('Compressor threshold', -60, 0, -18),
  'comp/ratio': number('Compressor ratio', measured(logScale(1, 20), 4, 1, ':1'), ONCE_PER_BLOCK),
  'comp/knee': db('Compressor knee', 0, 24, 6),
  'comp/attack': ms('Compressor attack', 0.1, 200, 10),
  'comp/release': ms('Compressor release', 5, 2000, 120),
  'comp/makeup': db('Compressor make-up', 0, 24, 0),
  'comp/key': withFlags(choice('Compressor side-chain', ['self']), { others: 'ch', routing: true }),
} as const

export const EFFECT_NAMES = ['none', 'reverb', 'delay'] as const

/** A bus's effect, which comes before its other processing. */
export const EFFECTS = {
  effect: choice('Effect', EFFECT_NAMES),
  'reverb/decay': number('Reverb decay', measured(logScale(0.2, 20), 2, 2, ' s'), ONCE_PER_BLOCK),
  'reverb/predelay': number('Reverb pre-delay', measured(linearScale(0, 250), 20, 0, ' ms'), ONCE_PER_BLOCK),
  'reverb/size': percent('Reverb size', 100, 60),
  'reverb/damping': percent('Reverb damping', 100, 40),
  'reverb/mix': percent('Reverb mix', 100, 100),
  'delay/time': ms('Delay time', 1, 2000, 375),
  'delay/feedback': percent('Delay feedback', 95, 35),
  'delay/damping': percent('Delay damping', 100, 0),
  'delay/pingpong': toggle('Delay ping-pong'),
  'delay/mix': percent('Delay mix', 100, 100),
} as const
