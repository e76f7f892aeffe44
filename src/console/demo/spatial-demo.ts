import type { Breakpoint, Value } from '../../mix/mix.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address, NameOf } from '../../mix/parameters/builders.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { BAR_SECONDS } from './production.ts'

const BARS = 30

/** Kick and bass stay on the front pair, where low notes belong. */
const POSITIONS: Record<string, Partial<Record<NameOf<'ch'>, number>>> = {
  snare: { azimuth: 0 },
  hats: { azimuth: -90 },
  toms: { azimuth: 135 },
  cymbals: { azimuth: -135, elevation: 30 },
  keys: { azimuth: 90 },
  pad: { azimuth: 180, elevation: 30, width: 90 },
  arp: { azimuth: 45 },
  lead: { azimuth: -20, width: 40 },
}

/** An automation lane with a breakpoint on every beat. */
function motion(at: (bar: number) => number): Breakpoint[] {
  return Array.from({ length: 4 * BARS + 1 }, (_, beat) => [(beat / 4) * BAR_SECONDS, at(beat / 4)])
}

/** The demo for headphones: the band all round, the arpeggio circling and climbing, and fills that cross behind. */
export function spatialDemo(mix: object): object {
  const positions = Object.entries(POSITIONS).flatMap(([id, position]) =>
    Object.entries({ spatial: true, ...position }).map(([name, value]): [Address, Value] => [
      addressOf('ch', id, name as NameOf<'ch'>),
      value,
    ]),
  )
  const { values, automation } = mix as { values: Record<string, Value>; automation: object }
  return {
    ...mix,
    layout: '7.1.4',
    values: {
      ...Object.fromEntries(
        Object.entries(values).filter(([address]) => parseAddress(address)?.kind !== 'scene'),
      ),
      ...Object.fromEntries(positions),
      'monitor/mode': 'binaural',
      'master/gain': -4.5,
    },
    // The stereo demo's scenes are dropped, as recalling one would put the band back on the front pair.
    scenes: [],
    automation: {
      ...automation,
      'ch/arp/azimuth': motion((bar) => 45 - 180 * bar),
      'ch/arp/elevation': motion((bar) => 20 - 20 * Math.cos((bar * Math.PI) / 4)),
      'ch/toms/azimuth': motion((bar) => 180 + 80 * Math.cos(bar * Math.PI)),
      'ch/lead/azimuth': motion((bar) => 30 * Math.sin((bar * Math.PI) / 4)),
    },
  }
}
