import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { renameGang } from '../../mix/edits/gang-edits.ts'
import { type Channel, type Gang, nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { addressIn, addressOf, ownerPath } from '../../mix/parameters/builders.ts'
import { Gca, type GcaView } from '../../widgets/index.ts'
import { SegmentedControl } from '../parts/segmented-control.tsx'
import { useGesture, useParameter, useValues } from '../use-parameter.ts'
import { NamePlate } from './name-plate.tsx'
import { FADER_TICKS, MuteSolo, StripReadout } from './strip-parts.tsx'

const VIEWS: readonly [view: GcaView, label: string][] = [
  ['macro', 'Macro'],
  ['micro', 'Micro'],
]

export interface GangStripProps {
  gang: Gang
  /** In desk order. */
  members: readonly Channel[]
}

export function GangStrip({ gang, members }: GangStripProps): JSX.Element {
  const gesture = useGesture()
  const ownerProps = { owner: ownerPath('gang', gang.id), name: nameOf(gang) }
  const level = useParameter(addressIn(ownerProps.owner, 'level'), `${ownerProps.name} GCA`, gesture)
  const addresses = members.map(({ id }) => addressOf('ch', id, 'level'))
  const levels = useValues<number>(addresses)
  const [view, setView] = useState<GcaView>('macro')
  return (
    <fieldset
      class="strip gang"
      aria-label={`${ownerProps.name} GCA`}
      style={{ '--color': colorOf(members[0]!), '--members': members.length }}
      data-channel={members[0]!.id}
    >
      <div class="strip-head">
        <strong>GCA</strong>
        <span class="truncated">{members.length === 1 ? '1 channel' : `${members.length} channels`}</span>
      </div>
      <SegmentedControl label={`${ownerProps.name} view`} choices={VIEWS} value={view} onChange={setView} />
      <div class="readouts">
        <StripReadout {...level} stored={addressIn(ownerProps.owner, 'offset')} />
      </div>
      <div class="strip-fader">
        <Gca
          {...level}
          ticks={FADER_TICKS}
          members={members.map((member, index) => ({
            label: `${nameOf(member)} in ${ownerProps.name}`,
            value: levels[index]!,
          }))}
          onMemberChange={(index, value) => gesture.write({ [addresses[index]!]: value })}
          view={view}
          onViewChange={setView}
        />
      </div>
      <MuteSolo {...ownerProps} />
      <NamePlate {...ownerProps} ids={gang.members} rename={(mix, name) => renameGang(mix, gang.id, name)} />
    </fieldset>
  )
}
