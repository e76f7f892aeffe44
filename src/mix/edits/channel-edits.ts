import { MAX_CHANNELS } from '../limits.ts'
import { byId, type Channel, type Mix, type Value, withGangs } from '../mix.ts'
import { fileNameOf, newId, withoutExtension } from '../naming.ts'
import { leastUsedColor } from '../palette.ts'
import { withValues } from '../parameters/values.ts'
import { type Placement, placementsOf } from '../spatial/channel-mask.ts'
import { createGang, tidy } from './gang-edits.ts'

export interface FileShape {
  readonly channels: number
  /** 0 or absent for a file that does not say where its channels belong. */
  readonly channelMask?: number
  /** A recorder's name for each channel, or an empty one. */
  readonly notes?: { readonly trackNames?: readonly string[] }
}

/** Such names say less of a stereo file than its own name does. */
const SIDE_NAME = /^(mix|master|stereo)?[ ._-]*(l|r|left|right|\d*)$/i

function recordedName(trackNames: readonly string[]): string {
  const telling = trackNames.length === 2 ? trackNames.filter((name) => !SIDE_NAME.test(name)) : trackNames
  return [...new Set(telling)].join(' / ')
}

function placementValues(id: string, placement: Placement | undefined): [string, Value][] {
  if (!placement) return []
  const { lfe, azimuthDeg: azimuth, elevationDeg: elevation } = placement
  const values = lfe ? { output: 'lfe' } : { spatial: true, azimuth, elevation }
  return Object.entries(values).map(([name, value]) => [`ch/${id}/${name}`, value])
}

/** Adds a channel for a file. One of more than two channels becomes mono channels under a gang, each at its speaker. */
export function addFile(
  mix: Mix,
  src: string,
  { channels: count, channelMask = 0, notes }: FileShape,
  pair?: { readonly right: string; readonly name: string },
): Mix {
  const trackNames = notes?.trackNames?.slice(0, count) ?? []
  const split = count > 2
  const placements = split ? placementsOf(channelMask, count) : [undefined]
  if (mix.channels.size + placements.length > MAX_CHANNELS) {
    throw new Error(`A mix holds at most ${MAX_CHANNELS} channels.`)
  }
  const fileName = (pair?.name ?? withoutExtension(fileNameOf(src))).normalize('NFC')
  const channels = new Map(mix.channels)
  const color = leastUsedColor(channels.values())
  const ids = placements.map((placement, channel) => {
    // The speaker comes first, because a strip shows only the start of a long name.
    const name = split
      ? trackNames[channel] || `${placement?.label ?? channel + 1} ${fileName}`
      : recordedName(trackNames) || fileName
    const id = newId(
      split ? `${fileName.slice(0, 32)} ${placement?.label ?? channel + 1}` : fileName,
      channels,
      'channel',
    )
    const clip = { src, ...(pair && { right: pair.right }), at: 0, ...(split && { channel }) }
    channels.set(id, { id, name, color, clips: [clip] })
    return id
  })
  const added = withValues(
    { ...mix, channels },
    ids.flatMap((id, channel) => placementValues(id, placements[channel])),
  )
  return split ? createGang(added, ids, fileName) : added
}

export function removeChannels(mix: Mix, ids: readonly string[]): Mix {
  const channels = new Map(mix.channels)
  for (const id of ids) channels.delete(id)
  return channels.size === mix.channels.size ? mix : tidy({ ...mix, channels })
}

export function restyleChannels(
  mix: Mix,
  ids: readonly string[],
  style: Pick<Channel, 'name' | 'color'>,
): Mix {
  const channels = new Map(mix.channels)
  for (const id of ids) if (channels.has(id)) channels.set(id, { ...channels.get(id)!, ...style })
  return { ...mix, channels }
}

/** Puts channels before another, or at the end. A gang stays together, round those of its members that do not move. */
export function moveChannels(mix: Mix, ids: readonly string[], beforeId: string | undefined): Mix {
  const moving = new Set(ids)
  if (beforeId !== undefined && moving.has(beforeId)) return mix
  const all = [...mix.channels.values()]
  const staying = all.filter(({ id }) => !moving.has(id))
  const index = staying.findIndex(({ id }) => id === beforeId)
  const asked = staying.toSpliced(
    index < 0 ? staying.length : index,
    0,
    ...all.filter(({ id }) => moving.has(id)),
  )
  const bunches = new Map<string, Channel[]>()
  const bunchOf = ({ id }: Channel): string => (mix.gangOf.has(id) ? `gang/${mix.gangOf.get(id)}` : id)
  const anchored = new Set(staying.map(bunchOf))
  for (const channel of asked) {
    if (!moving.has(channel.id) || !anchored.has(bunchOf(channel))) bunches.set(bunchOf(channel), [])
  }
  for (const channel of asked) bunches.get(bunchOf(channel))!.push(channel)
  const order = [...bunches.values()].flat()
  if (order.every((channel, place) => channel === all[place])) return mix
  const places = new Map(order.map(({ id }, place) => [id, place]))
  const gangs = [...mix.gangs.values()].map((gang) => ({
    ...gang,
    members: gang.members.toSorted((a, b) => places.get(a)! - places.get(b)!),
  }))
  return withGangs({ ...mix, channels: byId(order) }, gangs)
}
