import type { Breakpoint, Value } from '../../mix/mix.ts'
import { STEP_SECONDS } from './score.ts'

const BAR_SECONDS = 16 * STEP_SECONDS
const BARS = 30

/** Kick and bass stay on the front pair, where low notes belong. */
const PLACES: Record<string, Record<string, number>> = {
  snare: { azimuth: 0 },
  hats: { azimuth: -90 },
  toms: { azimuth: 135 },
  cymbals: { azimuth: -135, elevation: 30 },
  keys: { azimuth: 90 },
  pad: { azimuth: 180, elevation: 30, width: 90 },
  arp: { azimuth: 45 },
  lead: { azimuth: -20, width: 40 },
}

/** A point on every beat. */
function motion(at: (bar: number) => number): Breakpoint[] {
  return Array.from({ length: 4 * BARS + 1 }, (_, beat) => [(beat / 4) * BAR_SECONDS, at(beat / 4)])
}

/** The demo for headphones: the band all round, the arpeggio circling and climbing, and fills that cross behind. */
export function inTheRound(mix: object): object {
  const places = Object.entries(PLACES).flatMap(([id, place]) =>
    Object.entries({ spatial: true, ...place }).map(([name, value]): [string, Value] => [
      `ch/${id}/${name}`,
      value,
    ]),
  )
  const { values } = mix as { values: Record<string, Value> }
  return {
    ...mix,
    layout: '7.1.4',
    values: { ...values, ...Object.fromEntries(places), 'monitor/mode': 'binaural', 'master/gain': -3 },
    automation: {
      'ch/arp/azimuth': motion((bar) => 45 - 180 * bar),
      'ch/arp/elevation': motion((bar) => 20 - 20 * Math.cos((bar * Math.PI) / 4)),
      'ch/toms/azimuth': motion((bar) => 180 + 80 * Math.cos(bar * Math.PI)),
      'ch/lead/azimuth': motion((bar) => 30 * Math.sin((bar * Math.PI) / 4)),
    },
  }
}
