import { clamp } from '../../mix/scales/scale.ts'
import type { Ballistics } from './ballistics.ts'
import {
  layOutWells,
  levelAt,
  type MeterRange,
  meterPosition,
  type Wells,
  warnFraction,
} from './meter-geometry.ts'

export interface MeterLook extends MeterRange {
  readonly bars: number
  readonly showUnity: boolean
}

interface Palette {
  readonly ok: string
  readonly warn: string
  readonly clip: string
  readonly well: string
  readonly unity: string
}

/** What a bar currently shows: the pixel rows of its top and of its peak mark, and its clip lamp. */
interface Shown {
  level: number
  peak: number
  clipped: boolean
}

/** In CSS pixels. meter.css makes the canvas overhang the travel by the same amounts. */
const ABOVE_TRAVEL_PX = 10
const BELOW_TRAVEL_PX = 2
const LAMP_PX = 6
const PEAK_MARK_PX = 2
const WELL_RADIUS_PX = 2.5
const BAR_RADIUS_PX = 1.5

/** meter.css puts the theme's colours in these properties, where the browser resolves them. */
function paletteOf(canvas: HTMLCanvasElement): Palette {
  const style = getComputedStyle(canvas)
  return {
    ok: style.borderBottomColor,
    warn: style.borderLeftColor,
    clip: style.borderTopColor,
    well: style.borderRightColor,
    unity: style.color,
  }
}

/** Paints a meter of one size, look and theme. All lengths are device pixels. */
export class MeterPainter {
  readonly #context: CanvasRenderingContext2D
  readonly #look: MeterLook
  readonly #palette: Palette
  readonly #wells: Wells
  readonly #ratio: number
  readonly #pixel: number
  readonly #top: number
  readonly #bottom: number
  readonly #lit: CanvasPattern
  readonly #shown: Shown[]

  constructor(canvas: HTMLCanvasElement, look: MeterLook, ratio: number) {
    this.#context = canvas.getContext('2d')!
    this.#look = look
    this.#palette = paletteOf(canvas)
    this.#ratio = ratio
    this.#pixel = Math.max(1, Math.round(ratio))
    this.#wells = layOutWells(canvas.width, look.bars, this.#pixel)
    this.#top = Math.round(ABOVE_TRAVEL_PX * ratio)
    this.#bottom = canvas.height - Math.round(BELOW_TRAVEL_PX * ratio)
    this.#lit = this.#context.createPattern(this.#colorColumn(), 'repeat-x')!
    this.#shown = this.#wells.lefts.map(() => ({ level: this.#bottom, peak: this.#bottom, clipped: false }))
    this.#paintWells()
  }

  /** Repaints only the bars and lamps that have changed. */
  paint(bars: readonly Ballistics[]): void {
    for (let index = 0; index < bars.length; index++) {
      const { levelDb, peakDb, clipped } = bars[index]!
      const shown = this.#shown[index]!
      const left = this.#wells.lefts[index]!
      const level = this.#rowOf(levelDb)
      const peak = this.#rowOf(peakDb)
      if (clipped !== shown.clipped) this.#paintLamp(left, clipped)
      if (level !== shown.level || peak !== shown.peak)
        this.#paintBar(left + this.#wells.inset, level, peak, shown)
      shown.level = level
      shown.peak = peak
      shown.clipped = clipped
    }
  }

  /** The top edge of a bar at this level. */
  #rowOf(db: number): number {
    return Math.round(this.#bottom - clamp(meterPosition(this.#look, db), 0, 1) * (this.#bottom - this.#top))
  }

  /** One pixel wide, each row in the colour of its level. */
  #colorColumn(): OffscreenCanvas {
    const height = this.#context.canvas.height
    const column = new OffscreenCanvas(1, height)
    const context = column.getContext('2d', { willReadFrequently: true })!
    context.fillStyle = this.#palette.ok
    context.fillRect(0, 0, 1, height)
    context.fillStyle = this.#palette.warn
    for (let row = 0; row < this.#bottom; row++) {
      context.globalAlpha = warnFraction(
        levelAt(this.#look, (this.#bottom - row - 0.5) / (this.#bottom - this.#top)),
      )
      if (context.globalAlpha === 0) break
      context.fillRect(0, row, 1, 1)
    }
    context.globalAlpha = 1
    context.fillStyle = this.#palette.clip
    if (this.#look.maxDb > 0) context.fillRect(0, 0, 1, this.#rowOf(0))
    return column
  }

  #paintWells(): void {
    const context = this.#context
    const { lefts, width } = this.#wells
    const { height } = context.canvas
    const top = this.#top - (height - this.#bottom)
    context.fillStyle = this.#palette.well
    for (const left of lefts) this.#rounded(left, top, width, height - top, WELL_RADIUS_PX)
    for (const left of lefts) this.#paintLamp(left, false)
    if (lefts.length) this.#paintUnity(lefts[0]!, lefts.at(-1)! + width - lefts[0]!)
  }

  #paintLamp(left: number, lit: boolean): void {
    const height = Math.round(LAMP_PX * this.#ratio)
    this.#context.clearRect(left, 0, this.#wells.width, height)
    this.#context.fillStyle = lit ? this.#palette.clip : this.#palette.well
    this.#rounded(left, 0, this.#wells.width, height, WELL_RADIUS_PX)
  }

  #paintUnity(left: number, width: number): void {
    const { minDb, maxDb, showUnity } = this.#look
    if (!showUnity || minDb > 0 || maxDb < 0) return
    this.#context.fillStyle = this.#palette.unity
    this.#context.fillRect(left, this.#rowOf(0) - this.#pixel, width, this.#pixel)
  }

  /**
   * Repaints only the changed part of a bar: from the higher of the old and new peaks down to the part that stays lit.
   */
  #paintBar(left: number, level: number, peak: number, before: Shown): void {
    const context = this.#context
    const width = this.#wells.width - 2 * this.#wells.inset
    const radius = BAR_RADIUS_PX * this.#ratio
    const from = Math.min(peak, before.peak)
    const solidFrom = Math.max(level, before.level) + Math.ceil(PEAK_MARK_PX * this.#ratio)
    const to = solidFrom < this.#bottom - 2 * radius ? solidFrom : this.#bottom
    context.clearRect(left, from, width, to - from)
    context.fillStyle = this.#palette.well
    context.fillRect(left, from, width, to - from)
    const unity = this.#rowOf(0)
    if (from < unity && unity <= to) this.#paintUnity(left, width)
    context.fillStyle = this.#lit
    const foot = to === this.#bottom ? radius : 0
    if (level < to) {
      context.beginPath()
      context.roundRect(left, level, width, to - level, [radius, radius, foot, foot])
      context.fill()
    }
    if (peak < level)
      context.fillRect(
        left,
        peak,
        width,
        Math.min(Math.round(PEAK_MARK_PX * this.#ratio), this.#bottom - peak),
      )
  }

  #rounded(left: number, top: number, width: number, height: number, radiusPx: number): void {
    this.#context.beginPath()
    this.#context.roundRect(left, top, width, height, radiusPx * this.#ratio)
    this.#context.fill()
  }
}
