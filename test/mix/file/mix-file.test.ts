import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readMapping } from '../../../src/control/midi/mappings.ts'
import { keyWarnings } from '../../../src/mix/file/misspelt-keys.ts'
import {
  looksLikeJson,
  parseMixBytes,
  parseMixText,
  readGivenMix,
  readMix,
  writeMix,
} from '../../../src/mix/file/mix-file.ts'
import { MIX } from '../../fuzz/documents.ts'
import { mixOf } from '../../support/signals.ts'

test('a mix is saved as it was read, with the keys that this version does not know', async () => {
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
  expect(writeMix(await parseMixText(JSON.stringify(file)))).toEqual(file)
})

test('a level in a file sets the gain, and is not saved', () => {
  expect(writeMix(readMix(mixOf(['a'], { values: { 'ch/a/level': -7 } }))).values).toEqual({
    'ch/a/gain': -7,
  })
})

test.each([
  [{ version: 2 }, /version 2, but this Gangway reads up to version 1/],
  [{ version: '2' }, /version 2, but/],
  [{ markers: [{ at: '-1' }] }, /at must not be negative/],
  [{ values: { 'ch/a/mute': '1' } }, /takes true or false/],
  [{ format: 'other' }, /not a mix file/],
  [{ channels: undefined }, /channels (is missing|must be a list)/],
  [{ channels: [{}] }, /channels\[0\]\.id is missing/],
  [{ channels: [{ id: 'A b' }] }, /channels\[0\]\.id may hold only/],
  [{ channels: [{ id: 'a' }, { id: 'a' }] }, /two channels have the id "a"/],
  [{ channels: [{ id: 'a', color: 'url(x)' }] }, /channels\[0\]\.color must be a colour/],
  [{ channels: [{ id: 'a', clips: [{ src: 'a.wav', at: -1 }] }] }, /clips\[0\]\.at must not be negative/],
  [{ sampleRate: 22050 }, /sampleRate must be one of 44100/],
  [{ gangs: [{ id: 'g', members: ['z'] }] }, /"z", which is not a channel/],
  [{ gangs: ['g', 'h'].map((id) => ({ id, members: ['a'] })) }, /"a" is ganged twice/],
  [{ values: [] }, /values must be an object/],
  [{ values: { 'ch/a/gian': 0 } }, 'Unknown address "ch/a/gian". Did you mean "ch/a/gain"?'],
  [{ values: { 'ch/A/pan': 0 } }, 'no channel "A". Did you mean "ch/a/pan"?'],
  [{ values: { 'track/a/volume': 0 } }, 'Did you mean "ch/a/gain"?'],
  [{ values: { 'a/eq/1/frq': 0 } }, 'Did you mean "ch/a/eq/1/freq"?'],
  [{ values: { '/mastr/gain': 0 } }, 'Did you mean "master/gain"?'],
  [
    { channels: [{ id: 'a', clips: [{ scr: 'a.wav' }] }] },
    'src is missing. It has "scr". Did you mean "src"?',
  ],
  [{ notes: JSON.parse(`${'['.repeat(3000)}${']'.repeat(3000)}`) }, 'nests more than 64 deep'],
  [{ values: { 'transport/loop': true } }, /transport is not saved/],
  [{ automation: { 'ch/a/level': [[0, 0]] } }, /"ch\/a\/level" cannot be automated/],
  [{ automation: { 'ch/a/pan': [[0, 'left']] } }, /"ch\/a\/pan" takes a number/],
  [{ automation: { 'ch/a/pan': [[0]] } }, 'pan[0][1] must be [seconds, value] (found nothing)'],
  [{ channels: [{ id: 'a', clips: [{ src: 'a.wav', gain: Infinity }] }] }, 'gain must be a finite number'],
  [{ scenes: [{ id: 's', values: { 'ch/a/pan': Infinity } }] }, 'ch/a/pan must be a finite number'],
  [{ values: { ['x'.repeat(9999)]: 0 } }, /^Unknown address "x{199}…"/],
])('fault %# is refused with its cause', (change, message) => {
  expect(() => readMix(mixOf(['a'], change))).toThrow(message)
})

test('every number may be in quotes, and text that only looks like a number stays text', async () => {
  const file = {
    ...MIX,
    name: '2024',
    channels: [...MIX.channels, { id: '10', name: '1.5', clips: [{ src: '1' }] }],
    scenes: [...MIX.scenes, { id: '1', values: { 'master/layout': '7.1', 'ch/10/gain': -1e-7 } }],
    values: { ...MIX.values, 'master/layout': '7.1' },
  }
  const quoted = JSON.stringify(file, (_, value) => (typeof value === 'number' ? String(value) : value))
  const { midi, ...read } = writeMix(await parseMixText(quoted))
  expect(read).toEqual({ ...writeMix(readMix(file)), midi: undefined })
  expect(read).toMatchObject({ version: 1, sampleRate: 48000, layout: '7.1', scenes: file.scenes })
  expect(read.channels).toEqual(file.channels)
  expect(readMapping(midi[0])).toMatchObject({ channel: 1, number: 7 })
})

test.each(['1,5', '1,500', '', ' ', '6 dB', '0x10', '1.5.2', 'Infinity'])(
  '"%s" is no number, wherever it is',
  (text) => {
    const refusalOf = (change) => expect(() => readGivenMix(mixOf(['a'], change)))
    const notText = `"ch/a/gain" takes a number, not the text "${text}".`
    refusalOf({ markers: [{ at: text }] }).toThrow(
      `markers[0].at must be a number (found "${text}"). Write it like 1.5`,
    )
    refusalOf({ automation: { 'ch/a/gain': [[text, 0]] } }).toThrow('gain[0][0] must be a number')
    refusalOf({ automation: { 'ch/a/gain': [[0, text]] } }).toThrow(notText)
    refusalOf({ values: { 'ch/a/gain': text } }).toThrow(notText)
    refusalOf({ scenes: [{ id: 's', values: { 'ch/a/gain': text } }] }).toThrow(`scene "s": ${notText}`)
  },
)

const plain = mixOf([], { name: 'Ночь "1"', channels: [{ id: 'a', clips: [{ src: 'takes\\bass\\é.wav' }] }] })
const text = JSON.stringify(plain, null, 2)
const utf16 = (string) => Buffer.from(string, 'utf16le')

test.each([
  ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', utf16(`\uFEFF${text}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16 with no mark', utf16(text)],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['comments', Buffer.from(`// Ночь\n${text.replace('"name"', '/* a } */ "name"')}`)],
  ['trailing commas', Buffer.from(text.replace(/(["\]}])(\n *[\]}])/g, '$1,$2'))],
  ['backslashes that are not doubled', Buffer.from(text.replaceAll('\\\\', '\\'))],
])('a mix file with %s reads the same', async (_, bytes) => {
  expect(looksLikeJson(bytes)).toBe(true)
  expect(writeMix(await parseMixBytes(bytes))).toMatchObject(plain)
})

test('broken JSON is refused with its line', async () => {
  await expect(parseMixText('{\n"format": "gangway-mix"\n"version": 1}')).rejects.toThrow(
    /Line 2.*comma is missing/,
  )
})

test('a mix file beyond the limit is refused', async () => {
  await expect(parseMixBytes(new Uint8Array(64_000_001))).rejects.toThrow('the limit is 64 MB')
})

test('a key that looks like a slip is kept, with a warning that names the right one', () => {
  const channels = [{ id: 'a', gain: -6, notes: '', src: 'a.wav', clips: [{ src: 'a.wav', fadein: 1 }] }]
  const mix = readMix(mixOf([], { sampelRate: 96000, author: '', channels }))
  expect(writeMix(mix)).toMatchObject({ sampelRate: 96000, channels })
  expect(keyWarnings(mix)).toEqual([
    'In the mix, sampelRate has no effect. Did you mean "sampleRate"?',
    'In the mix, channels[0].gain has no effect. Put it in "values", as "ch/a/gain".',
    'In the mix, channels[0].src has no effect. Put it in a clip: "clips": [{ "src": … }].',
    'In the mix, channels[0].clips[0].fadein has no effect. Did you mean "fadeIn"?',
  ])
})

test('a damaged mix file is read or refused in words, never with a fault of the reader', async () => {
  const whole = Buffer.from(
    JSON.stringify({ ...plain, values: { 'ch/a/pan': 5 }, automation: { 'ch/a/gain': [[0, 1]] } }),
  )
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 })
  await fc.assert(
    fc.asyncProperty(damage, async (edits) => {
      const bytes = Buffer.from(whole)
      for (const [at, byte] of edits) bytes[at] = byte
      try {
        expect((await parseMixBytes(bytes)).channels.size).toBe(1)
      } catch (error) {
        expect(error.message).toMatch(
          /^(In the mix|This (is not a )?mix|Line \d|Unknown address|"ch\/|It is empty)/,
        )
      }
    }),
    { seed: 7, numRuns: 2000 },
  )
})
