import { type Mix, nameOf } from '../../mix/mix.ts'
import type { ChannelPlan, Plan } from '../../mix/plan/plan.ts'
import { busOf } from '../../mix/plan/routing.ts'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import type { FrameRange } from '../export/render-range.ts'
import type { AdmChunks } from '../wav/wav-header.ts'
import { type AdmObject, admXml, FIRST_ID, type Track } from './adm-xml.ts'
import { bedFormats } from './bed-formats.ts'
import { objectBlocks } from './object-blocks.ts'
import { curveOf, isSpatial, objectPath, retimed } from './object-path.ts'
import { RampFitter } from './ramp-fitter.ts'
import { hex } from './xml-text.ts'

export interface AdmDescription extends AdmChunks {
  /** Parts of the mix that ADM cannot represent. */
  readonly warnings: readonly string[]
}

const MONO_PLANES = [{ suffix: '', widthFraction: 0 }]
const STEREO_PLANES = [
  { suffix: ' L', widthFraction: 0.5 },
  { suffix: ' R', widthFraction: -0.5 },
]
const CHNA_ENTRY_BYTES = 40
const PART_CHARACTERS = 2 ** 16
/** About four million blocks. The XML is held in memory, both here and by the program that reads the file. */
const MAX_XML_BYTES = 2 ** 30

const uidOf = (track: number): string => `ATU_${hex(track + 1, 8)}`

/** Builds the ADM chunks for a plan with object tracks: a bed for the speakers, and an object for each object track. */
export function describeAdm(
  fullPlan: Plan,
  mix: Mix,
  { startFrame, frames }: FrameRange = { startFrame: 0, frames: fullPlan.frames },
): Omit<AdmDescription, 'axml'> & { readonly axml: Iterable<Uint8Array> } {
  const plan = retimed(fullPlan, startFrame, frames)
  const { layout, sampleRate } = plan
  const fitter = new RampFitter(LAYOUTS[layout])
  const spatial = plan.channels.filter(({ objectTrack }) => objectTrack !== undefined)
  const channelName = ({ id }: ChannelPlan): string => nameOf(mix.channels.get(id)!)
  const bed = bedFormats(layout).map((format, track) => ({ ...format, uid: uidOf(track) }))
  const planeObjects = spatial.flatMap((channel) =>
    (channel.stereo ? STEREO_PLANES : MONO_PLANES).map(({ suffix, widthFraction }, plane): AdmObject => {
      const track = channel.objectTrack! + plane
      const format = `0003${hex(FIRST_ID + track - bed.length, 4)}`
      return {
        name: channelName(channel) + suffix,
        tracks: [{ uid: uidOf(track), pack: format, channel: format }],
        blocks: objectBlocks(objectPath(plan, channel.id, widthFraction), fitter),
      }
    }),
  )
  const objects = [{ name: `Bed ${layout}`, tracks: bed }, ...planeObjects]
  const near = spatial.filter(({ id }) => {
    const { breakpoints, at } = curveOf(plan, id, 'distance')
    return breakpoints.some((frame) => at(frame) < 1)
  })
  const bused = plan.channels.filter((channel) => isSpatial(plan, channel) && busOf(channel.output))
  return {
    chna: chnaOf(objects.flatMap(({ tracks }) => tracks)),
    axml: encodeLines(admXml({ name: mix.name || 'Mix', sampleRate, frames, objects })),
    warnings: [
      ...(near.length ? [nearWarning(near.map(channelName))] : []),
      ...(bused.length ? [busWarning(bused.map(channelName))] : []),
    ],
  }
}

function listOf(names: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(names.map((name) => `“${name}”`))
}

function nearWarning(names: readonly string[]): string {
  return `ADM cannot carry a distance below 1, so ${listOf(names)} will come no nearer than the speakers.`
}

function busWarning(names: readonly string[]): string {
  return `ADM cannot carry an object through a bus, so ${listOf(names)} will be rendered into the bed.`
}

/** The `chna` chunk (ITU-R BS.2088), which maps each track of the file, counted from 1, to its IDs. */
function chnaOf(tracks: readonly Track[]): Uint8Array {
  const bytes = new Uint8Array(4 + tracks.length * CHNA_ENTRY_BYTES)
  const view = new DataView(bytes.buffer)
  view.setUint16(0, tracks.length, true)
  view.setUint16(2, tracks.length, true)
  for (const [index, { uid, channel, pack }] of tracks.entries()) {
    const at = 4 + index * CHNA_ENTRY_BYTES
    view.setUint16(at, index + 1, true)
    bytes.set(new TextEncoder().encode(`${uid}AT_${channel}_01AP_${pack}`), at + 2)
  }
  return bytes
}

/** Encodes the XML in parts, because a long mix's XML may exceed the maximum string length. */
function* encodeLines(lines: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder()
  let text = ''
  let bytes = 0
  for (const line of lines) {
    text += `${line}\n`
    if (text.length < PART_CHARACTERS) continue
    const part = encoder.encode(text)
    yield part
    text = ''
    bytes += part.length
    if (bytes > MAX_XML_BYTES)
      throw new Error('The mix has too much movement for one ADM file: its positions would take over 1 GB.')
  }
  yield encoder.encode(text)
}
