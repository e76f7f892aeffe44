import { type Mix, nameOf } from '../../mix/mix.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import type { Plan, StripPlan } from '../../mix/plan/plan.ts'
import { busOf, wiringOf } from '../../mix/plan/routing.ts'

export interface Stem {
  /** The strip's address prefix, such as `ch/kick`. */
  readonly owner: string
  /** Safe as the end of a file's name on any system, and distinct even where case is ignored. */
  readonly name: string
}

/** At up to four bytes a character, this leaves room for the mix's name within a file name's 255 bytes. */
const MAX_NAME_CHARACTERS = 32

/** The strips that become stems: channels with clips, and buses, unless their output is a bus. */
export function stemsOf(mix: Mix): Stem[] {
  const strips = [
    ...[...mix.channels.values()].filter(({ clips }) => clips.length).map((each) => ['ch', each] as const),
    ...[...mix.buses.values()].map((each) => ['bus', each] as const),
  ]
  const taken = new Set<string>()
  return strips.flatMap(([kind, strip]) => {
    const owner = ownerPath(kind, strip.id)
    if (busOf(wiringOf(mix, owner).output) !== undefined) return []
    const plain = safeName(nameOf(strip)) || safeName(strip.id)
    let name = plain
    for (let count = 2; taken.has(name.toUpperCase()); count++) name = `${plain}-${count}`
    taken.add(name.toUpperCase())
    return { owner, name }
  })
}

function safeName(name: string): string {
  const letters = [...name.normalize().replace(/[\p{C}\s\\/:*?"<>|]+/gu, ' ')]
  return letters
    .slice(0, MAX_NAME_CHARACTERS)
    .join('')
    .replace(/^[. ]+|[. ]+$/g, '')
}

/** `mix.wav` and the stem Kick give `mix-Kick.wav`. */
export function stemFileName(fileName: string, { name }: Stem): string {
  const dot = fileName.lastIndexOf('.')
  return `${fileName.slice(0, dot)}-${name}${fileName.slice(dot)}`
}

/** Gives each stem its own copy of the master's output tracks, one after another in stem order. */
export function withStemTracks(plan: Plan, stems: readonly Stem[]): Plan {
  const tracks = new Map(stems.map(({ owner }, index) => [owner, index * plan.tracks]))
  const placed = <Strip extends StripPlan>(kind: 'ch' | 'bus', strips: readonly Strip[]): Strip[] =>
    strips.map((strip) => ({ ...strip, stemTrack: tracks.get(ownerPath(kind, strip.id)) }))
  return {
    ...plan,
    channels: placed('ch', plan.channels),
    buses: placed('bus', plan.buses),
    tracks: stems.length * plan.tracks,
    // The engine has only one binaural convolver, so `renderRange` convolves binaural stems afterwards.
    monitor: 'speakers',
    earFilters: undefined,
  }
}
