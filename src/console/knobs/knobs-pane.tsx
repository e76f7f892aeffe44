import type { JSX } from 'preact'
import { removeOwners } from '../../mix/edits/removal.ts'
import { addKnob, changeKnob, linkedQuantity } from '../../mix/edits/super-knobs.ts'
import { type SuperKnob as Knob, type KnobLink, type Mix, nameOf } from '../../mix/mix.ts'
import { addressesOf, parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import type { OwnerKind } from '../../mix/parameters/parameters.ts'
import { SuperKnob } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { AddCardTile, Cards, NamedCard } from '../live/cards.tsx'
import { useParameter } from '../use-parameter.ts'

const UNLINKABLE_KINDS: readonly OwnerKind[] = ['knob', 'transport', 'input']

/** For a channel or a gang, the fader's `level` is offered, and not the stored `gain` or `offset` that it sets. */
function isLinkable(address: Address): boolean {
  const { kind, descriptor } = parseAddress(address)!
  return descriptor.type === 'number' && !descriptor.behindFader && !UNLINKABLE_KINDS.includes(kind)
}

function AddressMenu({
  label,
  addresses,
  onPick,
}: {
  label: string
  addresses: readonly Address[]
  onPick(address: Address): void
}): JSX.Element {
  const mix = useDesk().client.mix.peek()
  function pick(select: HTMLSelectElement): void {
    const picked = addresses.find((address) => address === select.value)
    if (picked) onPick(picked)
    select.value = ''
  }
  return (
    <select aria-label={label} disabled={!addresses.length} onChange={(event) => pick(event.currentTarget)}>
      <option value="">{label}…</option>
      {addresses.map((address) => (
        <option key={address} value={address}>
          {labelOf(mix, address)}
        </option>
      ))}
    </select>
  )
}

function KnobCard({ knob, linkable }: { knob: Knob; linkable: readonly Address[] }): JSX.Element {
  const state = useDesk()
  const mix = state.client.mix.peek()
  const { id, links } = knob
  const name = nameOf(knob)
  const { value, onChange, onGrab, onRelease } = useParameter(addressOf('knob', id, 'value'), name)
  const linked = links.flatMap(({ address }) => parseAddress(address)?.address ?? [])
  const relink = (next: readonly KnobLink[]): void =>
    state.edit((now) => changeKnob(now, id, { links: next }))
  const remove = (now: Mix): Mix => removeOwners(now, 'knob', [id])
  return (
    <NamedCard
      name={name}
      onRename={(to) => state.edit((now) => changeKnob(now, id, { name: to }))}
      onRemove={() => state.edit(remove)}
    >
      <SuperKnob
        {...{ value, onChange, onGrab, onRelease }}
        label={name}
        showLabel={false}
        valueText="below"
        width={64}
        targets={links.map((link) => ({
          link,
          label: labelOf(mix, link.address),
          quantity: linkedQuantity(mix, link.address),
        }))}
        onLinkChange={(index, link) => relink(links.with(index, { ...links[index]!, ...link }))}
      />
      {!state.showMode.value && (
        <div class="row">
          <AddressMenu
            label="Link"
            addresses={linkable.filter((each) => !linked.includes(each))}
            onPick={(address) => relink([...links, { address, type: 'linked' }])}
          />
          <AddressMenu
            label="Unlink"
            addresses={linked}
            onPick={(address) => relink(links.filter((link) => link.address !== address))}
          />
        </div>
      )}
      <code>knob/{id}/value</code>
    </NamedCard>
  )
}

export function KnobsPane(): JSX.Element {
  const state = useDesk()
  const knobs = [...state.knobs.value.values()]
  void state.client.outline.value
  const linkable = addressesOf(state.client.mix.peek()).filter(isLinkable)
  return (
    <Cards wide>
      {knobs.map((knob) => (
        <KnobCard key={knob.id} knob={knob} linkable={linkable} />
      ))}
      <AddCardTile
        action="New super knob"
        isOnlyTile={!knobs.length}
        onAdd={() => state.edit((mix) => addKnob(mix, `Super ${mix.knobs.size + 1}`))}
      >
        A super knob turns many parameters at once, such as the two sides of a crossfade.
      </AddCardTile>
    </Cards>
  )
}
