import { type Mix, nameOf, type Owner } from '../../../mix/mix.ts'
import { toAscii } from './protocol.ts'

export interface Strip {
  /** Such as `ch/kick`. */
  readonly owner: string
  readonly name: string
  /** The channels that it selects and meters. */
  readonly channelIds: readonly string[]
}

function strip(kind: string, owner: Owner, channelIds: readonly string[]): Strip {
  return { owner: `${kind}/${owner.id}`, name: toAscii(nameOf(owner)) || owner.id, channelIds }
}

/** As on the desk: the channels in order, each GCA before its first member. */
export function stripsOf({ channels, gangs, gangOf }: Mix): Strip[] {
  const waiting = new Set(gangs.keys())
  return [...channels.values()].flatMap((channel) => {
    const own = strip('ch', channel, [channel.id])
    const gang = gangs.get(gangOf.get(channel.id) ?? '')
    return gang && waiting.delete(gang.id) ? [strip('gang', gang, gang.members), own] : [own]
  })
}
