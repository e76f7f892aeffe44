import { expect, test } from 'vitest'
import { addFileChannels, channelLimitError, placeByStamps } from '../../../src/mix/edits/file-channels.ts'
import { EMPTY_MIX } from '../../../src/mix/mix.ts'
import { matchSources } from '../../../src/mix/paths.ts'

const file = (path, channels = 1, notes = {}) => ({ path, src: path, channels, notes })
const channelsOf = (...files) => [...addFileChannels(EMPTY_MIX, files).channels.values()]

test('two mono files pair only if they are the two sides of one name in one folder', () => {
  const paths = [
    'Piano.R.wav',
    'a/Gtr.L.wav',
    'b/Gtr.R.wav',
    'Piano.L.wav',
    'Pad_l.aif',
    'Pad_r.aif',
    'Vox.L',
    'Vox.R',
  ]
  const channels = channelsOf(...paths.map((path) => file(path)), file('Wide.L.wav', 2), file('Wide.R.wav'))
  expect(channels.map(({ name, clips: [{ src, right }] }) => [name, src, right])).toEqual([
    ['Piano', 'Piano.L.wav', 'Piano.R.wav'],
    ['Gtr.L', 'a/Gtr.L.wav', undefined],
    ['Gtr.R', 'b/Gtr.R.wav', undefined],
    ['Pad', 'Pad_l.aif', 'Pad_r.aif'],
    ['Vox', 'Vox.L', 'Vox.R'],
    ['Wide.L', 'Wide.L.wav', undefined],
    ['Wide.R', 'Wide.R.wav', undefined],
  ])
})

test('track names name the channels, unless they only say left and right', () => {
  const channels = channelsOf(
    file('T01.wav', 3, { trackNames: ['Boom', '', 'Лена'] }),
    file('T02.wav', 1, { trackNames: ['Lav'] }),
    file('T03.wav', 2, { trackNames: ['MixL', 'MixR'] }),
    file('T04.wav', 2, { trackNames: ['Boom', 'Lav'] }),
  )
  expect(channels.map(({ name }) => name)).toEqual(['Boom', '2 T01', 'Лена', 'Lav', 'T03', 'Boom / Lav'])
})

test('time stamps place clips from the earliest, across midnight too, and leave the others alone', () => {
  const stamps = { 'late.wav': 86_390, 'next-day.wav': 5.25, 'first.wav': 86_380 }
  const mix = addFileChannels(
    EMPTY_MIX,
    [...Object.keys(stamps), 'none.wav'].map((path) => file(path)),
  )
  const placed = placeByStamps(mix, ({ src }) => stamps[src])
  expect([...placed.channels.values()].map(({ clips }) => clips[0].at)).toEqual([10, 25.25, 0, 0])
  expect(placeByStamps(placed, ({ src }) => stamps[src])).toBe(placed)
})

test('there is room for 512 channels, with a pair or a stereo file as one', () => {
  const files = [...Array.from({ length: 7 }, (_, index) => file(`${index}.wav`, 64)), file('x.wav', 62)]
  const full = [...files, file('p.L.wav'), file('p.R.wav'), file('s.wav', 2)]
  expect(channelLimitError(EMPTY_MIX, full)).toBeUndefined()
  expect(channelLimitError(EMPTY_MIX, [...full, file('more.wav')])).toMatch(/at most 512 .* 513/)
})

test.each([
  ['backslashes', ['takes\\a.wav'], ['song/old/a.wav', 'song/takes/a.wav'], ['song/takes/a.wav']],
  ['decomposed accents and capitals', ['Flûte.WAV'], ['song/flu\u0302te.wav'], ['song/flu\u0302te.wav']],
  [
    'a moved folder',
    ['C:\\x\\1\\k.wav', 'C:\\x\\2\\k.wav'],
    ['y/2/k.wav', 'y/1/k.wav'],
    ['y/1/k.wav', 'y/2/k.wav'],
  ],
  ['one file for two sources', ['1/k.wav', '2/k.wav'], ['k.wav'], [undefined, undefined]],
  ['two files for one source', ['k.wav'], ['a/k.wav', 'b/k.wav'], [undefined]],
  ['a file that is another source’s', ['1/k.wav', '2/k.wav'], ['song/1/k.wav'], ['song/1/k.wav', undefined]],
])('sources find the right file or none, given %s', (_, sources, paths, expected) => {
  const matches = matchSources(
    sources,
    paths.map((path) => ({ path })),
    'song',
  )
  expect(sources.map((src) => matches.get(src)?.path)).toEqual(expected)
})
