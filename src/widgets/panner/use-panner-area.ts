import type { RefObject } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { watchSize } from '../parts/watch-size.ts'
import type { Point } from './angles.ts'
import { type Box, type Cap, type LabelBox, layOutLabels, type Size } from './label-layout.ts'

/** What a source has in both an MDP and a CMDP. */
export interface PannerSource {
  readonly id: string
  readonly label: string
  readonly level: number
  readonly color?: string
  readonly muted?: boolean
  readonly hidden?: boolean
  /** Shown as a badge and a longer shadow, unless it is 0. */
  readonly elevationDeg?: number
}

export interface PannerProps {
  /** The whole control's name for assistive technology. */
  label: string
  levelQuantity: Quantity
  /** Lets a Ctrl-drag and a slider of its own change each source's `elevationDeg`. */
  editsElevation?: boolean
  selectedId?: string
  /** A source has been pressed, or reached by keyboard. */
  onSelect?(id: string): void
  /** A gesture begins on these sources. Each finger has its own, so gestures may overlap. */
  onGrab?(ids: readonly string[]): void
  onRelease?(ids: readonly string[]): void
  disabled?: boolean
}

export interface PannerArea extends Size {
  readonly element: RefObject<HTMLDivElement | null>
  readonly capRadiusPx: number
  readonly fontPx: number
  /** Lays out the sources' labels, given the centres of their caps. */
  placeLabels(caps: readonly Cap[], obstacles?: readonly Box[]): (LabelBox | undefined)[]
}

const MAX_LABEL_EM = 9

/** Measures a panner's drawing area, and sizes caps and labels to suit it and the number of sources. */
export function usePannerArea(labels: readonly string[]): PannerArea {
  const element = useRef<HTMLDivElement>(null)
  const [size, setSize] = useState<Size>({ width: 0, height: 0 })
  const [fontsLoaded, setFontsLoaded] = useState(0)
  useLayoutEffect(() => {
    const area = element.current!
    const measure = (): void => {
      // Unlike clientWidth and getBoundingClientRect, the computed size is neither rounded nor scaled by a transform.
      const { width, height } = getComputedStyle(area)
      setSize({ width: Number.parseFloat(width) || 0, height: Number.parseFloat(height) || 0 })
    }
    const remeasureText = (): void => setFontsLoaded((count) => count + 1)
    const stopWatching = watchSize([area], measure)
    measure()
    document.fonts.addEventListener('loadingdone', remeasureText)
    return () => {
      stopWatching()
      document.fonts.removeEventListener('loadingdone', remeasureText)
    }
  }, [])

  const sidePx = Math.min(size.width, size.height)
  const capRadiusPx = Math.round(
    clamp(Math.min(sidePx * 0.05, (sidePx * 0.18) / Math.sqrt(labels.length || 1)), 8, 24),
  )
  const fontPx = clamp(Math.round(6.5 + capRadiusPx * 0.28), 9, 13)
  const widths = useMemo(() => {
    const context = new OffscreenCanvas(1, 1).getContext('2d')!
    if (element.current) context.font = `500 ${fontPx}px ${getComputedStyle(element.current).fontFamily}`
    return labels.map(
      (label) => Math.min(Math.ceil(context.measureText(label).width), MAX_LABEL_EM * fontPx) + 6,
    )
  }, [labels.join('\n'), labels.length, fontPx, size, fontsLoaded])

  return {
    ...size,
    element,
    capRadiusPx,
    fontPx,
    placeLabels: (caps, obstacles = []) =>
      layOutLabels(
        caps.map((cap, index) => ({ ...cap, width: widths[index]!, height: fontPx + 3 })),
        capRadiusPx,
        size,
        obstacles,
      ),
  }
}

/** Converts a point in the area to client coordinates. `zoom` is the number of client pixels in one of the area's. */
export function toClientPoint(area: PannerArea, { x, y }: Point): Point & { zoom: number } {
  const box = area.element.current!.getBoundingClientRect()
  const zoom = box.width / area.width
  return { x: box.x + x * zoom, y: box.y + y * zoom, zoom }
}
