import fc from 'fast-check'
import { addressesOf, optionsOf, parseAddress } from '../../src/mix/parameters/address.ts'
import { mixOf, noise, RATE } from './signals.ts'

// Seeded edits of a mix file, as a program would make them through `mixer.edit`, and writes of any stored value.

const FRAMES = RATE / 4

export const AUDIO = {
  a: [noise(FRAMES, 1, 0.1)],
  b: [noise(FRAMES, 2, 0.1), noise(FRAMES, 3, 0.1)],
  c: [noise(FRAMES / 2, 4, 0.1)],
}

export const FIRST_MIX = mixOf(Object.keys(AUDIO), {
  sampleRate: RATE,
  gangs: [{ id: 'g0', members: ['a', 'b'] }],
  buses: [{ id: 'x0' }],
  values: { 'ch/c/output': 'bus/x0', 'ch/a/send/x0/gain': -6, 'gang/g0/offset': -3 },
  automation: {
    'ch/b/pan': [
      [0, -50],
      [0.2, 50],
    ],
  },
})

const pick = (list, number) => list[number % list.length]
const fileOf = (number) => `${pick(Object.keys(AUDIO), number)}.wav`
const removeAt = (list, number) => list.splice(number % Math.max(1, list.length), 1)

function freeId(prefix, list) {
  let number = 0
  while (list.some(({ id }) => id === `${prefix}${number}`)) number++
  return `${prefix}${number}`
}

/** Three in four are among the few that route, pan or switch something, since those are what interact. */
function someAddress(mix, flag, { one, other }) {
  const all = addressesOf(mix).filter((address) => {
    const { descriptor } = parseAddress(address)
    return descriptor[flag] && address !== 'monitor/mode'
  })
  const main = all.filter((address) =>
    /\/(gain|offset|pan|pre|mute|solo|output|spatial|azimuth|on|key|effect|layout)$/.test(address),
  )
  return pick(other % 4 ? main : all, one)
}

function someValue(mix, address, share) {
  const { descriptor } = parseAddress(address)
  if (descriptor.type === 'switch') return share < 0.7
  if (descriptor.type === 'choice') return pick(optionsOf(mix, descriptor), Math.floor(share * 1000))
  if (/(gain|offset|trim)$/.test(address)) return 12 * share - 12
  // Tails are kept to a few seconds.
  return descriptor.quantity.scale.fromPosition(/decay|feedback|release/.test(address) ? share / 3 : share)
}

export function someWrite(mix, dice) {
  const address = someAddress(mix, 'stored', dice)
  return { [address]: someValue(mix, address, dice.share) }
}

/** Each alters `draft`, which is a copy of `mix`. The result may be invalid, as when buses form a loop. */
export const EDITS = {
  addChannel(draft, { one, other }) {
    const channel = { id: freeId('n', draft.channels), clips: [{ src: fileOf(one) }] }
    draft.channels.splice(other % (draft.channels.length + 1), 0, channel)
  },
  removeChannel: (draft, { one }) => removeAt(draft.channels, one),
  moveChannel(draft, { one, other }) {
    draft.channels.splice(other % Math.max(1, draft.channels.length), 0, ...removeAt(draft.channels, one))
  },
  setFormat(draft, { one, other }) {
    Object.assign(pick(draft.channels, one) ?? {}, { format: pick(['mono', 'stereo'], other) })
  },
  addClip(draft, { one, other, share }) {
    pick(draft.channels, one)?.clips.push({ src: fileOf(other), at: share / 5, fadeIn: 0.01 })
  },
  changeClip(draft, { one, other, share }) {
    const clip = pick(pick(draft.channels, one)?.clips ?? [], other)
    if (clip) clip[pick(['at', 'from', 'length', 'fadeOut', 'gain'], other >> 2)] = share / 10
  },
  removeClip: (draft, { one, other }) => removeAt(pick(draft.channels, one)?.clips ?? [], other),
  gang(draft, { one, other }) {
    const id = pick(draft.channels, one)?.id
    if (!id) return
    for (const gang of draft.gangs) gang.members = gang.members.filter((member) => member !== id)
    const gang = draft.gangs[other % 3]
    if (gang) gang.members.push(id)
    else draft.gangs.push({ id: freeId('g', draft.gangs), members: [id] })
  },
  removeGang: (draft, { one }) => removeAt(draft.gangs, one),
  addBus(draft, { one, other }) {
    const id = freeId('x', draft.buses)
    draft.buses.push({ id })
    const source = pick(draft.channels, one)?.id
    if (source && other % 2) draft.values[`ch/${source}/output`] = `bus/${id}`
    else if (source) draft.values[`ch/${source}/send/${id}/gain`] = -3
  },
  removeBus: (draft, { one }) => removeAt(draft.buses, one),
  setValue: (draft, dice, mix) => Object.assign(draft.values, someWrite(mix, dice)),
  clearValue: (draft, { one }) => delete draft.values[pick(Object.keys(draft.values), one)],
  drawLane(draft, dice, mix) {
    const address = someAddress(mix, 'automatable', dice)
    draft.automation[address] = [
      [0.02, someValue(mix, address, dice.share)],
      [0.1, someValue(mix, address, 1 - dice.share)],
    ]
  },
  removeLane: (draft, { one }) => delete draft.automation[pick(Object.keys(draft.automation), one)],
}

const dice = fc.record({
  one: fc.noBias(fc.nat(9999)),
  other: fc.noBias(fc.nat(9999)),
  share: fc.noBias(fc.nat(1000)).map((number) => number / 1000),
})

/** Lists of `[kind, dice]`. A kind is a key of EDITS, or one of `others`, which come up about as often in all. */
export function steps(others = [], most = 30) {
  const kinds = [Object.keys(EDITS), others].filter(({ length }) => length)
  const kind = fc.oneof(...kinds.map((names) => fc.noBias(fc.constantFrom(...names))))
  return fc.array(fc.tuple(kind, dice), { maxLength: most, size: 'max' })
}
