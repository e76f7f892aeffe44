import type { Clip, Mix } from '../mix.ts'

/** Passes every clip through `change`. The result is the same mix if that returns each one as it is. */
export function mapClips(mix: Mix, change: (clip: Clip) => Clip): Mix {
  const changed = [...mix.channels.values()].flatMap((channel) => {
    const clips = channel.clips.map(change)
    const same = clips.every((clip, index) => clip === channel.clips[index])
    return same ? [] : [[channel.id, { ...channel, clips }] as const]
  })
  return changed.length ? { ...mix, channels: mix.channels.withAll(changed) } : mix
}
