// Reads and renders ADM as the EBU's renderer does. It shares only the panner with the product.
import assert from 'node:assert/strict'
import { LAYOUTS } from '../../../src/mix/spatial/layouts.ts'
import { PointSource, PointSourcePanner } from '../../../worklets/dsp/point-source-panner.ts'
import { readWav } from '../../support/signals.ts'

const FRONT = 'M+030 M-030 M+000 LFE1'

/** BS.2094's packs with their channel formats, and BS.2051's speakers in the same order. */
const COMMON_PACKS = {
  AP_00010002: ['01 02', 'M+030 M-030'],
  AP_00010003: ['01 02 03 04 05 06', `${FRONT} M+110 M-110`],
  AP_0001000f: ['01 02 03 04 0a 0b 1c 1d', `${FRONT} M+090 M-090 M+135 M-135`],
  AP_00010004: ['01 02 03 04 05 06 0d 0f', `${FRONT} M+110 M-110 U+030 U-030`],
  AP_00010005: ['01 02 03 04 05 06 0d 0f 10 12', `${FRONT} M+110 M-110 U+030 U-030 U+110 U-110`],
  AP_00010017: [
    '01 02 03 04 0a 0b 1c 1d 22 23 1e 1f',
    `${FRONT} M+090 M-090 M+135 M-135 U+045 U-045 U+135 U-135`,
  ],
  AP_00010009: [
    '18 19 03 20 1c 1d 01 02 09 21 0a 0b 22 23 0e 0c 1e 1f 13 14 11 15 16 17',
    'M+060 M-060 M+000 LFE1 M+135 M-135 M+030 M-030 M+180 LFE2 M+090 M-090 ' +
      'U+045 U-045 U+000 T+000 U+135 U-135 U+090 U-090 U+180 B+000 B+045 B-045',
  ],
}

function parseXml(xml) {
  const open = [{ children: [] }]
  const token = /<\?.*?\?>|<(\/?)(\w+)((?: \w+="[^"<]*")*)>|([^<]+)|</g
  for (const [whole, closes, tag, attributes, text] of xml.matchAll(token)) {
    assert.notEqual(whole, '<')
    if (text) open.at(-1).text = text
    else if (closes) assert.equal(open.pop().tag, tag)
    else if (tag) {
      const element = { tag, children: [] }
      for (const [, name, value] of attributes.matchAll(/(\w+)="([^"]*)"/g)) {
        assert.doesNotMatch(value, /&(?!#\d+;)|[^ -\ufffd]/)
        element[name] = value.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code))
      }
      open.at(-1).children.push(element)
      open.push(element)
    }
  }
  assert.equal(open.length, 1)
  return open[0]
}

const all = (element, tag) => element.children.filter((child) => child.tag === tag)

function only(element, tag) {
  assert.equal(all(element, tag).length, 1, `one ${tag} in ${element.tag}`)
  return all(element, tag)[0]
}

function nanoseconds(time) {
  const [, hours, minutes, seconds, decimals] = time.match(/^(\d\d):([0-5]\d):([0-5]\d)\.(\d{1,9})$/)
  return (hours * 3600 + minutes * 60 + Number(seconds)) * 1e9 + Number(decimals.padEnd(9, '0'))
}

/** A block starts on the first sample at or after its time. */
const frameAt = (time, rate) => Number((BigInt(time) * BigInt(rate) + 999_999_999n) / 1_000_000_000n)

function readBlocks(channel, rate, objectEnd) {
  let time = 0
  return all(channel, 'audioBlockFormat').map((block, index) => {
    const [, format, number] = block.audioBlockFormatID.match(/^AB_(\w{8})_(\w{8})$/)
    assert.deepEqual([`AC_${format}`, parseInt(number, 16)], [channel.audioChannelFormatID, index + 1])
    assert.equal(nanoseconds(block.rtime), time, 'no gap or overlap')
    const start = frameAt(time, rate)
    time += nanoseconds(block.duration)
    assert(time <= objectEnd && frameAt(time, rate) > start)
    const place = Object.fromEntries(
      all(block, 'position').map((each) => [each.coordinate, Number(each.text)]),
    )
    assert(Math.abs(place.azimuth) <= 180 && Math.abs(place.elevation) <= 90)
    return { start, end: frameAt(time, rate), jumps: all(block, 'jumpPosition')[0]?.text === '1', ...place }
  })
}

/** Follows the references from the programme down to each track, which has a `speaker` or `blocks`. */
export function readMetadata(chna, axml, rate) {
  const rows = new Map()
  for (let row = 0; row < chna.readUInt16LE(2); row++) {
    const [, uid, ...ids] = chna
      .toString('latin1', 6 + row * 40, 44 + row * 40)
      .match(/(.{12})(.{14})(.{11})\0/)
    rows.set(uid, { track: chna.readUInt16LE(4 + row * 40) - 1, ids })
  }
  assert.equal(new Set([...rows.values()].map(({ track }) => track)).size, chna.readUInt16LE(0))
  const path = ['ebuCoreMain', 'coreMetadata', 'format', 'audioFormatExtended']
  const root = path.reduce(only, parseXml(new TextDecoder('utf-8', { fatal: true }).decode(axml)))
  const byId = new Map(root.children.map((element) => [element[`${element.tag}ID`] ?? element.UID, element]))
  assert.equal(byId.size, root.children.length)
  const follow = (element, kind) => byId.get(only(element, `audio${kind}IDRef`).text)

  const programme = only(root, 'audioProgramme')
  const tracks = all(follow(programme, 'Content'), 'audioObjectIDRef').flatMap(({ text }) => {
    const object = byId.get(text)
    const pack = only(object, 'audioPackFormatIDRef').text
    const [formats, speakers] = COMMON_PACKS[pack]?.map((list) => list.split(' ')) ?? []
    assert.equal(all(object, 'audioTrackUIDRef').length, formats?.length ?? 1)
    return all(object, 'audioTrackUIDRef').map(({ text }) => {
      const [uid, { track, ids }] = [byId.get(text), rows.get(text)]
      assert.deepEqual(ids, [only(uid, 'audioTrackFormatIDRef').text, pack])
      assert.equal(only(uid, 'audioPackFormatIDRef').text, pack)
      const name = object.audioObjectName
      if (formats)
        return { name, track, speaker: speakers[formats.findIndex((id) => ids[0] === `AT_000100${id}_01`)] }
      const stream = follow(follow(uid, 'TrackFormat'), 'StreamFormat')
      assert.equal(all(stream, 'audioPackFormatIDRef').length, 0)
      const channel = follow(stream, 'ChannelFormat')
      assert.equal(follow(byId.get(pack), 'ChannelFormat'), channel)
      assert.equal(channel.typeDefinition, 'Objects')
      return { name, track, blocks: readBlocks(channel, rate, nanoseconds(object.duration)) }
    })
  })
  return { name: programme.audioProgrammeName, frames: frameAt(nanoseconds(programme.end), rate), tracks }
}

export function readAdm(file) {
  const chunks = {}
  for (let at = 12; at < file.length; ) {
    const size = file.readUInt32LE(at + 4)
    chunks[file.toString('latin1', at, at + 4)] = file.subarray(at + 8, at + 8 + size)
    at += 8 + size + (size % 2)
  }
  assert.equal(chunks['fmt '].readUInt16LE(0), 1, 'plain integer PCM')
  const { rate, planes } = readWav(file)
  return { planes, ...readMetadata(chunks.chna, chunks.axml, rate) }
}

export function pannerFor(layout) {
  const panner = new PointSourcePanner(LAYOUTS[layout])
  return ({ azimuth, elevation }) => {
    const gains = new Float64Array(LAYOUTS[layout].speakers.length)
    panner.pan(Object.assign(new PointSource(), { azimuthDeg: azimuth, elevationDeg: elevation }), gains, 0)
    return gains
  }
}

/** Each block with the gains that it runs between: from those of the block before, unless it is first or jumps. */
export function rampsOf(blocks, gainsAt) {
  return blocks.map((block, index) => ({
    ...block,
    from: gainsAt(block.jumps || index === 0 ? block : blocks[index - 1]),
    to: gainsAt(block),
  }))
}

export const rampGain = ({ start, end, from, to }, speaker, frame) =>
  from[speaker] + ((to[speaker] - from[speaker]) * (frame - start)) / (end - start)

/** The speaker feeds, in the order of a WAV file. */
export function renderAdm({ planes, tracks }, layout) {
  const names = LAYOUTS[layout].speakers.map(({ name }) => name)
  const feeds = names.map(() => new Float64Array(planes[0].length))
  const gainsAt = pannerFor(layout)
  for (const { track, speaker, blocks } of tracks) {
    const samples = planes[track]
    const direct = names.map((name) => Number(name === speaker))
    const ramps = blocks
      ? rampsOf(blocks, gainsAt)
      : [{ start: 0, end: samples.length, from: direct, to: direct }]
    for (const ramp of ramps) {
      for (const [index, feed] of feeds.entries()) {
        if (ramp.from[index] === 0 && ramp.to[index] === 0) continue
        for (let frame = ramp.start; frame < ramp.end; frame++)
          feed[frame] += samples[frame] * rampGain(ramp, index, frame)
      }
    }
  }
  return feeds
}
