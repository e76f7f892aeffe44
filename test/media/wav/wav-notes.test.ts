import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pcmStream } from '../../../src/media/stream/audio-stream.ts'
import { convert } from '../../../src/media/stream/convert.ts'
import { readWavLayout } from '../../../src/media/wav/wav-reader.ts'
import { chunk, fmt, memorySource, riff, uint } from '../support/wav-bytes.ts'

const track = (index, name) =>
  `<TRACK><CHANNEL_INDEX>9</CHANNEL_INDEX><INTERLEAVE_INDEX>${index}</INTERLEAVE_INDEX><NAME>${name}</NAME></TRACK>`
const ixml = (tracks, encoding) =>
  chunk('iXML', Buffer.from(`<BWFXML><TRACK_LIST>${tracks}</TRACK_LIST></BWFXML>`, encoding))
const bext = (frames) => chunk('bext', Buffer.concat([Buffer.alloc(338), uint(frames, 8), Buffer.alloc(256)]))
const wav = (...after) => riff(fmt({ channels: 3, rate: 96000 }), chunk('data', Buffer.alloc(600)), ...after)
const notesOf = async (file) => (await readWavLayout(memorySource(file))).notes

test('track names go to their channels, in any script', async () => {
  const tracks = track(3, '太鼓 &amp; &#x1F941;&#33;') + track(1, '<![CDATA[a<b]]>') + track(7, 'Absent')
  expect(await notesOf(wav(ixml(tracks)))).toEqual({ trackNames: ['a<b', '', '太鼓 & 🥁!'] })
  expect(await notesOf(wav(ixml(track(2, 'Flöte'), 'latin1')))).toEqual({ trackNames: ['', 'Flöte', ''] })
})

test('a time stamp past 2³² frames is read, and survives resampling', async () => {
  const bytes = memorySource(wav(bext(23 * 3600 * 96000)))
  const layout = await convert(pcmStream(bytes, await readWavLayout(bytes)), {
    sampleRate: 48000,
    append() {},
  })
  expect(layout.notes).toEqual({ stampSeconds: 23 * 3600 })
})

test('damaged notes never cost the audio', async () => {
  const notes = Buffer.concat([ixml(track(1, 'Boom &#65;') + track(2, 'Lav')), bext(1)])
  const edits = fc.array(fc.tuple(fc.nat(notes.length - 1), fc.nat(255)), { maxLength: 20 })
  const property = fc.asyncProperty(edits, fc.nat(notes.length), async (changes, kept) => {
    const harmed = Buffer.from(notes)
    for (const [at, byte] of changes) harmed[at] = byte
    const layout = await readWavLayout(memorySource(wav(harmed.subarray(0, kept))))
    expect([layout.frames, layout.notes.trackNames?.length ?? 3]).toEqual([100, 3])
  })
  await fc.assert(property, { seed: 1, numRuns: 500 })
})
