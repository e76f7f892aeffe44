import { expect, test } from 'vitest'
import { parseMixText, readGivenMix, readMix } from '../../../src/mix/file/mix-file.ts'
import { checkClipOverlap } from '../../../src/mix/plan/clip-overlap.ts'
import { mixOf, RATE } from '../../support/signals.ts'

const many = (length, make) => Array.from({ length }, (_, index) => make(index))
const withClips = (clips) => ({ channels: [{ id: 'a', clips }] })

test('too many automation points are refused before they are parsed', async () => {
  // It is cut off, so a parser would give another error.
  const text = `{"format":"gangway-mix","automation":{"ch/a/pan":[${'[0,0],'.repeat(2_000_000)}`
  await expect(parseMixText(text)).rejects.toThrow('more than 2,000,000 automation points')
})

test('automation points are counted over all the lanes of a mix that is given as an object', () => {
  const lane = Array(1_000_001).fill([0, 0])
  const mix = mixOf(['a'], { automation: { 'ch/a/pan': lane, 'ch/a/gain': lane } })
  expect(() => readGivenMix(mix)).toThrow('more than 2,000,000 automation points')
})

test.each([
  ['100,000 clips', withClips(many(100_001, () => ({ src: 'a.wav' })))],
  ['10,000 gangs', { gangs: many(10_001, (id) => ({ id: `${id}`, members: [] })) }],
  ['10,000 scenes', { scenes: many(10_001, (id) => ({ id: `${id}`, values: {} })) }],
  ['10,000 super knobs', { knobs: many(10_001, (id) => ({ id: `${id}` })) }],
  ['10,000 super knob links', { knobs: [{ id: 'k', links: many(10_001, () => ({ address: 'ch/a/pan' })) }] }],
  ['10,000 MIDI mappings', { midi: many(10_001, () => ({})) }],
])('a mix with more than %s is refused', (limit, parts) => {
  expect(() => readGivenMix(mixOf(['a'], parts))).toThrow(`more than ${limit}, which is the limit`)
})

test('a mix may reach a limit, and a saved one may pass it', () => {
  const marked = (count) => mixOf(['a'], { markers: many(count, (at) => ({ at })) })
  expect(readGivenMix(marked(10_000)).markers.length).toBe(10_000)
  expect(() => readGivenMix(marked(10_001))).toThrow('more than 10,000 markers')
  expect(readMix(marked(10_001)).markers.length).toBe(10_001)
})

test('4,096 clips may play at once, and one that ends as another starts does not overlap it', () => {
  const check = (lastAt) => () => {
    const clips = [...many(4096, () => ({ src: 'a.wav', at: 2 })), { src: 'a.wav', at: lastAt }]
    checkClipOverlap(readMix(mixOf([], withClips(clips))), RATE, () => ({ channels: 1, frames: RATE }))
  }
  expect(check(1)).not.toThrow()
  expect(check(3)).not.toThrow()
  expect(check(2.5)).toThrow('more than 4,096 clips at once at 2.5 s')
})
