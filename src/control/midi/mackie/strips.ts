import { type Mix, nameOf, type Owner } from '../../../mix/mix.ts'
import { ownerPath, type StripPath } from '../../../mix/parameters/builders.ts'
import { toAscii } from './protocol.ts'

export interface MackieStrip {
  readonly kind: 'ch' | 'bus' | 'gang'
  readonly id: string
  readonly name: string
  /** The channels that its Select button selects: none for a bus. */
  readonly channelIds: readonly string[]
  /** Its meter shows the loudest of these. */
  readonly meterSources: readonly StripPath[]
}

function strip(kind: MackieStrip['kind'], owner: Owner, channelIds: readonly string[]): MackieStrip {
  const meterSources =
    kind === 'gang' ? channelIds.map((id) => ownerPath('ch', id)) : [ownerPath(kind, owner.id)]
  return { kind, id: owner.id, name: toAscii(nameOf(owner)) || owner.id, channelIds, meterSources }
}

/** The console's strip order: the channels, with each GCA before its first member, and then the buses. */
export function stripsOf({ channels, gangs, gangOf, buses }: Mix): MackieStrip[] {
  const waiting = new Set(gangs.keys())
  const inputs = [...channels.values()].flatMap((channel) => {
    const own = strip('ch', channel, [channel.id])
    const gang = gangs.get(gangOf.get(channel.id) ?? '')
    return gang && waiting.delete(gang.id) ? [strip('gang', gang, gang.members), own] : [own]
  })
  return [...inputs, ...[...buses.values()].map((bus) => strip('bus', bus, []))]
}
