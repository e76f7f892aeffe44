import { addBus, type NewBus, removeBus } from '../mix/edits/bus-edits.ts'
import { moveChannels, removeChannels } from '../mix/edits/channel-edits.ts'
import { createGang, leaveGangs } from '../mix/edits/gang-edits.ts'
import { type Mix, nameOf } from '../mix/mix.ts'
import { newName } from '../mix/naming.ts'
import type { OwnerPath } from '../mix/parameters/builders.ts'
import { addressOf, ownerPath } from '../mix/parameters/builders.ts'
import type { DeskState } from './desk-state.ts'
import type { StripOrMaster } from './selection.ts'

function newGangName({ gangs }: Mix): string {
  const taken = new Set([...gangs.values()].map(nameOf))
  let count = gangs.size + 1
  while (taken.has(`Gang ${count}`)) count++
  return `Gang ${count}`
}

export function gangSelected(state: DeskState): void {
  const ids = state.selection.ids.peek()
  if (ids.length < 2) return
  state.edit((mix) => createGang(mix, ids, newGangName(mix)))
  state.selection.set([])
}

export function ungangSelected(state: DeskState): void {
  const ids = state.selection.ids.peek()
  state.edit((mix) => (ids.some((id) => mix.gangOf.has(id)) ? leaveGangs(mix, ids) : mix))
}

export function removeSelected(state: DeskState): void {
  const bus = state.selection.bus.peek()
  state.edit((mix) => (bus ? removeBus(mix, bus) : removeChannels(mix, state.selection.ids.peek())))
  state.selection.set([])
}

/** Selects a channel, a bus or the master, and shows its processing. */
export function inspect(state: DeskState, owner: StripOrMaster): void {
  state.selection.pick(owner)
  state.showChannel()
}

/** Adds a bus with a unique name. Returns its path, or undefined if the edit was refused. */
export function addNamedBus(state: DeskState, bus: NewBus): OwnerPath<'bus'> | undefined {
  const before = state.buses.peek()
  const taken = new Set([...before.values()].map(nameOf))
  state.edit((mix) => addBus(mix, { ...bus, name: newName(bus.name, taken) }))
  const added = [...state.buses.peek().keys()].find((id) => !before.has(id))
  return added === undefined ? undefined : ownerPath('bus', added)
}

/** The selection's path, if it is one channel, one bus, or exactly the members of one gang. */
export function selectedOwner(state: DeskState): OwnerPath | undefined {
  if (state.selection.bus.value) return ownerPath('bus', state.selection.bus.value)
  const ids = state.selection.ids.value
  if (ids.length === 1) return ownerPath('ch', ids[0]!)
  const whole = [...state.gangs.value.values()].find(
    ({ members }) => members.length === ids.length && members.every((id) => ids.includes(id)),
  )
  return whole && ownerPath('gang', whole.id)
}

/** Moves the selection past its neighbour, or past the whole gang that its neighbour is in. */
export function nudgeSelected(state: DeskState, direction: -1 | 1): void {
  const ids = state.selection.ids.peek()
  state.edit((mix) => {
    const order = [...mix.channels.keys()]
    const edge = direction < 0 ? ids[0] : ids.at(-1)
    let position = order.indexOf(edge!) + direction
    if (!edge || !order[position]) return mix
    const gang = mix.gangOf.get(order[position]!)
    const inOtherGang = gang !== undefined && gang !== mix.gangOf.get(edge)
    while (inOtherGang && mix.gangOf.get(order[position + direction] ?? '') === gang) position += direction
    return moveChannels(mix, ids, order[direction < 0 ? position : position + 1])
  })
}

/** At full pan a channel is in a front speaker, 30° off centre. */
const DEGREES_PER_PAN = -0.3

/**
 * Switches the selection between pan and spatial. A channel whose azimuth is 0 starts at the angle that matches its
 * pan.
 */
export function toggleSpatial(state: DeskState): void {
  const ids = state.selection.ids.peek()
  const on = !ids.every((id) => state.spatial.peek().includes(id))
  const values = ids.flatMap((id) => {
    const azimuth =
      state.read(addressOf('ch', id, 'azimuth')) ||
      DEGREES_PER_PAN * (state.read(addressOf('ch', id, 'pan')) as number)
    return [
      [addressOf('ch', id, 'spatial'), on],
      ...(on && !state.spatial.peek().includes(id) ? [[addressOf('ch', id, 'azimuth'), azimuth]] : []),
    ]
  })
  state.write(Object.fromEntries(values))
}

/** Places the selected channels, or else all, evenly round the listener. */
export function spreadChannelsEvenly(state: DeskState): void {
  const selected = state.selection.ids.peek()
  const ids = selected.length
    ? selected
    : [...state.channels.peek().keys()].filter((id) => state.shows(ownerPath('ch', id)))
  const values = ids.flatMap((id, index) => [
    [addressOf('ch', id, 'spatial'), true],
    [addressOf('ch', id, 'azimuth'), Math.round((-360 * index) / ids.length)],
  ])
  state.write(Object.fromEntries(values))
}
