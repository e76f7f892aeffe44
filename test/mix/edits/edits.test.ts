import { expect, test } from 'vitest'
import { addFile, moveChannels, removeChannels } from '../../../src/mix/edits/channel-edits.ts'
import { createGang, joinGang, leaveGangs } from '../../../src/mix/edits/gang-edits.ts'
import { readMix, writeMix } from '../../../src/mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../../src/mix/mix.ts'
import { renderOffline } from '../../support/engine-host.ts'
import { largestError, mixOf, noise } from '../../support/signals.ts'

const ids = ['a', 'b', 'c', 'd']
const start = readMix(
  mixOf(ids, {
    gangs: [{ id: 'g', members: ['a', 'b'] }],
    values: { 'ch/a/gain': -2, 'gang/g/offset': -5, 'ch/c/gain': -9 },
    automation: {
      'gang/g/offset': [
        [0.002, -5],
        [0.006, -5],
        [0.006, -9],
        [0.012, -2],
      ],
      'ch/b/gain': [
        [0, -1],
        [0.01, -4],
      ],
      'ch/d/gain': [
        [0, -8],
        [0.01, -3],
      ],
    },
  }),
)

test.each([
  ['ungang', (mix) => leaveGangs(mix, ['a', 'b'])],
  ['gang across gangs', (mix) => createGang(mix, ['b', 'd'], 'New')],
  ['join a gang', (mix) => joinGang(joinGang(mix, 'c', 'g'), 'd', 'g')],
  ['reorder', (mix) => moveChannels(mix, ['d'], 'a')],
])('to %s does not change the sound', async (_name, edit) => {
  const audio = Object.fromEntries(ids.map((id, index) => [id, [noise(600, index + 1, 0.2)]]))
  const edited = edit(start)
  const [[before], [after]] = await Promise.all(
    [start, edited].map((mix) => renderOffline(writeMix(mix), audio)),
  )
  expect(writeMix(edited)).not.toEqual(writeMix(start))
  expect(largestError(after, (frame) => before[frame])).toBeLessThan(1e-6)
})

test('channels leave a gang that is off muted, with their balance', () => {
  const off = readMix(
    mixOf(['a'], {
      gangs: [{ id: 'g', members: ['a'] }],
      values: { 'ch/a/gain': -7, 'gang/g/offset': -144 },
    }),
  )
  expect(writeMix(leaveGangs(off, ['a'])).values).toEqual({ 'ch/a/gain': -7, 'ch/a/mute': true })
})

test('no move splits a gang', () => {
  const order = (moved, before) => [...moveChannels(start, moved, before).channels.keys()].join('')
  expect([order(['d'], 'b'), order(['a'], undefined), order(['a', 'b'], 'd')]).toEqual([
    'abdc',
    'bacd',
    'cabd',
  ])
})

test('ganging brings the members together on the desk', () => {
  expect([...createGang(start, ['d', 'a'], 'New').channels.keys()]).toEqual(['a', 'd', 'b', 'c'])
})

test('removing channels takes their values, their automation and an emptied gang with them', () => {
  const { gangs, values, automation } = writeMix(removeChannels(start, ['a', 'b']))
  expect([gangs, values, Object.keys(automation)]).toEqual([[], { 'ch/c/gain': -9 }, ['ch/d/gain']])
})

test('files in any script get their own names and valid, distinct ids', () => {
  const files = ['Café Lead.wav', 'café lead.flac', 'ドラム.wav', 'ベース.wav']
  const { channels } = writeMix(
    readMix(writeMix(files.reduce((mix, src) => addFile(mix, src, { channels: 2 }), EMPTY_MIX))),
  )
  expect(channels.map(({ id }) => id)).toEqual(['cafe-lead', 'cafe-lead-2', 'channel', 'channel-2'])
  expect(channels[2].name).toBe('ドラム')
})
