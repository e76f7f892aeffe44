import { clamp } from '../../mix/scales/scale.ts'
import { percent } from '../parts/css-values.ts'

const GREEN_UNTIL = 0.5
const YELLOW_AT = 0.75

export const RGB_CHILD_COLORS: readonly string[] = ['#ff5252', '#2fdc6a', '#4d94ff']

/** Green through yellow to red along the travel. */
export function heatColor(position: number): string {
  if (position > YELLOW_AT) {
    const red = (position - YELLOW_AT) / (1 - YELLOW_AT)
    return `color-mix(in oklch, var(--gw-meter-warn), var(--gw-meter-clip) ${percent(red)})`
  }
  const yellow = clamp((position - GREEN_UNTIL) / (YELLOW_AT - GREEN_UNTIL), 0, 1)
  return `color-mix(in oklch, var(--gw-meter-ok), var(--gw-meter-warn) ${percent(yellow)})`
}

export function rgbColor([red = 0, green = 0, blue = 0]: readonly number[]): string {
  return `rgb(${[red, green, blue].map((fraction) => Math.round(fraction * 255)).join(' ')})`
}
