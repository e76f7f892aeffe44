import { wrapDegrees } from '../../mix/spatial/position.ts'
import type { TrackFormat } from './bed-formats.ts'
import type { Block } from './object-blocks.ts'
import { escaped, hex, nanosecondsAt, timecode } from './xml-text.ts'

export interface Track extends TrackFormat {
  readonly uid: string
}

export interface AdmObject {
  readonly name: string
  readonly tracks: readonly Track[]
  /** Undefined for the bed. The iterable can be consumed only once. */
  readonly blocks?: Iterable<Block>
}

interface Programme {
  readonly name: string
  readonly sampleRate: number
  readonly frames: number
  readonly objects: readonly AdmObject[]
}

/** IDs below this belong to the common definitions. */
export const FIRST_ID = 0x1001

const OBJECTS = 'typeLabel="0003" typeDefinition="Objects"'
const PCM = 'formatLabel="0001" formatDefinition="PCM"'

const ref = (kind: string, id: string): string => `<audio${kind}IDRef>${id}</audio${kind}IDRef>`

const open = (kind: string, id: string, name: string, attributes?: string): string =>
  `<audio${kind} audio${kind}ID="${id}" audio${kind}Name="${escaped(name)}"${attributes ? ` ${attributes}` : ''}>`

const element = (kind: string, id: string, name: string, attributes: string, children: string[]): string =>
  `${open(kind, id, name, attributes)}\n  ${children.join('\n  ')}\n</audio${kind}>`

const position = (coordinate: string, value: number): string =>
  `<position coordinate="${coordinate}">${Number(value.toFixed(5))}</position>`

/** The ITU-R BS.2076 document, a few lines at a time, with its elements in the order of the EBU Core schema. */
export function* admXml({ name, sampleRate, frames, objects }: Programme): Generator<string> {
  const [start, end] = [timecode(0), timecode(nanosecondsAt(frames, sampleRate))]
  const objectIds = objects.map((_, index) => `AO_${hex(FIRST_ID + index, 4)}`)
  yield '<?xml version="1.0" encoding="UTF-8"?>'
  yield '<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2017"><coreMetadata><format><audioFormatExtended>'
  yield element('Programme', 'APR_1001', name, `start="${start}" end="${end}"`, [ref('Content', 'ACO_1001')])
  const members = objectIds.map((id) => ref('Object', id))
  yield element('Content', 'ACO_1001', name, '', members)
  for (const [index, { name, tracks }] of objects.entries()) {
    yield element('Object', objectIds[index]!, name, `start="${start}" duration="${end}"`, [
      ref('PackFormat', `AP_${tracks[0]!.pack}`),
      ...tracks.map(({ uid }) => `<audioTrackUIDRef>${uid}</audioTrackUIDRef>`),
    ])
  }
  yield* objectFormats(objects, sampleRate)
  for (const { uid, channel, pack } of objects.flatMap(({ tracks }) => tracks)) {
    const formats = ref('TrackFormat', `AT_${channel}_01`) + ref('PackFormat', `AP_${pack}`)
    yield `<audioTrackUID UID="${uid}" sampleRate="${sampleRate}">${formats}</audioTrackUID>`
  }
  yield '</audioFormatExtended></format></coreMetadata></ebuCoreMain>'
}

function* objectFormats(objects: readonly AdmObject[], sampleRate: number): Generator<string> {
  const placed = objects.flatMap(({ name, tracks, blocks }) =>
    blocks ? { name, blocks, ...tracks[0]! } : [],
  )
  for (const { name, pack, channel } of placed)
    yield element('PackFormat', `AP_${pack}`, name, OBJECTS, [ref('ChannelFormat', `AC_${channel}`)])
  for (const { name, channel, blocks } of placed) {
    yield open('ChannelFormat', `AC_${channel}`, name, OBJECTS)
    yield* blockFormats(channel, blocks, sampleRate)
    yield '</audioChannelFormat>'
  }
  for (const { name, channel } of placed) {
    // The EBU's renderer refuses a stream that refers to a pack as well as a channel.
    const refs = [ref('ChannelFormat', `AC_${channel}`), ref('TrackFormat', `AT_${channel}_01`)]
    yield element('StreamFormat', `AS_${channel}`, name, PCM, refs)
  }
  for (const { name, channel } of placed)
    yield element('TrackFormat', `AT_${channel}_01`, name, PCM, [ref('StreamFormat', `AS_${channel}`)])
}

function* blockFormats(channel: string, blocks: Iterable<Block>, sampleRate: number): Generator<string> {
  let count = 0
  let start = 0
  for (const { frame, azimuthDeg, elevationDeg, jumps } of blocks) {
    // A duration is the difference of two rounded times, because a renderer does not interpolate across even the
    // smallest gap.
    const end = nanosecondsAt(frame, sampleRate)
    const id = `AB_${channel}_${hex(++count, 8)}`
    yield `  <audioBlockFormat audioBlockFormatID="${id}" rtime="${timecode(start)}" duration="${timecode(end - start)}">` +
      position('azimuth', wrapDegrees(azimuthDeg)) +
      position('elevation', elevationDeg) +
      position('distance', 1) +
      (jumps && count > 1 ? '<jumpPosition>1</jumpPosition>' : '') +
      '</audioBlockFormat>'
    start = end
  }
}
