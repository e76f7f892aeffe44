import { MAX_SECONDS } from '../limits.ts'
import type { Clip, Mix } from '../mix.ts'
import { type ClipSpan, MAX_CLIP_GAIN_DB, spanOf } from '../plan/clip-span.ts'
import { clipShape, type SourceShape } from '../plan/source-shape.ts'
import { OFF_DB } from '../scales/decibels.ts'
import { clamp } from '../scales/scale.ts'

/** What is needed to put clips on the frame grid: the mix's rate, and the length of each file. */
export interface SourceInfo {
  readonly sampleRate: number
  shapeOf(src: string): SourceShape | undefined
}

/** A clip that can be played, and where it lies. */
export interface PlacedClip extends ClipSpan {
  readonly clip: Clip
  readonly channel: string
  readonly endFrame: number
  readonly shape: SourceShape
  readonly sampleRate: number
}

export type ClipEnd = 'start' | 'end'

export function placeClips(channel: string, clips: readonly Clip[], sources: SourceInfo): PlacedClip[] {
  const { sampleRate } = sources
  return clips.flatMap((clip) => {
    const shape = clipShape(clip, (src) => sources.shapeOf(src))
    const span = shape && spanOf(clip, sampleRate, shape.frames)
    return span ? { ...span, clip, channel, shape, sampleRate, endFrame: span.startFrame + span.frames } : []
  })
}

/** The clip with new times. If they are unchanged it returns the same object, so that playback is not disturbed. */
function retimed(placed: PlacedClip, change: Partial<ClipSpan>): Clip {
  if (Object.entries(change).every(([key, frames]) => placed[key as keyof ClipSpan] === frames))
    return placed.clip
  const { startFrame, fromFrame, frames, fadeInFrames, fadeOutFrames } = { ...placed, ...change }
  const { from, length, fadeIn, fadeOut, ...kept } = placed.clip
  const optional = {
    from: fromFrame,
    length: fromFrame + frames < placed.shape.frames ? frames : 0,
    fadeIn: fadeInFrames,
    fadeOut: fadeOutFrames,
  }
  const times = Object.entries(optional)
    .filter(([, count]) => count > 0)
    .map(([key, count]) => [key, count / placed.sampleRate])
  return { ...kept, at: Math.min(startFrame / placed.sampleRate, MAX_SECONDS), ...Object.fromEntries(times) }
}

/** Replaces each clip with zero or more clips. Unchanged channels keep their object identity. */
function replaceClips(
  mix: Mix,
  clips: readonly PlacedClip[],
  replace: (placed: PlacedClip) => readonly Clip[],
): Mix {
  let { channels } = mix
  for (const placed of clips) {
    const channel = channels.get(placed.channel)
    const index = channel?.clips.indexOf(placed.clip) ?? -1
    if (!channel || index < 0) continue
    const others = replace(placed)
    if (others.length === 1 && others[0] === placed.clip) continue
    channels = channels.with(channel.id, { ...channel, clips: channel.clips.toSpliced(index, 1, ...others) })
  }
  return channels === mix.channels ? mix : { ...mix, channels }
}

export function removeClips(mix: Mix, clips: readonly PlacedClip[]): Mix {
  return replaceClips(mix, clips, () => [])
}

/**
 * Moves clips later in time and down the channel list. The move is clamped for the whole group, at time zero and at the
 * first and last channels.
 */
export function moveClips(mix: Mix, clips: readonly PlacedClip[], byFrames: number, byChannels = 0): Mix {
  const present = clips.filter(({ channel, clip }) => mix.channels.get(channel)?.clips.includes(clip))
  if (!present.length) return mix
  const later = Math.max(Math.round(byFrames), ...present.map(({ startFrame }) => -startFrame))
  const moved = (placed: PlacedClip): Clip => retimed(placed, { startFrame: placed.startFrame + later })
  const ids = byChannels ? [...mix.channels.keys()] : []
  const channelIndexes = present.map(({ channel }) => ids.indexOf(channel))
  const down =
    byChannels &&
    clamp(byChannels, -Math.min(...channelIndexes), ids.length - 1 - Math.max(...channelIndexes))
  if (down === 0) return replaceClips(mix, present, (placed) => [moved(placed)])
  let { channels } = removeClips(mix, present)
  for (const [index, placed] of present.entries()) {
    const target = channels.get(ids[channelIndexes[index]! + down]!)!
    // Always a new object, because the timeline finds the clips that an edit created by object identity.
    channels = channels.with(target.id, { ...target, clips: [...target.clips, { ...moved(placed) }] })
  }
  return { ...mix, channels }
}

/**
 * Moves the start or end of each clip to a timeline frame, within the file's length. The audio does not shift. If the
 * fades no longer fit, the one at the trimmed end shortens first.
 */
export function trimClips(mix: Mix, clips: readonly PlacedClip[], end: ClipEnd, frame: number): Mix {
  return replaceClips(mix, clips, (placed) => {
    const { startFrame, endFrame, fromFrame, shape } = placed
    const longest =
      end === 'start' ? placed.frames + Math.min(startFrame, fromFrame) : shape.frames - fromFrame
    const frames = clamp(Math.round(end === 'start' ? endFrame - frame : frame - startFrame), 1, longest)
    const [near, far] = fadesFrom(end)
    const farFrames = Math.min(placed[far], frames)
    const cut = end === 'start' ? placed.frames - frames : 0
    return [
      retimed(placed, {
        startFrame: startFrame + cut,
        fromFrame: fromFrame + cut,
        frames,
        [far]: farFrames,
        [near]: Math.min(placed[near], frames - farFrames),
      }),
    ]
  })
}

function fadesFrom(end: ClipEnd): [near: keyof ClipSpan, far: keyof ClipSpan] {
  return end === 'start' ? ['fadeInFrames', 'fadeOutFrames'] : ['fadeOutFrames', 'fadeInFrames']
}

/** Sets the length of a fade, limited so that it does not overlap the clip's other fade. */
export function fadeClip(mix: Mix, placed: PlacedClip, end: ClipEnd, frames: number): Mix {
  const [near, far] = fadesFrom(end)
  const change = { [near]: clamp(Math.round(frames), 0, placed.frames - placed[far]) }
  return replaceClips(mix, [placed], () => [retimed(placed, change)])
}

export function setClipGain(mix: Mix, placed: PlacedClip, gainDb: number): Mix {
  const { gain: before = 0, ...kept } = placed.clip
  const gain = clamp(gainDb, OFF_DB, MAX_CLIP_GAIN_DB)
  return gain === before ? mix : replaceClips(mix, [placed], () => [gain ? { ...kept, gain } : kept])
}

export function crosses({ startFrame, endFrame }: PlacedClip, frame: number): boolean {
  return startFrame < frame && frame < endFrame
}

/** Splits the clips that cross a frame. A split must not change the audio, so one inside a fade throws. */
export function splitClips(mix: Mix, clips: readonly PlacedClip[], frame: number): Mix {
  return replaceClips(mix, clips, (placed) => {
    if (!crosses(placed, frame)) return [placed.clip]
    const before = frame - placed.startFrame
    const after = placed.frames - before
    if (before < placed.fadeInFrames || after < placed.fadeOutFrames)
      throw new Error('A split within a fade would change its sound. Split beside the fade, or shorten it.')
    return [
      retimed(placed, { frames: before, fadeOutFrames: 0 }),
      retimed(placed, {
        startFrame: frame,
        fromFrame: placed.fromFrame + before,
        frames: after,
        fadeInFrames: 0,
      }),
    ]
  })
}

/** The copies begin where the last of the clips ends. */
export function duplicateClips(mix: Mix, clips: readonly PlacedClip[]): Mix {
  const later =
    Math.max(...clips.map(({ endFrame }) => endFrame)) -
    Math.min(...clips.map(({ startFrame }) => startFrame))
  return replaceClips(mix, clips, (placed) => [
    placed.clip,
    retimed(placed, { startFrame: placed.startFrame + later }),
  ])
}
