import type { JSX } from 'preact'
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks'
import { watchSize } from '../../widgets/parts/watch-size.ts'
import { useConsole } from '../console-state.ts'
import { PlayheadFollower } from './playhead.tsx'
import { RowView } from './row-view.tsx'
import { bottomOf } from './rows.ts'
import { Markers, Ruler } from './ruler.tsx'
import { timesBetween } from './ruler-marks.ts'
import { ScrollBar } from './scroll-bar.tsx'
import { TimelineContext, TimelinePointers, useTimeline } from './timeline-pointers.ts'
import { Tools } from './tools.tsx'

/** Rows this far outside the view are rendered too, so that scrolling shows no gaps. */
const OVERSCAN_PX = 100
/** Space under the last row, for the scroll bar. */
const FOOTER_PX = 10
/** In playback the position advances by less than this between two updates. More than this is a seek. */
const JUMP_SECONDS = 1

/** Lines through all the rows: the grid, the loop, the markers, and what a drag has snapped to. */
function Guides(): JSX.Element {
  const { view, markers, loop, snapLineSeconds, desk } = useTimeline().timeline
  const lines = (times: readonly number[]): string =>
    times
      .filter((seconds) => view.shows(seconds))
      .map((seconds) => `M${Math.round(view.xOf(seconds)) + 0.5} 0V99999`)
      .join('')
  const grid = timesBetween(view.fromSeconds.value, view.toSeconds.value, view.steps.value.labelSeconds)
  const looped = desk.session.transport.loop.value && loop.value
  return (
    <div class="over-rows">
      {looped && <div class="loop-shade" style={view.boxOf(looped.from, looped.to)} />}
      <svg aria-hidden="true">
        <path class="grid-lines" d={lines(grid)} />
        <path class="marker-lines" d={lines(markers.value.map(({ at }) => at))} />
        <path class="snap-line" d={lines([snapLineSeconds.value ?? -1])} />
      </svg>
    </div>
  )
}

function Rows(): JSX.Element {
  const { timeline, pointers } = useTimeline()
  const rows = timeline.rows.value
  const topPx = timeline.scrollTopPx.value
  const bottomPx = topPx + timeline.rowSpace.value.heightPx
  useLayoutEffect(() => {
    const scroller = pointers.scroller.current
    if (scroller && Math.abs(scroller.scrollTop - topPx) > 1) scroller.scrollTop = topPx
  }, [topPx])
  return (
    <div
      ref={pointers.rows}
      class="rows"
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it is one stop, and the arrows move within it
      tabIndex={0}
      aria-label="Clips and automation"
      style={{ minHeight: `${bottomOf(rows.at(-1)) + FOOTER_PX}px` }}
    >
      <Guides />
      {rows
        .filter((row) => bottomOf(row) > topPx - OVERSCAN_PX && row.topPx < bottomPx + OVERSCAN_PX)
        .map((row) => (
          <RowView key={row.key} row={row} />
        ))}
      <div class="over-rows front">
        <PlayheadFollower class="playhead" />
      </div>
    </div>
  )
}

export function Timeline(): JSX.Element {
  const { timeline, session } = useConsole()
  const parts = useMemo(() => ({ timeline, pointers: new TimelinePointers(timeline) }), [timeline])
  const { pointers } = parts
  const head = useRef<HTMLDivElement>(null)

  useLayoutEffect(() => {
    const scroller = pointers.scroller.current!
    const measure = (): void => {
      timeline.view.widthPx.value = pointers.ruler.current!.clientWidth
      timeline.rowSpace.value = {
        heightPx: scroller.clientHeight - head.current!.offsetHeight - FOOTER_PX,
        minRowPx: matchMedia('(pointer: coarse)').matches ? 44 : 20,
      }
    }
    const stopWatching = watchSize([scroller, head.current!], measure)
    measure()
    scroller.scrollTop = timeline.scrollTopPx.peek()
    timeline.scrollTopPx.value = scroller.scrollTop
    return () => {
      stopWatching()
      pointers.cancel()
    }
  }, [parts])

  useEffect(() => {
    const { seconds, playing } = session.transport
    let before = seconds.peek()
    return seconds.subscribe((now) => {
      const advancing = playing.peek() && now > before && now < before + JUMP_SECONDS
      if (now !== before && !pointers.dragging) {
        if (advancing) timeline.view.follow(before, now)
        else timeline.view.reveal(now)
      }
      before = now
    })
  }, [parts])

  return (
    <TimelineContext.Provider value={parts}>
      <section class="pane timeline" aria-label="Timeline">
        <Tools />
        <div
          ref={pointers.scroller}
          class="lanes"
          {...pointers.handlers}
          onScroll={({ currentTarget }) => {
            timeline.scrollTopPx.value = currentTarget.scrollTop
          }}
        >
          <div class="lanes-content">
            <div ref={head} class="ruler-row">
              <Markers />
              <Ruler />
            </div>
            <Rows />
          </div>
        </div>
        <ScrollBar />
      </section>
    </TimelineContext.Provider>
  )
}
