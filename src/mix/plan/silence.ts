import type { Plan, StripPlan } from './plan.ts'
import { busOf, targetsOf } from './routing.ts'

/** Whether an owner's switch, such as `ch/kick/solo`, is on. */
type IsOn = (address: string) => boolean

interface Strip extends StripPlan {
  readonly owner: string
  readonly gang?: string | undefined
}

/**
 * The channels and buses, as `ch/ID` and `bus/ID`, that are muted, or whose every way to the master is shut by a mute
 * or a solo. The rules for solos are the engine's: see worklets/engine/strips/solo.ts.
 */
export function silencedOwners(
  { channels, buses }: Pick<Plan, 'channels' | 'buses'>,
  isOn: IsOn,
): Set<string> {
  const downstream: Strip[] = [
    ...channels.map((channel) => ({ ...channel, owner: `ch/${channel.id}` })),
    ...buses.map((bus) => ({ ...bus, owner: `bus/${bus.id}` })),
  ]
  const upstream = [...downstream].reverse()
  const is = ({ owner, gang }: Strip, name: string): boolean =>
    isOn(`${owner}/${name}`) || (gang !== undefined && isOn(`gang/${gang}/${name}`))
  const fed = (strip: Strip): string[] => targetsOf(strip).map((id) => `bus/${id}`)

  const heard = new Set<string>()
  const leadsToSolo = new Set<string>()
  for (const strip of upstream) {
    const soloed = is(strip, 'solo')
    if (soloed || heard.has(strip.output)) heard.add(strip.owner)
    if (soloed || fed(strip).some((bus) => leadsToSolo.has(bus))) leadsToSolo.add(strip.owner)
  }
  for (const strip of downstream) if (heard.has(strip.owner)) for (const bus of fed(strip)) heard.add(bus)

  const silenced = new Set<string>()
  for (const strip of upstream) {
    const open = heard.size === 0 || heard.has(strip.owner)
    const direct = open && busOf(strip.output) === undefined
    const throughBus = fed(strip).some((bus) => !silenced.has(bus) && (open || leadsToSolo.has(bus)))
    if (is(strip, 'mute') || !(direct || throughBus)) silenced.add(strip.owner)
  }
  return silenced
}
