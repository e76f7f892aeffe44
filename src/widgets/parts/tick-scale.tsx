import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { percent } from './css-values.ts'
import { legible, type Tick } from './ticks.ts'

const LINE_HEIGHT = 1.2

/** Marks beside a travel, each labelled if there is room. */
export function TickScale({
  ticks,
  fontSizePx,
  onLabelWidth,
}: {
  ticks: readonly Tick[]
  fontSizePx: number
  /** Reports the width of the widest label, and again if the font changes. It must be a stable function. */
  onLabelWidth?(widthPx: number): void
}): JSX.Element {
  const element = useRef<HTMLDivElement>(null)
  const sizer = useRef<HTMLDivElement>(null)
  const [heightPx, setHeightPx] = useState(0)
  useLayoutEffect(() => {
    const observer = new ResizeObserver((entries) => {
      for (const { target, contentRect } of entries) {
        if (target === sizer.current) onLabelWidth?.(contentRect.width)
        else setHeightPx(contentRect.height)
      }
    })
    observer.observe(element.current!)
    if (sizer.current) observer.observe(sizer.current)
    return () => observer.disconnect()
  }, [onLabelWidth])
  const lines = (some: readonly Tick[]): string => some.map((tick) => tick.text).join('\n')
  const labelled = legible(ticks, (fontSizePx * LINE_HEIGHT) / heightPx)
  const downward = ticks.toSorted((a, b) => b.position - a.position)
  const rows = downward.map(({ position }, index) => percent((downward[index - 1]?.position ?? 1) - position))
  return (
    <div
      ref={element}
      class="gw-scale"
      aria-hidden="true"
      style={{ fontSize: `${fontSizePx}px`, gridTemplateRows: rows.join(' ') }}
    >
      {downward.map((tick) => (
        <div key={tick.position} class="gw-tick" data-reference={tick.reference || undefined}>
          {labelled.has(tick) && <span>{tick.text}</span>}
        </div>
      ))}
      {onLabelWidth && (
        <div
          ref={sizer}
          class="gw-label-sizer"
          data-labels={lines(ticks)}
          data-reference-labels={lines(ticks.filter((tick) => tick.reference))}
        />
      )}
    </div>
  )
}
