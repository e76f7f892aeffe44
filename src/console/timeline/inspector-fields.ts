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
import type { MixEdit, TimelineState } from './timeline-state.ts'

/** An editable number or name in the inspector. */
export interface InspectorField {
  readonly label: string
  readonly text: string
  /** The edit that sets the field to the typed text; undefined if the text cannot be parsed. */
  changeFor(typed: string): MixEdit | undefined
}

export interface InspectorContent {
  readonly title: string
  readonly fields: readonly InspectorField[]
}

type TextFormat<T> = { format(value: T): string; parse(text: string): T | undefined }

const TIME: TextFormat<number> = { format: (seconds) => formatTime(seconds + 0.0005, 3), parse: parseTime }
const SECONDS: TextFormat<number> = { format: (seconds) => `${seconds.toFixed(3)} s`, parse: parseTime }
const NAME: TextFormat<string> = { format: (name) => name, parse: (text) => text.trim() }
const SWITCH: TextFormat<boolean> = {
  format: (on) => (on ? 'On' : 'Off'),
  parse: (text) => (/^\s*(on|1)\s*$/i.test(text) ? true : /^\s*(off|0)\s*$/i.test(text) ? false : undefined),
}

function field<T>(
  label: string,
  textFormat: TextFormat<T>,
  value: T,
  edit: (mix: Mix, value: T) => Mix,
): InspectorField {
  return {
    label,
    text: textFormat.format(value),
    changeFor(typed: string): MixEdit | undefined {
      const parsed = textFormat.parse(typed)
      return parsed === undefined ? undefined : (mix) => edit(mix, parsed)
    },
  }
}

function clipFields(placed: PlacedClip): InspectorField[] {
  const { startFrame, sampleRate } = placed
  const inFrames = (
    label: string,
    textFormat: TextFormat<number>,
    frames: number,
    edit: (mix: Mix, frames: number) => Mix,
  ): InspectorField =>
    field(label, textFormat, frames / sampleRate, (mix, seconds) => edit(mix, seconds * sampleRate))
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
    field('Gain', faderLevel, placed.clip.gain ?? 0, (mix, gainDb) => setClipGain(mix, placed, gainDb)),
  ]
}

function pointFields(address: Address, index: number, [seconds, value]: Breakpoint): InspectorField[] {
  const { quantity } = parseAddress(address)!.descriptor as { quantity?: Quantity }
  return [
    field('At', TIME, seconds, (mix, time) => movePoint(mix, address, index, [time, value])),
    field('Value', (quantity ?? SWITCH) as TextFormat<typeof value>, value, (mix, typed) =>
      movePoint(mix, address, index, [seconds, typed]),
    ),
  ]
}

/**
 * The fields of the timeline's selection, including a drag in progress. Undefined if nothing is selected, or it was
 * removed.
 */
export function inspectorContentOf(timeline: TimelineState): InspectorContent | undefined {
  const selected = timeline.selected.value
  if (selected?.kind === 'clips') {
    const clips = timeline.clips.value
    if (clips.length > 1) return { title: `${clips.length} clips`, fields: [] }
    return clips[0] && { title: fileNameOf(clips[0].clip.src), fields: clipFields(clips[0]) }
  }
  if (selected?.kind === 'point') {
    const { address, index } = selected
    const mix = timeline.previewMix.value
    const point = mix.automation.get(address)?.[index]
    return point && { title: labelOf(mix, address), fields: pointFields(address, index, point) }
  }
  if (selected?.kind === 'marker') {
    const { index } = selected
    const marker = timeline.markers.value[index]
    return (
      marker && {
        title: 'Marker',
        fields: [
          field('Name', NAME, marker.name ?? '', (mix, name) => changeMarker(mix, index, { name })),
          field('At', TIME, marker.at, (mix, at) => changeMarker(mix, index, { at })),
        ],
      }
    )
  }
  const loop = selected && timeline.loop.value
  return (
    loop && {
      title: 'Loop',
      fields: [
        field('From', TIME, loop.from, (mix, from) => setLoop(mix, from, loop.to)),
        field('To', TIME, loop.to, (mix, to) => setLoop(mix, loop.from, to)),
      ],
    }
  )
}
