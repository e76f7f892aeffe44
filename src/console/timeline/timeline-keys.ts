import { addressOf } from '../../mix/parameters/builders.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { ConsoleState } from '../console-state.ts'
import type { Shortcut } from '../shortcut.ts'
import {
  addMarkerAtPlayhead,
  addPointAtPlayhead,
  duplicate,
  jumpToMarker,
  loopAtPlayhead,
  nudge,
  removeSelection,
  split,
  trimToPlayhead,
  zoom,
} from './timeline-actions.ts'
import type { TimelineState } from './timeline-state.ts'

interface Item {
  readonly seconds: number
  readonly selected: boolean
  select(): void
}

/** The clips or points of the cursor's row, in time order. */
function itemsOfRow(timeline: TimelineState): Item[] {
  const { address, channel = '' } = timeline.row ?? {}
  const selected = timeline.selected.value
  if (address) {
    return (timeline.mix.automation.get(address) ?? []).map(([seconds], index) => ({
      seconds,
      selected: selected?.kind === 'point' && selected.address === address && selected.index === index,
      select(): void {
        timeline.selected.value = { kind: 'point', address, index }
      },
    }))
  }
  return timeline
    .clipsOn(channel)
    .sort((a, b) => a.startFrame - b.startFrame)
    .map((placed) => ({
      seconds: timeline.secondsOf(placed.startFrame),
      selected: timeline.clips.value.some(({ clip }) => clip === placed.clip),
      select: () => timeline.selectClips([placed]),
    }))
}

/** Selects the next or previous item in the row. With none selected, it starts at the playhead. */
function selectAlongRow(timeline: TimelineState, by: number): void {
  const items = itemsOfRow(timeline)
  const now = items.findIndex(({ selected }) => selected)
  const index = now < 0 ? items.findLastIndex(({ seconds }) => seconds <= timeline.playheadSeconds) : now + by
  const item = items[clamp(index, 0, items.length - 1)]
  item?.select()
  if (item && by) timeline.view.reveal(item.seconds)
}

function moveCursorDown(timeline: TimelineState, by: number): void {
  const rows = timeline.rows.value
  const row = rows[clamp(rows.indexOf(timeline.row!) + by, 0, rows.length - 1)]
  if (!row) return
  timeline.selected.value = undefined
  timeline.goToRow(row.key)
  selectAlongRow(timeline, 0)
}

function toggleLanes(timeline: TimelineState): void {
  const { row } = timeline
  if (!row) return
  if (row.channel && !row.lanes.length) timeline.showLane(addressOf('ch', row.channel, 'gain'))
  else {
    timeline.setExpanded(row.owner, !row.isExpanded)
    timeline.goToRow(row.owner)
  }
}

type Run = (timeline: TimelineState) => void

/** One row of the help dialog, with the action for each of its keys. */
interface KeyBinding {
  readonly description: string
  /** The keys as the help dialog shows them, if that differs from the keys of `actions`. */
  readonly keysLabel?: string
  readonly actions: Readonly<Record<string, Run>>
  readonly repeats?: true
}

/** Binds the four arrow keys. `run` gets the direction as steps right and down. */
function arrows(
  prefix: string,
  run: (timeline: TimelineState, right: number, down: number) => void,
): KeyBinding['actions'] {
  const steps = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] } as const
  return Object.fromEntries(
    Object.entries(steps).map(([name, [right, down]]): [string, Run] => [
      `${prefix}Arrow${name}`,
      (t) => run(t, right, down),
    ]),
  )
}

function toggle(flag: { value: boolean }): void {
  flag.value = !flag.value
}

/** These work wherever the focus is, while the timeline is shown. */
const ANYWHERE: readonly KeyBinding[] = [
  { description: 'Split at the playhead', actions: { S: split } },
  {
    description: 'Trim the start, or the end, to the playhead',
    actions: { '[': (t) => trimToPlayhead(t, 'start'), ']': (t) => trimToPlayhead(t, 'end') },
  },
  { description: 'Duplicate', actions: { 'Ctrl+D': duplicate } },
  {
    description: 'Start, or end, the loop at the playhead',
    actions: { I: (t) => loopAtPlayhead(t, 'start'), O: (t) => loopAtPlayhead(t, 'end') },
  },
  { description: 'Add a marker', actions: { M: addMarkerAtPlayhead } },
  {
    description: 'Previous or next marker',
    actions: { ',': (t) => jumpToMarker(t, -1), '.': (t) => jumpToMarker(t, 1) },
  },
  {
    description: 'Zoom; so do Ctrl+wheel and a pinch',
    keysLabel: '+ or −',
    repeats: true,
    actions: { '+': (t) => zoom(t, 1), '=': (t) => zoom(t, 1), '-': (t) => zoom(t, -1) },
  },
  { description: 'Fit the whole mix', actions: { Z: ({ view }) => view.fit() } },
  {
    description: 'Snap; Alt suspends it in a drag',
    actions: { N: ({ snapEnabled }) => toggle(snapEnabled) },
  },
  { description: 'Open or close a row’s automation', actions: { A: toggleLanes } },
  { description: 'Draw automation', actions: { D: ({ drawMode }) => toggle(drawMode) } },
  {
    description: 'Add a point at the playhead; so does a double-click on a lane',
    actions: { P: addPointAtPlayhead },
  },
]

const IN_ROWS: readonly KeyBinding[] = [
  {
    description: 'Select a row, and a clip or point in it',
    keysLabel: 'Arrows',
    repeats: true,
    actions: arrows('', (t, right, down) =>
      down || !t.row ? moveCursorDown(t, down) : selectAlongRow(t, right),
    ),
  },
  {
    description: 'Move the selection by a grid step; with Shift, a tenth of one',
    keysLabel: 'Alt+arrows',
    repeats: true,
    actions: {
      ...arrows('Alt+', nudge),
      ...arrows('Alt+Shift+', (t, right, down) => nudge(t, right / 10, down)),
    },
  },
]

const EDIT_FIELDS: KeyBinding = {
  description: 'Type values for the selection',
  actions: {
    Enter(timeline): void {
      if (timeline.selected.value) timeline.fieldToFocus.value = ''
    },
  },
}
const REMOVE: KeyBinding = {
  description: 'Remove the selection',
  keysLabel: 'Delete',
  actions: { Delete: removeSelection, Backspace: removeSelection },
}

export const TIMELINE_HELP: readonly [string, string][] = [...IN_ROWS, EDIT_FIELDS, REMOVE, ...ANYWHERE].map(
  ({ keysLabel, actions, description }) => [keysLabel ?? Object.keys(actions).join(' or '), description],
)

/** The timeline's shortcuts that apply to the focused element. They take priority over the console's. */
export function timelineShortcuts({ timeline, shownView }: ConsoleState, target: Element): Shortcut[] {
  if (shownView.value !== 'timeline') return []
  // Inside the timeline, Delete is consumed even with nothing selected, so that an extra press does not remove
  // strips.
  const removes = target.closest('.timeline')
    ? !target.matches('.lane-name')
    : timeline.selected.value && !target.closest('.strips')
  return [
    ...ANYWHERE,
    ...(target.closest('.rows, .marker') ? IN_ROWS : []),
    ...(target.matches('.rows') ? [EDIT_FIELDS] : []),
    ...(removes ? [REMOVE] : []),
  ].flatMap(({ description, actions, repeats }) =>
    Object.entries(actions).map(([key, run]) => ({
      keys: [key],
      description,
      repeats,
      run: () => run(timeline),
    })),
  )
}
