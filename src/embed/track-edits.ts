import { removeChannels } from '../mix/edits/channel-edits.ts'
import { withoutMembers } from '../mix/edits/removal.ts'
import { MAX_SECONDS } from '../mix/limits.ts'
import { type Channel, type Mix, nameOf, type Value, withGang } from '../mix/mix.ts'
import { fileNameOf, newId, withoutExtension } from '../mix/naming.ts'
import { leastUsedColor } from '../mix/palette.ts'
import { addressOf } from '../mix/parameters/builders.ts'
import { checkWrites, withValues } from '../mix/parameters/values.ts'

/** The parsed attributes of a `<gangway-track>`. */
export interface Track {
  readonly src: string
  readonly name: string
  readonly gang: string
  readonly color: string | undefined
  readonly at: number
  readonly gain: number
  readonly pan: number
  readonly mute: boolean
  readonly solo: boolean
}

/** Tracks by the ids of their channels, in the page's order. */
export type Tracks = ReadonlyMap<string, Track>

const PARAMETERS = ['gain', 'pan', 'mute', 'solo'] as const

/**
 * An invalid attribute is reported to `onInvalid`, and treated as absent. Returns undefined if there is no valid `src`.
 */
export function readTrack(
  element: Element,
  onInvalid: (name: string, reason: string) => void,
): Track | undefined {
  const text = (attribute: string): string => element.getAttribute(attribute)?.trim() ?? ''
  if (!text('src')) return undefined
  const src = URL.canParse(text('src'), element.baseURI) ? new URL(text('src'), element.baseURI).href : ''
  const name = text('name') || withoutExtension(fileNameOf(src || text('src')))
  const refuse = (attribute: string, wanted: string): undefined =>
    void onInvalid(name, `Its ${attribute} is "${text(attribute)}", but must be ${wanted}.`)
  const number = (attribute: string, wanted: string, min = -Infinity, max = Infinity): number => {
    const value = Number(text(attribute).replace('−', '-'))
    return Number.isFinite(value) && value >= min && value <= max ? value : (refuse(attribute, wanted) ?? 0)
  }
  if (!src) return refuse('src', 'a URL')
  const color = text('color') || undefined
  return {
    src,
    name,
    gang: text('gang'),
    color: !color || /^#([0-9a-f]{3}){1,2}$/i.test(color) ? color : refuse('color', 'a colour like #f4902c'),
    at: number('at', 'a number of seconds within a day', 0, MAX_SECONDS),
    gain: number('gain', 'a number of dB'),
    pan: number('pan', 'a number from -100 to 100'),
    mute: element.hasAttribute('mute'),
    solo: element.hasAttribute('solo'),
  }
}

/** Moves a channel to the gang with this name. Unlike `joinGang`, it does not adjust the gain that the page set. */
function inGang(mix: Mix, id: string, name: string): Mix {
  const named = [...mix.gangs.values()].find((each) => nameOf(each) === name)
  if (named?.members.includes(id)) return mix
  const free = withoutMembers(mix, [id])
  if (named) return withGang(free, { ...named, members: [...named.members, id] })
  return name ? withGang(free, { id: newId(name, mix.gangs, 'gang'), name, members: [id] }) : free
}

/** Reorders the tracks' channels to match the page. Channels that did not come from a track keep their positions. */
function inOrder(mix: Mix, tracks: Tracks): Mix {
  const queue = [...tracks.keys()].filter((id) => mix.channels.has(id))
  const ids = [...mix.channels.keys()].map((id) => (tracks.has(id) ? queue.shift()! : id))
  return { ...mix, channels: mix.channels.reordered(ids) }
}

function withTrack(mix: Mix, id: string, before: Track | undefined, track: Track): Mix {
  const old: Channel | undefined = mix.channels.get(id)
  // A visitor has removed it.
  if (before && !old) return mix
  const differs = (key: keyof Track): boolean => !before || before[key] !== track[key]
  const { src, at } = track
  const channel: Channel = {
    id,
    clips: [{ src, at }],
    ...old,
    ...(differs('name') && { name: track.name }),
    ...(differs('color') && { color: track.color ?? leastUsedColor(mix.channels.values()) }),
    ...((differs('src') || differs('at')) && { clips: [{ src, at }] }),
  }
  const reshaped = (['name', 'color', 'src', 'at'] as const).some(differs)
  const shaped = reshaped ? { ...mix, channels: mix.channels.with(id, channel) } : mix
  const next = differs('gang') ? inGang(shaped, id, track.gang) : shaped
  const values = PARAMETERS.filter(differs).map((key) => [addressOf('ch', id, key), track[key]])
  const writes = checkWrites(next, Object.fromEntries(values))
  return withValues(
    next,
    writes.map(([{ address }, value]): [string, Value] => [address, value]),
  )
}

/** Applies only what differs between two states of the page, so that all else stays as the visitor has set it. */
export function withTracks(mix: Mix, before: Tracks, now: Tracks): Mix {
  let next = mix
  for (const [id, track] of now) next = withTrack(next, id, before.get(id), track)
  next = removeChannels(
    next,
    [...before.keys()].filter((id) => !now.has(id)),
  )
  return [...before.keys()].join() === [...now.keys()].join() ? next : inOrder(next, now)
}
