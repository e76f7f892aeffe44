import type { JSX } from 'preact'
import { useId, useRef, useState } from 'preact/hooks'
import { addressesOf, isValidIn, parseAddress } from '../../mix/parameters/address.ts'
import type { Address, OwnerPath } from '../../mix/parameters/builders.ts'
import { isOfKind, ownerPath } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import { Icon } from '../parts/icon.tsx'
import { laneName, ownerName } from './row-labels.ts'
import { useTimeline } from './timeline-pointers.ts'

/** What is most often automated comes first. */
const FIRST = ['gain', 'offset', 'pan', 'mute', 'azimuth', 'elevation', 'distance']

/** Each owner's addresses that can be automated. */
function lanesByOwner(addresses: readonly Address[]): Map<OwnerPath, Address[]> {
  const rank = (name: string): number => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length)
  const parameters = addresses
    .map((address) => parseAddress(address)!)
    .filter(({ descriptor }) => descriptor.automatable)
  const owners = new Map(parameters.map(({ owner }): [OwnerPath, Address[]] => [owner, []]))
  for (const { owner, address } of parameters.sort((a, b) => rank(a.name) - rank(b.name)))
    owners.get(owner)!.push(address)
  return owners
}

function LaneList({ onChoose }: { onChoose(address: Address): void }): JSX.Element {
  const { timeline } = useTimeline()
  const mix = timeline.desk.session.mix.peek()
  const [owners] = useState(() => lanesByOwner(addressesOf(mix)))
  const last = timeline.lastTouched.value
  const touched = last && isValidIn(mix, last, undefined) ? last : undefined
  const [owner, setOwner] = useState(() => {
    const [channel] = timeline.desk.selection.ids.value
    const likely = [
      timeline.row?.owner,
      channel === undefined ? undefined : ownerPath('ch', channel),
      parseAddress(touched ?? '')?.owner,
    ]
    return likely.find((each) => each && owners.has(each)) ?? [...owners.keys()][0]!
  })
  return (
    <>
      {touched && (
        <button type="button" class="last-touched" onClick={() => onChoose(touched)}>
          {labelOf(mix, touched)} <small>last touched</small>
        </button>
      )}
      <select
        aria-label="Strip"
        value={owner}
        onChange={({ currentTarget }) => setOwner([...owners.keys()][currentTarget.selectedIndex]!)}
      >
        {[...owners.keys()].map((each) => (
          <option key={each} value={each}>
            {ownerName(mix, each)}
            {isOfKind('gang', each) ? ' · GCA' : ''}
          </option>
        ))}
      </select>
      {owners.get(owner)!.map((address) => (
        <button key={address} type="button" onClick={() => onChoose(address)}>
          {laneName(mix, address)}
          {mix.automation.has(address) && <small>automated</small>}
        </button>
      ))}
    </>
  )
}

/**
 * The menu that adds an automation lane. Its list is built only while it is open, as a large mix has thousands of
 * addresses.
 */
export function LaneMenu(): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const id = useId()
  const button = useRef<HTMLButtonElement>(null)
  const list = useRef<HTMLFieldSetElement>(null)
  const [open, setOpen] = useState(false)

  function toggle({ newState }: ToggleEvent): void {
    const { left, bottom } = button.current!.getBoundingClientRect()
    list.current!.style.inset = `${bottom + 4}px auto auto ${left}px`
    setOpen(newState === 'open')
  }

  function choose(address: Address): void {
    list.current!.hidePopover()
    timeline.showLane(address)
    pointers.focus()
  }

  return (
    <>
      <button
        ref={button}
        type="button"
        class="button square quiet"
        aria-label="Add an automation lane"
        title="Add an automation lane"
        popovertarget={id}
      >
        <Icon name="curve" />
      </button>
      <fieldset
        ref={list}
        id={id}
        class="menu lane-menu"
        popover="auto"
        aria-label="Automation lanes"
        onBeforeToggle={toggle}
      >
        {open && <LaneList onChoose={choose} />}
      </fieldset>
    </>
  )
}
