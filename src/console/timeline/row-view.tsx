import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { placeClips } from '../../mix/edits/clip-edits.ts'
import { clearLane } from '../../mix/edits/lane-edits.ts'
import { filesOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { isOfKind, parseOwner } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import { Icon } from '../parts/icon.tsx'
import { ClipView } from './clip-view.tsx'
import { LaneView, OverlayCurve } from './lane-view.tsx'
import { MissingClip } from './missing-clip.tsx'
import { laneName, ownerName } from './row-labels.ts'
import type { Row } from './rows.ts'
import { useTimeline } from './timeline-pointers.ts'

/** More curves than this over one row would be unreadable. */
const MAX_OVERLAY_CURVES = 2

function Clips({ id, heightPx, color }: { id: string; heightPx: number; color: string }): JSX.Element {
  const { timeline } = useTimeline()
  const { view, sources } = timeline
  // Re-render when audio has loaded, which changes the outline but not the channel.
  void timeline.desk.session.outline.value
  const clips = useComputed(() => timeline.previewMix.value.channels.get(id)?.clips).value ?? []
  const selected = new Set(timeline.clips.value.map(({ clip }) => clip))
  const [fromFrame, toFrame] = [view.fromSeconds, view.toSeconds].map(
    ({ value }) => value * sources.sampleRate,
  )
  return (
    <>
      {clips.map((clip, index) => {
        const src = filesOf(clip).find((each) => !sources.shapeOf(each))
        return src && <MissingClip key={`missing ${index}`} clip={clip} src={src} />
      })}
      {placeClips(id, clips, sources).map(
        (placed, index) =>
          placed.endFrame > fromFrame! &&
          placed.startFrame < toFrame! && (
            <ClipView
              key={index}
              placed={placed}
              selected={selected.has(placed.clip)}
              color={color}
              heightPx={heightPx}
            />
          ),
      )}
    </>
  )
}

function OwnerRow({ row, color }: { row: Row; color: string }): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const { owner, channel, lanes, isExpanded, heightPx } = row
  const name = ownerName(timeline.desk.session.mix.peek(), owner)

  function select(event: MouseEvent): void {
    timeline.selected.value = undefined
    timeline.cursor.value = owner
    if (channel) timeline.desk.selection.click([channel], event)
    else timeline.setExpanded(owner, !isExpanded)
  }

  function pressSpace(event: PointerEvent): void {
    pointers.press(event, () => {
      timeline.selected.value = undefined
      timeline.cursor.value = owner
      return {}
    })
  }

  return (
    <>
      <div class="row-head">
        <button type="button" class="lane-name truncated" tabIndex={-1} title={name} onClick={select}>
          {name}
        </button>
        {lanes.length > 0 && (
          <button
            type="button"
            class="row-button"
            aria-label={`${name} lanes`}
            aria-expanded={isExpanded}
            title="Automation lanes (A)"
            onClick={() => timeline.setExpanded(owner, !isExpanded)}
          >
            <Icon name="unfold" />
          </button>
        )}
      </div>
      <div class="row-body" onPointerDown={pressSpace}>
        {channel && <Clips id={channel} heightPx={heightPx} color={color} />}
        {!isExpanded && lanes.length > 0 && (
          <svg class="overlay-curves" aria-hidden="true">
            {lanes.slice(0, MAX_OVERLAY_CURVES).map((address) => (
              <OverlayCurve key={address} address={address} heightPx={heightPx} />
            ))}
          </svg>
        )}
      </div>
    </>
  )
}

function LaneRow({ row }: { row: Row }): JSX.Element {
  const { timeline } = useTimeline()
  const address = row.address!
  const mix = timeline.desk.session.mix.peek()

  function clear(): void {
    timeline.selected.value = undefined
    timeline.setLanePinned(address, false)
    timeline.commit((before) => clearLane(before, address))
  }

  return (
    <>
      <div class="row-head">
        <span class="lane-label" title={address}>
          {laneName(mix, address)}
        </span>
        <button
          type="button"
          class="row-button"
          aria-label={`Clear ${labelOf(mix, address)}`}
          title="Clear this lane"
          onClick={clear}
        >
          <Icon name="close" />
        </button>
      </div>
      <div class="row-body">
        <LaneView row={row} />
      </div>
    </>
  )
}

export function RowView({ row }: { row: Row }): JSX.Element {
  const { timeline } = useTimeline()
  const { selection, silenced, session } = timeline.desk
  const { key, owner, channel = '' } = row
  const selected = useComputed(() => selection.has(channel)).value
  const silent = useComputed(() => isOfKind('ch', owner) && silenced.value.has(owner)).value
  const atCursor = useComputed(() => timeline.cursor.value === key).value
  const { kind, id } = parseOwner(owner)!
  const { channels, buses, gangs } = session.mix.peek()
  const strip =
    kind === 'bus' ? buses.get(id) : channels.get(kind === 'gang' ? (gangs.get(id)?.members[0] ?? '') : id)
  const color = strip ? colorOf(strip) : 'var(--gw-accent)'
  return (
    <div
      class={row.address ? 'lane automation' : 'lane'}
      style={{ '--color': color, top: `${row.topPx}px`, height: `${row.heightPx}px` }}
      data-selected={selected || undefined}
      data-silent={silent || undefined}
      data-cursor={atCursor || undefined}
    >
      {row.address ? <LaneRow row={row} /> : <OwnerRow row={row} color={color} />}
    </div>
  )
}
