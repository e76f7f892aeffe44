import { addressOf } from '../../mix/parameters/builders.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { ConsoleState } from '../console-state.ts'
import type { Shortcut } from '../shortcut.ts'
import {
  duplicate,
  jump,
  loopAtPlayhead,
  markPlayhead,
  nudge,
  pointAtPlayhead,
  removePicked,
  split,
  trimToPlayhead,
  zoom,
} from './timeline-actions.ts'
import type { TimelineState } from './timeline-state.ts'

interface Item {
  readonly seconds: number
  readonly picked: boolean
  pick(): void
}

/** The clips or points of the cursor's row, in time order. */
function itemsOfRow(timeline: TimelineState): Item[] {
  const { address, channel = '' } = timeline.row ?? {}
  const picked = timeline.picked.value
  if (address) {
    return (timeline.mix.automation.get(address) ?? []).map(([seconds], index) => ({
      seconds,
      picked: picked?.kind === 'point' && picked.address === address && picked.index === index,
      pick(): void {
        timeline.picked.value = { kind: 'point', address, index }
      },
    }))
  }
  return timeline
    .clipsOn(channel)
    .sort((a, b) => a.startFrame - b.startFrame)
    .map((placed) => ({
      seconds: timeline.secondsOf(placed.startFrame),
      picked: timeline.clips.value.some(({ clip }) => clip === placed.clip),
      pick: () => timeline.pickClips([placed]),
    }))
}

/** Selects the next or previous item in the row. With none selected, it starts at the playhead. */
function stepAlong(timeline: TimelineState, by: number): void {
  const items = itemsOfRow(timeline)
  const now = items.findIndex(({ picked }) => picked)
  const index = now < 0 ? items.findLastIndex(({ seconds }) => seconds <= timeline.playheadSeconds) : now + by
  const item = items[clamp(index, 0, items.length - 1)]
  item?.pick()
  if (item && by) timeline.view.reveal(item.seconds)
}

function stepDown(timeline: TimelineState, by: number): void {
  const rows = timeline.rows.value
  const row = rows[clamp(rows.indexOf(timeline.row!) + by, 0, rows.length - 1)]
  if (!row) return
  timeline.picked.value = undefined
  timeline.goToRow(row.key)
  stepAlong(timeline, 0)
}

function toggleLanes(timeline: TimelineState): void {
  const { row } = timeline
  if (!row) return
  if (row.channel && !row.lanes.length) timeline.showLane(addressOf('ch', row.channel, 'gain'))
  else {
    timeline.setOpen(row.owner, !row.open)
    timeline.goToRow(row.owner)
  }
}

type Run = (timeline: TimelineState) => void

/** One row of the help dialog, with the action for each of its keys. */
interface KeyLine {
  readonly does: string
  /** The keys as the help dialog shows them, if that differs from the keys of `actions`. */
  readonly shown?: string
  readonly runs: Readonly<Record<string, Run>>
  readonly repeats?: true
}

/** Binds the four arrow keys. `run` gets the direction as steps right and down. */
function arrows(
  prefix: string,
  run: (timeline: TimelineState, right: number, down: number) => void,
): KeyLine['runs'] {
  const steps = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] } as const
  return Object.fromEntries(
    Object.entries(steps).map(([name, [right, down]]): [string, Run] => [
      `${prefix}Arrow${name}`,
      (t) => run(t, right, down),
    ]),
  )
}

function flip(flag: { value: boolean }): void {
  flag.value = !flag.value
}

/** These work wherever the focus is, while the timeline is shown. */
const ANYWHERE: readonly KeyLine[] = [
  { does: 'Split at the playhead', runs: { S: split } },
  {
    does: 'Trim the start, or the end, to the playhead',
    runs: { '[': (t) => trimToPlayhead(t, 'start'), ']': (t) => trimToPlayhead(t, 'end') },
  },
  { does: 'Duplicate', runs: { 'Ctrl+D': duplicate } },
  {
    does: 'Start, or end, the loop at the playhead',
    runs: { I: (t) => loopAtPlayhead(t, 'start'), O: (t) => loopAtPlayhead(t, 'end') },
  },
  { does: 'Add a marker', runs: { M: markPlayhead } },
  { does: 'Previous or next marker', runs: { ',': (t) => jump(t, -1), '.': (t) => jump(t, 1) } },
  {
    does: 'Zoom; so do Ctrl+wheel and a pinch',
    shown: '+ or −',
    repeats: true,
    runs: { '+': (t) => zoom(t, 1), '=': (t) => zoom(t, 1), '-': (t) => zoom(t, -1) },
  },
  { does: 'Fit the whole mix', runs: { Z: ({ view }) => view.fit() } },
  { does: 'Snap; Alt suspends it in a drag', runs: { N: ({ snaps }) => flip(snaps) } },
  { does: 'Open or close a row’s automation', runs: { A: toggleLanes } },
  { does: 'Draw automation', runs: { D: ({ draws }) => flip(draws) } },
  { does: 'Add a point at the playhead; so does a double-click on a lane', runs: { P: pointAtPlayhead } },
]

const IN_ROWS: readonly KeyLine[] = [
  {
    does: 'Pick a row, and a clip or point in it',
    shown: 'Arrows',
    repeats: true,
    runs: arrows('', (t, right, down) => (down || !t.row ? stepDown(t, down) : stepAlong(t, right))),
  },
  {
    does: 'Move it by the grid; with Shift, by a tenth',
    shown: 'Alt+arrows',
    repeats: true,
    runs: {
      ...arrows('Alt+', nudge),
      ...arrows('Alt+Shift+', (t, right, down) => nudge(t, right / 10, down)),
    },
  },
]

const TYPE: KeyLine = {
  does: 'Type its figures',
  runs: {
    Enter(timeline): void {
      if (timeline.picked.value) timeline.typing.value = ''
    },
  },
}
const REMOVE: KeyLine = {
  does: 'Remove it',
  shown: 'Delete',
  runs: { Delete: removePicked, Backspace: removePicked },
}

export const TIMELINE_SHEET: readonly [string, string][] = [...IN_ROWS, TYPE, REMOVE, ...ANYWHERE].map(
  ({ shown, runs, does }) => [shown ?? Object.keys(runs).join(' or '), does],
)

/** The timeline's shortcuts that apply to the focused element. They take priority over the console's. */
export function timelineShortcuts({ timeline, shownView }: ConsoleState, target: Element): Shortcut[] {
  if (shownView.value !== 'timeline') return []
  // Inside the timeline, Delete is consumed even with nothing selected, so that an extra press does not remove
  // strips.
  const removes = target.closest('.timeline')
    ? !target.matches('.lane-name')
    : timeline.picked.value && !target.closest('.strips')
  return [
    ...ANYWHERE,
    ...(target.closest('.rows, .marker') ? IN_ROWS : []),
    ...(target.matches('.rows') ? [TYPE] : []),
    ...(removes ? [REMOVE] : []),
  ].flatMap(({ does, runs, repeats }) =>
    Object.entries(runs).map(([key, run]) => ({ keys: [key], does, repeats, run: () => run(timeline) })),
  )
}
