import { MAX_CHANNELS } from '../limits.ts'
import { type Channel, type Mix, type Value, withGang } from '../mix.ts'
import { fileNameOf, newId, withoutExtension } from '../naming.ts'
import { leastUsedColor } from '../palette.ts'
import { addressOf, type NameOf } from '../parameters/builders.ts'
import { withValues } from '../parameters/values.ts'
import type { FileTrack } from '../plan/source-shape.ts'
import { type Placement, placementsOf } from '../spatial/channel-mask.ts'
import { createGang } from './gang-edits.ts'
import { removeOwners } from './removal.ts'

export interface FileShape {
  readonly channels: number
  /** The WAVE_FORMAT_EXTENSIBLE speaker mask. 0 or absent if the file has none. */
  readonly channelMask?: number
  /** The track name that a field recorder stored for each channel, or an empty string. */
  readonly notes?: { readonly trackNames?: readonly string[] }
  readonly tracks?: readonly FileTrack[]
}

/** Generic track names, such as "Mix L". For a stereo file, the file name is more useful than these. */
const SIDE_NAME = /^(mix|master|stereo)?[ ._-]*(l|r|left|right|\d*)$/i

function recordedName(trackNames: readonly string[]): string {
  const descriptive =
    trackNames.length === 2 ? trackNames.filter((name) => !SIDE_NAME.test(name)) : trackNames
  return [...new Set(descriptive)].join(' / ')
}

function placementValues(id: string, placement: Placement | undefined): [string, Value][] {
  if (!placement) return []
  const { lfe, azimuthDeg: azimuth, elevationDeg: elevation } = placement
  const values = lfe ? { output: 'lfe' } : { spatial: true, azimuth, elevation }
  return Object.entries(values).map(([name, value]) => [addressOf('ch', id, name as NameOf<'ch'>), value])
}

/**
 * Adds a channel for a file. A file with more than two channels becomes a gang of mono channels, each panned to its
 * speaker.
 */
export function addFile(
  mix: Mix,
  src: string,
  { channels: count, channelMask = 0, notes }: FileShape,
  part?: { readonly name: string; readonly right?: string; readonly track?: number },
): Mix {
  const trackNames = notes?.trackNames?.slice(0, count) ?? []
  const split = count > 2
  const placements = split ? placementsOf(channelMask, count) : [undefined]
  if (mix.channels.size + placements.length > MAX_CHANNELS) {
    throw new Error(`A mix holds at most ${MAX_CHANNELS} channels.`)
  }
  const fileName = (part?.name ?? withoutExtension(fileNameOf(src))).normalize('NFC')
  let { channels } = mix
  const color = leastUsedColor(channels.unorderedValues())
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
    const clip = {
      src,
      ...(part?.right && { right: part.right }),
      at: 0,
      ...(part?.track !== undefined && { track: part.track }),
      ...(split && { channel }),
    }
    channels = channels.with(id, { id, name, color, clips: [clip] })
    return id
  })
  const added = withValues(
    { ...mix, channels },
    ids.flatMap((id, channel) => placementValues(id, placements[channel])),
  )
  return split ? createGang(added, ids, fileName) : added
}

/** Adds channels for each track of a file that can be read. A mixdown is muted, as it would double the others. */
export function addTracks(mix: Mix, src: string, tracks: readonly FileTrack[]): Mix {
  return tracks.reduce((before, shape, track) => {
    if (!shape.channels) return before
    const name = shape.name || `${withoutExtension(fileNameOf(src))} ${track + 1}`
    const after = addFile(before, src, shape, { name, track })
    const muted = shape.isMixdown ? [...after.channels.keys()].filter((id) => !before.channels.has(id)) : []
    return withValues(
      after,
      muted.map((id) => [addressOf('ch', id, 'mute'), true]),
    )
  }, mix)
}

export function removeChannels(mix: Mix, ids: readonly string[]): Mix {
  return removeOwners(mix, 'ch', ids)
}

export function setChannelAppearance(
  mix: Mix,
  ids: readonly string[],
  style: Pick<Channel, 'name' | 'color'>,
): Mix {
  const restyled = mix.channels.sorted(ids).map((id) => [id, { ...mix.channels.get(id)!, ...style }] as const)
  return { ...mix, channels: mix.channels.withAll(restyled) }
}

/**
 * Puts channels before another, or at the end. A gang stays together: a member that moves without the rest only
 * changes its place within the gang, and other channels cannot be put between its members.
 */
export function moveChannels(mix: Mix, ids: readonly string[], beforeId: string | undefined): Mix {
  const moving = new Set(ids)
  if (beforeId !== undefined && moving.has(beforeId)) return mix
  const target = mix.channels.entry(beforeId ?? '')
  const groupOf = (id: string): string[] =>
    mix.channels.sorted(mix.gangs.get(mix.gangOf.get(id) ?? '')?.members ?? [id])
  const stayingWith = (id: string): string[] => groupOf(id).filter((each) => !moving.has(each))
  const free = mix.channels.sorted(ids).filter((id) => !stayingWith(id).length)
  const gangs = [...new Set(ids.flatMap((id) => mix.gangOf.get(id) ?? []))].map((id) => mix.gangs.get(id)!)

  let { channels } = mix
  for (const { members } of gangs) {
    const staying = stayingWith(members[0]!)
    if (!staying.length) continue
    const movers = channels.sorted(members.filter((id) => moving.has(id)))
    const next = target && staying.find((id) => channels.entry(id)!.rank >= target.rank)
    channels = next ? channels.moved(movers, 'before', next) : channels.moved(movers, 'after', staying.at(-1))
  }
  const together = [...new Set(free.flatMap(groupOf))]
  const atTarget = target ? channels.sorted(groupOf(target.key)) : []
  channels =
    target && stayingWith(target.key)[0] !== target.key
      ? channels.moved(together, 'after', atTarget.at(-1))
      : channels.moved(together, 'before', atTarget[0])
  if (channels === mix.channels) return mix
  return gangs.reduce((sum, gang) => withGang(sum, { ...gang, members: channels.sorted(gang.members) }), {
    ...mix,
    channels,
  })
}
