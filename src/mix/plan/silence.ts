import type { Mix } from '../mix.ts'
import { type Address, addressIn, addressOf, ownerPath, type StripPath } from '../parameters/builders.ts'
import { busOf, busOrder, targetsOf, type Wiring, wiringOf } from './routing.ts'

interface Strip extends Wiring {
  readonly owner: StripPath
  readonly gang?: string
}

/**
 * The channels and buses that are muted, or whose every path to the master is cut by a mute or a solo. `isOn` reads a
 * switch such as `ch/kick/solo`. The solo rules match the engine's: see worklets/engine/strips/solo.ts.
 */
export function silencedOwners(mix: Mix, isOn: (address: Address) => boolean): Set<StripPath> {
  const stripOf = (owner: StripPath, gang?: string): Strip => ({ ...wiringOf(mix, owner), owner, gang })
  const downstream = [
    ...[...mix.channels.keys()].map((id) => stripOf(ownerPath('ch', id), mix.gangOf.get(id))),
    ...busOrder(mix).map((id) => stripOf(ownerPath('bus', id))),
  ]
  const upstream = [...downstream].reverse()
  const is = ({ owner, gang }: Strip, name: 'mute' | 'solo'): boolean =>
    isOn(addressIn(owner, name)) || (gang !== undefined && isOn(addressOf('gang', gang, name)))
  const fed = (strip: Strip): StripPath[] => targetsOf(strip).map((id) => ownerPath('bus', id))

  const heard = new Set<string>()
  const leadsToSolo = new Set<string>()
  for (const strip of upstream) {
    const soloed = is(strip, 'solo')
    if (soloed || heard.has(strip.output)) heard.add(strip.owner)
    if (soloed || fed(strip).some((bus) => leadsToSolo.has(bus))) leadsToSolo.add(strip.owner)
  }
  for (const strip of downstream) if (heard.has(strip.owner)) for (const bus of fed(strip)) heard.add(bus)

  const silenced = new Set<StripPath>()
  for (const strip of upstream) {
    const open = heard.size === 0 || heard.has(strip.owner)
    const direct = open && busOf(strip.output) === undefined
    const throughBus = fed(strip).some((bus) => !silenced.has(bus) && (open || leadsToSolo.has(bus)))
    if (is(strip, 'mute') || !(direct || throughBus)) silenced.add(strip.owner)
  }
  return silenced
}
