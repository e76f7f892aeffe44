import { expect, test } from 'vitest'
import { parseMixText, readMix, writeMix } from '../../src/mix/mix-file.ts'
import { mixOf } from '../support/signals.ts'

test('a mix is saved as it was read, with the keys that this version does not know', () => {
  const file = {
    format: 'gangway-mix',
    version: 1,
    name: 'Test',
    sampleRate: 96000,
    layout: '5.1.4',
    author: { name: 'x' },
    channels: [
      { id: 'b', name: '<b>', notes: [1], clips: [{ src: 'b.wav', at: 1.5, take: 3 }] },
      { id: '10', clips: [] },
      { id: '2', clips: [] },
    ],
    buses: [{ id: 'verb' }],
    gangs: [{ id: 'g', members: ['2', 'b'], folded: true }],
    values: { 'ch/b/gain': 20, 'gang/g/offset': -3 },
    automation: {
      'ch/b/pan': [
        [0, -100],
        [4, 100],
      ],
    },
  }
  expect(writeMix(parseMixText(JSON.stringify(file)))).toEqual(file)
})

test('a level in a file sets the gain, and is not saved', () => {
  expect(writeMix(readMix(mixOf(['a'], { values: { 'ch/a/level': -7 } }))).values).toEqual({
    'ch/a/gain': -7,
  })
})

test.each([
  [{ version: 2 }, /version 2, but this Gangway reads up to version 1/],
  [{ format: 'other' }, /not a mix file/],
  [{ channels: undefined }, /channels (is missing|must be a list)/],
  [{ channels: [{}] }, /channels\[0\]\.id is missing/],
  [{ channels: [{ id: 'A b' }] }, /channels\[0\]\.id may hold only/],
  [{ channels: [{ id: 'a' }, { id: 'a' }] }, /two channels have the id "a"/],
  [{ channels: [{ id: 'a', color: 'url(x)' }] }, /channels\[0\]\.color must be a colour/],
  [{ channels: [{ id: 'a', clips: [{ src: 'a.wav', at: -1 }] }] }, /clips\[0\]\.at must not be negative/],
  [{ sampleRate: 22050 }, /sampleRate must be one of 44100/],
  [{ gangs: [{ id: 'g', members: ['z'] }] }, /"z", which is no channel/],
  [{ gangs: ['g', 'h'].map((id) => ({ id, members: ['a'] })) }, /"a" is ganged twice/],
  [{ values: [] }, /values must be an object/],
  [{ values: { 'ch/a/gian': 0 } }, /Unknown address "ch\/a\/gian"/],
  [{ values: { 'transport/loop': true } }, /transport is not saved/],
  [{ automation: { 'ch/a/level': [[0, 0]] } }, /"ch\/a\/level" cannot be automated/],
  [{ automation: { 'ch/a/pan': [[0, 'left']] } }, /"ch\/a\/pan" takes a number/],
])('%j is refused with its cause', (change, message) => {
  expect(() => readMix(mixOf(['a'], change))).toThrow(message)
})
