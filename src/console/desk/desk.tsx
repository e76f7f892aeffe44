import type { JSX } from 'preact'
import { useMemo } from 'preact/hooks'
import { type Channel, nameOf } from '../../mix/mix.ts'
import { addressOf, ownerPath } from '../../mix/parameters/builders.ts'
import { useDesk } from '../desk-state.ts'
import { useValues } from '../use-parameter.ts'
import { BusStrip } from './bus-strip.tsx'
import { ChannelStrip } from './channel-strip.tsx'
import { GangStrip } from './gang-strip.tsx'
import { MasterStrip } from './master-strip.tsx'

export interface DeskProps {
  /** An alert to show on a channel's strip, such as that its file is missing. */
  alertFor?(channel: Channel): JSX.Element | undefined
}

/** The channels in order, each GCA before its first member, then the buses, and the master always in view. */
export function Desk({ alertFor }: DeskProps): JSX.Element {
  const state = useDesk()
  const channels = state.channels.value
  const gangs = state.gangs.value
  const { isStereo } = state.client.outline.value
  const { gangOf } = state.client.mix.peek()
  const buses = [...state.buses.value.values()].filter(({ id }) => state.shows(ownerPath('bus', id)))
  const effects = useValues<string>(buses.map(({ id }) => addressOf('bus', id, 'effect')))
  const [first, second] = buses.filter((_, index) => effects[index] !== 'none')
  // Memoised, or every strip would re-render whenever the desk does.
  const returns = useMemo(() => [first, second].filter((bus) => bus !== undefined), [first, second])
  const members = new Map<string, Channel[]>([...gangs.keys()].map((id) => [id, []]))
  for (const [id, channel] of channels) members.get(gangOf.get(id) ?? '')?.push(channel)

  const strips = [...channels.keys()].flatMap((id, index) => {
    const gangId = gangOf.get(id) ?? ''
    if (!state.shows(ownerPath('ch', id))) return []
    const gang = gangs.get(gangId)
    const strip = (
      <ChannelStrip
        key={id}
        channel={channels.get(id)!}
        number={index + 1}
        stereo={isStereo(id)}
        returns={returns}
        alert={alertFor?.(channels.get(id)!)}
        gangName={gang && nameOf(gang)}
      />
    )
    if (!gang || members.get(gangId)![0]!.id !== id) return [strip]
    return [<GangStrip key={ownerPath('gang', gangId)} gang={gang} members={members.get(gangId)!} />, strip]
  })

  return (
    <section class="desk" aria-label="Desk" data-sends={returns.length > 0 || undefined}>
      <div class="strips">
        {strips}
        {buses.map((bus, index) => (
          <BusStrip key={ownerPath('bus', bus.id)} bus={bus} effect={effects[index]!} returns={returns} />
        ))}
      </div>
      {state.shows('master') && <MasterStrip />}
    </section>
  )
}
