import { fadeClip, moveClips, type PlacedClip, setClipGain, trimClips } from '../../mix/edits/clip-edits.ts'
import { movePoint } from '../../mix/edits/lane-edits.ts'
import { changeMarker, setLoop } from '../../mix/edits/marker-edits.ts'
import type { Breakpoint, Mix } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import { faderLevel, type Quantity } from '../../mix/scales/quantity.ts'
import { formatTime, parseTime } from '../time-text.ts'
import type { Change, TimelineState } from './timeline-state.ts'

/** An editable number or name in the inspector. */
export interface Figure {
  readonly label: string
  readonly text: string
  /** The edit that sets the field to the typed text; undefined if the text cannot be parsed. */
  changeFor(typed: string): Change | undefined
}

export interface Figures {
  readonly title: string
  readonly figures: readonly Figure[]
}

type Notation<T> = { format(value: T): string; parse(text: string): T | undefined }

const TIME: Notation<number> = { format: (seconds) => formatTime(seconds + 0.0005, 3), parse: parseTime }
const SECONDS: Notation<number> = { format: (seconds) => `${seconds.toFixed(3)} s`, parse: parseTime }
const NAME: Notation<string> = { format: (name) => name, parse: (text) => text.trim() }
const SWITCH: Notation<boolean> = {
  format: (on) => (on ? 'On' : 'Off'),
  parse: (text) => (/^\s*(on|1)\s*$/i.test(text) ? true : /^\s*(off|0)\s*$/i.test(text) ? false : undefined),
}

function figure<T>(
  label: string,
  notation: Notation<T>,
  value: T,
  edit: (mix: Mix, value: T) => Mix,
): Figure {
  return {
    label,
    text: notation.format(value),
    changeFor(typed: string): Change | undefined {
      const parsed = notation.parse(typed)
      return parsed === undefined ? undefined : (mix) => edit(mix, parsed)
    },
  }
}

function clipFigures(placed: PlacedClip): Figure[] {
  const { startFrame, sampleRate } = placed
  const inFrames = (
    label: string,
    notation: Notation<number>,
    frames: number,
    edit: (mix: Mix, frames: number) => Mix,
  ): Figure => figure(label, notation, frames / sampleRate, (mix, seconds) => edit(mix, seconds * sampleRate))
  return [
    inFrames('At', TIME, startFrame, (mix, frame) => moveClips(mix, [placed], frame - startFrame)),
    inFrames('Length', TIME, placed.frames, (mix, frames) =>
      trimClips(mix, [placed], 'end', startFrame + frames),
    ),
    inFrames('Fade in', SECONDS, placed.fadeInFrames, (mix, frames) =>
      fadeClip(mix, placed, 'start', frames),
    ),
    inFrames('Fade out', SECONDS, placed.fadeOutFrames, (mix, frames) =>
      fadeClip(mix, placed, 'end', frames),
    ),
    figure('Gain', faderLevel, placed.clip.gain ?? 0, (mix, gainDb) => setClipGain(mix, placed, gainDb)),
  ]
}

function pointFigures(address: Address, index: number, [seconds, value]: Breakpoint): Figure[] {
  const { quantity } = parseAddress(address)!.descriptor as { quantity?: Quantity }
  return [
    figure('At', TIME, seconds, (mix, time) => movePoint(mix, address, index, [time, value])),
    figure('Value', (quantity ?? SWITCH) as Notation<typeof value>, value, (mix, typed) =>
      movePoint(mix, address, index, [seconds, typed]),
    ),
  ]
}

/**
 * The fields of the timeline's selection, including a drag in progress. Undefined if nothing is selected, or it was
 * removed.
 */
export function figuresOf(timeline: TimelineState): Figures | undefined {
  const picked = timeline.picked.value
  if (picked?.kind === 'clips') {
    const clips = timeline.clips.value
    if (clips.length > 1) return { title: `${clips.length} clips`, figures: [] }
    return clips[0] && { title: fileNameOf(clips[0].clip.src), figures: clipFigures(clips[0]) }
  }
  if (picked?.kind === 'point') {
    const { address, index } = picked
    const mix = timeline.shown.value
    const point = mix.automation.get(address)?.[index]
    return point && { title: labelOf(mix, address), figures: pointFigures(address, index, point) }
  }
  if (picked?.kind === 'marker') {
    const { index } = picked
    const marker = timeline.markers.value[index]
    return (
      marker && {
        title: 'Marker',
        figures: [
          figure('Name', NAME, marker.name ?? '', (mix, name) => changeMarker(mix, index, { name })),
          figure('At', TIME, marker.at, (mix, at) => changeMarker(mix, index, { at })),
        ],
      }
    )
  }
  const loop = picked && timeline.loop.value
  return (
    loop && {
      title: 'Loop',
      figures: [
        figure('From', TIME, loop.from, (mix, from) => setLoop(mix, from, loop.to)),
        figure('To', TIME, loop.to, (mix, to) => setLoop(mix, loop.from, to)),
      ],
    }
  )
}
