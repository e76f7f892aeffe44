import { OFF_DB } from '../../mix/scales/decibels.ts'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { clamp } from '../../mix/scales/scale.ts'
import { type Ballistics, PEAK_HOLD_MS } from './ballistics.ts'
import type { FrameLoop } from './frame-loop.tsx'
import { type MeterLook, MeterPainter } from './meter-painter.ts'

const ARIA_UPDATE_MS = 500

export interface MeterFeed {
  readonly bars: readonly Ballistics[]
  read(peaks: Float32Array): void
  /** Called on each frame that brings a clip. */
  onClip(): void
}

/**
 * A canvas size in device pixels. It uses the browser's exact count unless that is implausible, as it is under device
 * emulation.
 */
function devicePixels(cssPx: number, ratio: number, exact: number | undefined): number {
  return exact !== undefined && Math.abs(exact - cssPx * ratio) <= 1 ? exact : Math.round(cssPx * ratio)
}

function updateAria(
  canvas: HTMLCanvasElement,
  bars: readonly Ballistics[],
  { minDb, maxDb }: MeterLook,
): void {
  const db = Math.round(Math.max(...bars.map((bar) => bar.peakDb)))
  const floorDb = Math.max(minDb, OFF_DB)
  const text = db > floorDb ? `${formatSigned(db, 0)} dBFS` : 'No signal'
  if (canvas.getAttribute('aria-valuetext') === text) return
  canvas.setAttribute('aria-valuetext', text)
  canvas.setAttribute('aria-valuenow', String(clamp(db, floorDb, maxDb)))
}

/**
 * Paints a meter's feed on a canvas while it is on screen, without involving Preact. Returns a function that stops it.
 */
export function runMeter(
  canvas: HTMLCanvasElement,
  look: MeterLook,
  feed: MeterFeed,
  loop: FrameLoop,
): () => void {
  const { bars } = feed
  const peaks = new Float32Array(bars.length)
  let size: ResizeObserverEntry | undefined
  let painter: MeterPainter | undefined
  let ratio = 0
  let onScreen = false
  let ariaUpdatedAtMs = 0
  let readAtMs = performance.now()

  function paint(): void {
    if (!size || !onScreen) return
    if (!painter || ratio !== devicePixelRatio) {
      const exact = size.devicePixelContentBoxSize?.[0]
      ratio = devicePixelRatio
      canvas.width = Math.max(1, devicePixels(size.contentRect.width, ratio, exact?.inlineSize))
      canvas.height = Math.max(1, devicePixels(size.contentRect.height, ratio, exact?.blockSize))
      painter = new MeterPainter(canvas, look, ratio)
    }
    painter.paint(bars)
  }

  function frame(timeMs: number): void {
    feed.read(peaks.fill(0))
    // Peaks that accumulated while the meter was off screen may be minutes old, so only a clip is kept from them.
    const stale = timeMs - readAtMs > PEAK_HOLD_MS
    readAtMs = timeMs
    for (let index = 0; index < bars.length; index++) {
      bars[index]!.advance(stale ? 0 : peaks[index]!, timeMs)
      if (peaks[index]! >= 1) {
        bars[index]!.clipped = true
        feed.onClip()
      }
    }
    paint()
    if (timeMs - ariaUpdatedAtMs < ARIA_UPDATE_MS) return
    ariaUpdatedAtMs = timeMs
    updateAria(canvas, bars, look)
  }

  function repaint(): void {
    painter = undefined
  }

  const resizes = new ResizeObserver((entries) => {
    size = entries.at(-1)
    repaint()
    paint()
  })
  const visibility = new IntersectionObserver((entries) => {
    onScreen = entries.at(-1)!.isIntersecting
    if (onScreen) loop.add(frame)
    else loop.delete(frame)
  })
  updateAria(canvas, bars, look)
  resizes.observe(canvas)
  visibility.observe(canvas)
  // A theme change triggers a CSS transition of the canvas's colours, so nothing has to poll for it.
  canvas.addEventListener('transitionend', repaint)
  canvas.addEventListener('contextrestored', repaint)
  return () => {
    resizes.disconnect()
    visibility.disconnect()
    canvas.removeEventListener('transitionend', repaint)
    canvas.removeEventListener('contextrestored', repaint)
    loop.delete(frame)
  }
}
