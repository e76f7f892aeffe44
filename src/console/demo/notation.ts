/** Times are in steps: sixteenth notes. */
export const BAR_STEPS = 16

export interface Note {
  readonly step: number
  readonly steps: number
  /** A MIDI note number; 0 for a drum that has no pitch. */
  readonly pitch: number
  /** From 0 to 1. It sets brightness as well as level. */
  readonly velocity: number
}

/** A part's notes in one bar, given the bar's chord and its place in the section. */
export type Part = (chord: Chord, barIndex: number) => Note[]

export interface Chord {
  readonly root: number
  /** The voicing, from the bottom up. */
  readonly tones: readonly number[]
}

const SEMITONES = 'C.D.EF.G.A.B'
const HIT_VELOCITIES: Readonly<Record<string, number>> = { X: 1, x: 0.72, o: 0.42 }
/** Velocities for the four steps of a beat, for parts whose notation has no accents. */
const ACCENTS = [1, 0.72, 0.88, 0.76]

/** `A4` is 69; `G#4` is 68. */
function pitchOf(name: string): number {
  return 12 * (Number(name.at(-1)) + 1) + SEMITONES.indexOf(name[0]!) + (name[1] === '#' ? 1 : 0)
}

/** The bass note, then the voicing. */
export function chord(names: string): Chord {
  const [root, ...tones] = names.split(/ +/).map(pitchOf)
  return { root: root!, tones }
}

/** One character a step: `.` rests, `-` holds, any other strikes. Bars repeat to fill their section. */
function grid(bars: string[], pitchesOf: (symbol: string, chord: Chord) => readonly number[]): Part {
  return (chord, barIndex) =>
    [...bars[barIndex % bars.length]!.matchAll(/([^.-])-*/g)].flatMap(({ 0: held, 1: symbol, index: step }) =>
      pitchesOf(symbol!, chord).map((pitch) => ({
        step,
        steps: held.length,
        pitch,
        velocity: HIT_VELOCITIES[symbol!] ?? ACCENTS[step % 4]!,
      })),
    )
}

/** `X` is a hard hit, `x` a medium one, `o` a ghost note. */
export function drum(...bars: string[]): Part {
  return grid(bars, () => [0])
}

/** `H`, `M` and `L` are the high, middle and low tom. */
export function toms(...bars: string[]): Part {
  return grid(bars, (symbol) => [pitchOf({ H: 'E3', M: 'C3', L: 'A2' }[symbol]!)])
}

/** `1` is the chord's bass note and `8` its octave. */
export function bassLine(...bars: string[]): Part {
  return grid(bars, (symbol, { root }) => [symbol === '8' ? root + 12 : root])
}

/** Block chords: each hit plays the whole voicing. */
export function block(...bars: string[]): Part {
  return grid(bars, (_, { tones }) => tones)
}

/** `1` to `4` are the tones of the voicing; `5` to `8` are the same an octave up. */
export function arpeggio(...bars: string[]): Part {
  return grid(bars, (symbol, { tones }) => [
    [...tones, ...tones.map((tone) => tone + 12)][Number(symbol) - 1]!,
  ])
}

/** `E5:3` is an E lasting three steps; `.:2` rests for two. */
export function melody(...bars: string[]): Part {
  return (_, barIndex) => {
    const notes: Note[] = []
    let step = 0
    for (const [, name, length] of bars[barIndex % bars.length]!.matchAll(/(\S+):(\d+)/g)) {
      const steps = Number(length)
      if (name !== '.') notes.push({ step, steps, pitch: pitchOf(name!), velocity: steps > 2 ? 1 : 0.86 })
      step += steps
    }
    return notes
  }
}
