import { formatSigned, parseNumber, type Quantity } from '../../mix/scales/quantity.ts'
import { linearScale } from '../../mix/scales/scale.ts'
import type { Drag } from '../gestures/gestures.ts'
import type { EditOptions, ValueEditor } from '../gestures/value-editor.ts'

export interface Point {
  readonly x: number
  readonly y: number
}

/** Wraps an angle into −180..180. One that is already in range is returned exactly. */
export function wrapDeg(deg: number): number {
  return Math.abs(deg) <= 180 ? deg + 0 : deg - 360 * Math.round(deg / 360)
}

/** One notch of the wheel is 3°. */
export const ANGLE_OPTIONS: EditOptions = { ends: 'wrap', wheelFraction: 3 / 360 }

function formatDeg(deg: number): string {
  return `${formatSigned(deg, 1).replace(/^\+|\.0$/g, '')}°`
}

/** Clockwise from straight up. */
export const turnAngle: Quantity = {
  scale: linearScale(-180, 180),
  resetValue: 0,
  steps: { small: 0.1, normal: 1, large: 15 },
  format: formatDeg,
  parse(text) {
    const deg = parseNumber(text, '°')
    return deg === undefined ? undefined : wrapDeg(deg)
  },
}

/** An azimuth negated, so that the right arrow moves right. A bare typed number is an azimuth: positive is left. */
export const bearing: Quantity = {
  ...turnAngle,
  format(deg) {
    const size = formatDeg(Math.abs(deg))
    return size === '0°' || size === '180°' ? size : `${deg < 0 ? 'L' : 'R'}${size}`
  },
  parse(text) {
    const [, side = 'l', amount = ''] = /^\s*([lr])?(.*)$/i.exec(text) ?? []
    const deg = turnAngle.parse(amount)
    return deg !== undefined && side.toLowerCase() === 'l' ? 0 - deg : deg
  },
}

export const elevationAngle: Quantity = {
  ...turnAngle,
  scale: linearScale(-90, 90),
  detent: 0,
  parse: (text) => parseNumber(text, '°'),
}

/** Nearer to the pivot than this, a pointer's bearing is mostly noise. */
const PIVOT_PX = 6

/** Turns an angle as far as the pointer goes round a pivot, given in client pixels. */
export function orbit(editor: ValueEditor, pivot: Point): Drag {
  const slide = editor.slide()
  return {
    move({ clientX, clientY, rightPx, upPx, fine }) {
      const [right, up] = [clientX - pivot.x, pivot.y - clientY]
      if (Math.hypot(right, up) < PIVOT_PX) return
      const rad = Math.atan2(right, up) - Math.atan2(right - rightPx, up - upPx)
      slide.move(wrapDeg((rad * 180) / Math.PI) / 360, fine)
    },
    end: slide.end,
  }
}

/** How much of a motion runs along a direction, which is clockwise from straight up. */
export function alongPx({ rightPx, upPx }: { rightPx: number; upPx: number }, deg: number): number {
  const rad = (deg * Math.PI) / 180
  return rightPx * Math.sin(rad) + upPx * Math.cos(rad)
}
