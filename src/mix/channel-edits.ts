import { createGang, tidy } from './gang-edits.ts'
import { MAX_CHANNELS } from './limits.ts'
import { byId, type Channel, type Clip, type Mix, withGangs } from './mix.ts'
import { fileNameOf, newId, withoutExtension } from './naming.ts'
import { leastUsedColor } from './palette.ts'

/** Adds a channel for a file; a file of more than two channels becomes mono channels under one gang. */
export function addFile(mix: Mix, src: string, fileChannels: number): Mix {
  const name = withoutExtension(fileNameOf(src))
  const parts: [name: string, clip: Clip][] =
    fileChannels <= 2
      ? [[name, { src, at: 0 }]]
      : Array.from({ length: fileChannels }, (_, channel) => [
          `${name} ${channel + 1}`,
          { src, at: 0, channel },
        ])
  if (mix.channels.size + parts.length > MAX_CHANNELS) {
    throw new Error(`A mix holds at most ${MAX_CHANNELS} channels.`)
  }
  const channels = new Map(mix.channels)
  const color = leastUsedColor(channels.values())
  const ids = parts.map(([name, clip]) => {
    const id = newId(name, channels, 'channel')
    channels.set(id, { id, name, color, clips: [clip] })
    return id
  })
  return parts.length > 1 ? createGang({ ...mix, channels }, ids, name) : { ...mix, channels }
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
