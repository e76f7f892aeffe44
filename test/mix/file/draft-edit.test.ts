import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DraftEdit } from '../../../src/mix/file/draft-edit.ts'
import { alteredDraft, draftOf } from '../../../src/mix/file/mix-draft.ts'
import { readMix, writeMix } from '../../../src/mix/file/mix-file.ts'
import { EDITS, FIRST_MIX, steps } from '../../support/random-edits.ts'

const first = readMix(FIRST_MIX)

const editOf = (mix, change) => new DraftEdit(mix, alteredDraft(mix, change))

const edited = (change) => writeMix(editOf(first, change).applyTo(first))

test('an edit gives the mix that loading the altered file gives, whenever that file can be loaded', () => {
  let compared = 0
  fc.assert(
    fc.property(steps(), (list) => {
      let mix = first
      for (const [kind, dice] of list) {
        const draft = draftOf(mix)
        EDITS[kind](draft, dice, mix)
        let loaded: unknown
        try {
          loaded = writeMix(readMix(structuredClone({ ...draft })))
        } catch {
          continue
        }
        mix = new DraftEdit(mix, draft).applyTo(mix)
        expect(writeMix(mix)).toEqual(loaded)
        compared++
      }
    }),
    { seed: 2, numRuns: 60 },
  )
  expect(compared).toBeGreaterThan(400)
})

test('the draft is plain data that reads as the mix file does, and shares nothing with the mix', () => {
  const draft = draftOf(first)
  expect(structuredClone(draft)).toMatchObject(writeMix(first))
  const mix = editOf(first, ({ channels }) => Object.assign(channels[0], { name: 'Kick' })).applyTo(first)
  draft.channels[0].clips[0].at = 3
  expect(mix.channels.get('b')).toBe(first.channels.get('b'))
  expect(writeMix(first)).toEqual(writeMix(readMix(FIRST_MIX)))
})

test('a channel or a bus that is removed takes its values, lanes, routes and place in a gang with it', () => {
  const { channels, gangs, buses, values, automation } = edited((mix) => {
    mix.channels.splice(1, 1)
    mix.buses = []
  })
  expect(channels.map(({ id }) => id)).toEqual(['a', 'c'])
  expect([gangs, buses, values, automation]).toEqual([
    [{ id: 'g0', members: ['a'] }],
    undefined,
    { 'gang/g0/offset': -3 },
    undefined,
  ])
})

test('an id can change only if all that refers to it changes too', () => {
  const newId = ({ channels }) => Object.assign(channels[2], { id: 'keys' })
  expect(() => edited(newId)).toThrow(/"ch\/c\/output".*The id "c" was changed/)
  const { channels, values } = edited((mix) => {
    newId(mix)
    mix.values['ch/keys/output'] = mix.values['ch/c/output']
    delete mix.values['ch/c/output']
  })
  expect([channels[2].id, values['ch/keys/output']]).toEqual(['keys', 'bus/x0'])
})

test('an edit that is applied later keeps what has changed meanwhile', () => {
  const edit = editOf(first, ({ channels }) => channels.unshift({ id: 'new', clips: [] }))
  const meanwhile = editOf(first, (mix) => {
    mix.values['ch/a/pan'] = 10
    mix.channels.push({ id: 'other', clips: [] })
  }).applyTo(first)
  const { channels, values } = writeMix(edit.applyTo(meanwhile))
  expect(channels.map(({ id }) => id)).toEqual(['new', 'a', 'b', 'c', 'other'])
  expect(values['ch/a/pan']).toBe(10)
})

test.each([
  [
    ({ channels }) => Object.assign(channels[2].clips[0], { at: -1 }),
    'channels[2].clips[0].at must not be negative',
  ],
  [({ channels }) => channels.push({ id: 'a' }), 'two channels have the id "a"'],
  [({ channels }) => channels.push({ id: 'Lead Vox' }), 'channels[3].id may hold only'],
  [({ channels }) => channels.push(null), 'channels[3] must be an object'],
  [(mix) => delete mix.channels, 'channels'],
  [({ gangs }) => gangs.push({ id: 'two', members: ['a'] }), 'channel "a" is ganged twice'],
  [({ gangs }) => gangs[0].members.push('d'), '"d", which is not a channel'],
  [({ values }) => Object.assign(values, { 'ch/d/pan': 1 }), 'ch/d/pan'],
  [({ values }) => Object.assign(values, { 'ch/a/pan': 'left' }), 'ch/a/pan'],
  [({ automation }) => Object.assign(automation, { 'ch/a/output': [[0, 'lfe']] }), 'cannot be automated'],
  [
    ({ channels }) => channels.push(...Array.from({ length: 510 }, (_, n) => ({ id: `n${n}` }))),
    'at most 512',
  ],
])('an invalid result is refused with its cause (%#)', (change, cause) => {
  expect(() => edited(change)).toThrow(cause)
})
