import { clamp } from '../../mix/scales/scale.ts'
import type { Ballistics } from './ballistics.ts'
import { layWells, levelAt, type MeterRange, meterPosition, type Wells, warnShare } from './meter-geometry.ts'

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

/** In CSS pixels. meter.css makes the canvas overhang the travel by the same amounts. */
const ABOVE_TRAVEL_PX = 10
const BELOW_TRAVEL_PX = 2
const LAMP_PX = 6
const PEAK_MARK_PX = 2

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
  /** What each bar shows now, packed into one number. */
  readonly #shown: Float64Array

  constructor(canvas: HTMLCanvasElement, look: MeterLook, ratio: number) {
    this.#context = canvas.getContext('2d')!
    this.#look = look
    this.#palette = paletteOf(canvas)
    this.#ratio = ratio
    this.#pixel = Math.max(1, Math.round(ratio))
    this.#wells = layWells(canvas.width, look.bars, this.#pixel)
    this.#top = Math.round(ABOVE_TRAVEL_PX * ratio)
    this.#bottom = canvas.height - Math.round(BELOW_TRAVEL_PX * ratio)
    this.#lit = this.#context.createPattern(this.#colorColumn(), 'repeat-x')!
    this.#shown = new Float64Array(look.bars).fill(-1)
  }

  /** Does nothing unless a pixel would change. */
  paint(bars: readonly Ballistics[]): void {
    let changed = false
    for (let index = 0; index < bars.length; index++) {
      const { levelDb, peakDb, clipped } = bars[index]!
      const shown = (this.#rowOf(levelDb) * 65536 + this.#rowOf(peakDb)) * 2 + Number(clipped)
      changed ||= shown !== this.#shown[index]
      this.#shown[index] = shown
    }
    if (!changed) return
    this.#paintWells(bars)
    this.#context.fillStyle = this.#lit
    for (let index = 0; index < bars.length; index++) this.#paintBar(index, bars[index]!)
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
      context.globalAlpha = warnShare(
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

  #paintWells(bars: readonly Ballistics[]): void {
    const context = this.#context
    const { lefts, width } = this.#wells
    const { minDb, maxDb, showUnity } = this.#look
    const radius = Math.min(width / 2, 2.5 * this.#ratio)
    const top = this.#top - (context.canvas.height - this.#bottom)
    context.clearRect(0, 0, context.canvas.width, context.canvas.height)
    context.fillStyle = this.#palette.well
    for (const left of lefts) this.#rounded(left, top, width, context.canvas.height - top, radius)
    for (let index = 0; index < bars.length; index++) {
      context.fillStyle = bars[index]!.clipped ? this.#palette.clip : this.#palette.well
      this.#rounded(lefts[index]!, 0, width, Math.round(LAMP_PX * this.#ratio), radius)
    }
    if (!showUnity || minDb > 0 || maxDb < 0 || lefts.length === 0) return
    context.fillStyle = this.#palette.unity
    context.fillRect(lefts[0]!, this.#rowOf(0) - this.#pixel, lefts.at(-1)! + width - lefts[0]!, this.#pixel)
  }

  #paintBar(index: number, { levelDb, peakDb }: Ballistics): void {
    const { lefts, inset } = this.#wells
    const left = lefts[index]! + inset
    const width = this.#wells.width - 2 * inset
    const level = this.#rowOf(levelDb)
    const peak = this.#rowOf(peakDb)
    if (level < this.#bottom) this.#rounded(left, level, width, this.#bottom - level, 1.5 * this.#ratio)
    if (peak < level) {
      this.#context.fillRect(
        left,
        peak,
        width,
        Math.min(Math.round(PEAK_MARK_PX * this.#ratio), this.#bottom - peak),
      )
    }
  }

  #rounded(left: number, top: number, width: number, height: number, radius: number): void {
    this.#context.beginPath()
    this.#context.roundRect(left, top, width, height, radius)
    this.#context.fill()
  }
}
