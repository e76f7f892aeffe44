import type { Value } from '../../mix/mix.ts'
import type { NameOf } from '../../mix/parameters/builders.ts'
import type { AddressValues } from '../desk-state.ts'
import type { StripOrMaster } from '../selection.ts'
import { STEP_SECONDS } from './score.ts'

export const BAR_SECONDS = 16 * STEP_SECONDS

const GREY = '#93a4b8'

/** One strip's part of the mix file's `values`, by the names after its owner. */
type Settings = Partial<
  Record<NameOf<'ch'> | NameOf<'bus'> | NameOf<'master'> | `send/${string}/gain`, Value>
>

const highPass = (hz: number): Settings => ({ 'hp/on': true, 'hp/freq': hz })
const band = (n: number, hz: number, gainDb: number): Settings => ({
  [`eq/${n}/freq`]: hz,
  [`eq/${n}/gain`]: gainDb,
})
const air = (gainDb: number): Settings => ({ 'eq/4/type': 'highshelf', 'eq/4/gain': gainDb })
const verb = (gainDb: number): Settings => ({ 'send/verb/gain': gainDb })
const echo = (gainDb: number): Settings => ({ 'send/echo/gain': gainDb })

const STRIPS: Record<StripOrMaster, Settings> = {
  'ch/kick': { ...band(1, 60, 2), ...band(2, 350, -4), ...band(3, 3500, 3) },
  'ch/snare': { ...highPass(120), ...band(3, 3000, 2.5), ...verb(-11) },
  'ch/hats': { ...highPass(400), ...air(1.5) },
  'ch/toms': { ...band(2, 450, -3), ...verb(-10) },
  'ch/cymbals': highPass(500),
  'ch/bass': {
    ...band(2, 400, -2),
    'comp/on': true,
    'comp/threshold': -16,
    'comp/ratio': 3,
    'comp/makeup': 2,
  },
  'ch/keys': { ...highPass(140), ...band(2, 520, -3), ...band(3, 2800, 3), ...verb(-15) },
  // Sidechain compression: the kick ducks the pad.
  'ch/pad': {
    ...highPass(160),
    ...band(2, 480, -3),
    ...verb(-10),
    'comp/on': true,
    'comp/key': 'ch/kick',
    'comp/threshold': -12,
    'comp/release': 180,
  },
  'ch/arp': { ...highPass(220), ...air(2), ...echo(-13) },
  'ch/lead': { ...band(3, 2600, 2.5), ...verb(-13), ...echo(-17) },
  'bus/verb': { effect: 'reverb', 'reverb/decay': 2.4, ...highPass(220) },
  // A dotted eighth.
  'bus/echo': {
    effect: 'delay',
    'delay/time': 3000 * STEP_SECONDS,
    'delay/pingpong': true,
    'delay/damping': 35,
    ...highPass(300),
  },
  master: { 'limiter/on': true },
}

/** What an engineer would do after the faders: EQ, dynamics, two effects, a ride on the lead, and two scenes. */
export function produce(faders: AddressValues): object {
  const settings = Object.entries(STRIPS).flatMap(([owner, strip]) =>
    Object.entries(strip).map(([name, value]) => [`${owner}/${name}`, value]),
  )
  const values = { ...faders, ...Object.fromEntries(settings) }
  const leadDb = faders['ch/lead/gain'] as number
  const ride = [
    [16, 0],
    [17, -2],
    [19, -2],
    [20, 1],
    [28, 1],
  ] as const
  const dub: AddressValues = {
    'gang/synths/offset': -9,
    'ch/snare/send/echo/gain': -6,
    'ch/lead/send/echo/gain': -5,
    'bus/echo/delay/feedback': 60,
  }
  return {
    buses: [
      { id: 'verb', name: 'Verb', color: GREY },
      { id: 'echo', name: 'Echo', color: GREY },
    ],
    values: { ...values, 'scene/record/fade': 2, 'scene/dub/fade': 2 },
    automation: { 'ch/lead/gain': ride.map(([bar, db]) => [bar * BAR_SECONDS, leadDb + db]) },
    markers: Object.entries({ Verse: 2, Chorus: 8, Break: 16, Finale: 20 }).map(([name, bar]) => ({
      name,
      at: bar * BAR_SECONDS,
    })),
    scenes: [
      { id: 'record', name: 'The record', values },
      { id: 'dub', name: 'Dub', values: { ...values, ...dub } },
    ],
  }
}
