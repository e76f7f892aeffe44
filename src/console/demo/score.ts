// "Night Drive", in A minor. notation.ts explains the symbols.
import {
  arpeggio,
  BAR_STEPS,
  bassLine,
  block,
  type Chord,
  chord,
  drum,
  melody,
  type Note,
  type Part,
  toms,
} from './notation.ts'

export type PartName =
  'kick' | 'snare' | 'hats' | 'toms' | 'cymbals' | 'bass' | 'keys' | 'pad' | 'arp' | 'lead'

interface Section {
  /** One chord a bar. */
  readonly chords: readonly Chord[]
  /** How hard the band plays at the section's start and at its end. */
  readonly dynamics: readonly [number, number]
  readonly parts: Partial<Record<PartName, Part>>
}

const TEMPO_BPM = 112
export const STEP_SECONDS = 60 / TEMPO_BPM / 4

// Voiced so that, from one chord to the next, no voice moves by more than a third.
const Am = chord('A1 A3 C4  E4 G4')
const F = chord('F1  A3 C4  F4 G4')
const C = chord('C2  G3 C4  E4 G4')
const G = chord('G1  G3 B3  D4 G4')
const Dm = chord('D2 A3 C4  D4 F4')
const Em = chord('E2 G3 B3  D4 G4')
const E = chord('E2  G#3 B3 E4 G#4')
const Am9 = chord('A1 A3 C4 E4 B4')

const REST = '................'
const HELD = 'X---------------'
const FOUR = 'X...X...X...X...'
const BACKBEAT = '....X.......X...'
const OPEN_HATS = 'xoX-xoX-xoX-xoX-'
const OCTAVES = '1-811-811-811-81'
const CLIMB = '1345643413456754'

const HOOK = [
  'E5:3 E5:3 D5:2 E5:4 A4:2 C5:2',
  'F5:3 E5:3 C5:2 A4:6 .:2',
  'E5:3 E5:3 D5:2 E5:4 G5:2 E5:2',
  'D5:10 .:2 B4:2 D5:2',
]

const INTRO: Section = {
  chords: [Am, G],
  dynamics: [0.68, 0.8],
  parts: {
    toms: toms(REST, '............M.L.'),
    pad: block(HELD),
    arp: arpeggio(CLIMB),
  },
}

const VERSE: Section = {
  chords: [Am, Am, F, C],
  dynamics: [0.76, 0.8],
  parts: {
    kick: drum('X.......X.......', 'X.......X.x.....'),
    snare: drum('....x.......x...', '....x.......x..o'),
    hats: drum('x.X.x.X.x.X.x.Xo', 'x.X.x.Xox.X.x.X-'),
    cymbals: drum('x...............', REST, REST, REST),
    bass: bassLine('1-1-1-1-1-1-1-1-', '1-1-1-1-1-1-8-1-'),
    keys: block('X-----x-------..', '..x---x---o-x---'),
    pad: block(HELD),
    arp: arpeggio(CLIMB),
  },
}

const BUILD: Section = {
  chords: [Dm, E],
  dynamics: [0.78, 1],
  parts: {
    kick: drum(FOUR, 'X...X...X.......'),
    snare: drum('....x...o.o.x.o.', 'xoooxoxxXxxX....'),
    hats: drum('xoXoxoXoxoXoxoXo', 'xoXoxoXo........'),
    toms: toms(REST, '............HHML'),
    cymbals: drum(REST, 'x---------------'),
    bass: bassLine('1-111-111-111-11', '111111111-8-....'),
    keys: block('X-----x-----x---', 'X--x--X--x--....'),
    pad: block(HELD),
    arp: arpeggio('1234234534564567', '2345345645675678'),
    lead: melody('.:16', '.:12 B4:2 D5:2'),
  },
}

const CHORUS: Section = {
  chords: [Am, F, C, G, Am, F, Dm, E],
  dynamics: [0.94, 0.97],
  parts: {
    kick: drum(FOUR),
    snare: drum(BACKBEAT, BACKBEAT, BACKBEAT, '....X..o....X.ox'),
    hats: drum('xoXoxoXoxoXoxoX-'),
    toms: toms(REST, REST, REST, '..........M..L..', REST, REST, REST, '......H.HHM..ML.'),
    cymbals: drum('X...............', REST, REST, REST),
    bass: bassLine(OCTAVES),
    keys: block('X--x--x---x-x-..'),
    pad: block(HELD),
    arp: arpeggio(CLIMB),
    lead: melody(
      ...HOOK,
      'E5:3 E5:3 D5:2 E5:4 A5:2 G5:2',
      'A5:3 G5:3 E5:2 F5:4 E5:2 C5:2',
      'D5:3 F5:3 E5:2 D5:4 C5:2 A4:2',
      'B4:12 .:4',
    ),
  },
}

const BREAK: Section = {
  chords: [F, C],
  dynamics: [0.62, 0.66],
  parts: {
    kick: drum('X...............', REST),
    hats: drum(REST, '..x...x...x...xo'),
    cymbals: drum('X...............', REST),
    bass: bassLine('1---------------'),
    keys: arpeggio('1--3--4-6---5---', '1--3--4-7---6---'),
    pad: block(HELD),
    lead: melody('C5:12 A4:4', 'G4:12 .:4'),
  },
}

const FINALE: Section = {
  chords: [Am, F, C, G, Dm, Em, F, G],
  dynamics: [0.98, 1],
  parts: {
    ...CHORUS.parts,
    hats: drum(OPEN_HATS),
    arp: arpeggio('5346745854367486'),
    lead: melody(
      ...HOOK,
      'F5:3 F5:3 E5:2 F5:4 D5:2 F5:2',
      'G5:3 G5:3 E5:2 G5:4 E5:2 G5:2',
      'A5:3 A5:3 G5:2 A5:4 C6:4',
      'B5:6 A5:2 G5:4 B5:4',
    ),
  },
}

const ENDING: Section = {
  chords: [Am9],
  dynamics: [1, 0.4],
  parts: {
    kick: drum('X...............'),
    cymbals: drum('X...............'),
    bass: bassLine('1-----------....'),
    keys: block(HELD),
    pad: block('X-----------....'),
    arp: arpeggio('8765432-3-4-5-..'),
    lead: melody('A5:12 .:4'),
  },
}

const FORM = [INTRO, VERSE, BUILD, CHORUS, BREAK, BUILD, FINALE, ENDING]

/** Everything one part plays, in order, with steps counted from the top of the piece. */
export function notesOf(name: PartName): Note[] {
  const bars = FORM.flatMap(({ chords, dynamics: [from, to], parts }) =>
    chords.map((harmony, barIndex) =>
      (parts[name]?.(harmony, barIndex) ?? []).map((note) => {
        const progress = (barIndex + note.step / BAR_STEPS) / chords.length
        return { ...note, velocity: note.velocity * (from + (to - from) * progress) }
      }),
    ),
  )
  return bars.flatMap((notes, bar) => notes.map((note) => ({ ...note, step: bar * BAR_STEPS + note.step })))
}
