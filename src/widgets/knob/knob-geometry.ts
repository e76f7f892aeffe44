export type KnobStyle = 'standard' | 'panner' | 'dial'
export type KnobShape = 'circle' | 'octagon' | 'gear'
export type PointerStyle = 'line' | 'triangle' | 'notch'

/** Angles run clockwise from straight up, about the origin. */
export interface Sweep {
  readonly startDeg: number
  readonly spanDeg: number
  /** Where the lit arc starts. */
  readonly originDeg: number
}

const SWEEPS: Readonly<Record<KnobStyle, Sweep>> = {
  standard: { startDeg: -150, spanDeg: 300, originDeg: -150 },
  panner: { startDeg: -135, spanDeg: 270, originDeg: 0 },
  dial: { startDeg: 0, spanDeg: 360, originDeg: 0 },
}

export function sweepOf(style: KnobStyle, endless = false): Sweep {
  if (!endless) return SWEEPS[style]
  return style === 'panner' ? { startDeg: -180, spanDeg: 360, originDeg: 0 } : SWEEPS.dial
}

export function angleDeg(sweep: Sweep, position: number): number {
  return sweep.startDeg + position * sweep.spanDeg
}

export function polar(radius: number, deg: number): [x: number, y: number] {
  const rad = (deg * Math.PI) / 180
  return [Number((radius * Math.sin(rad)).toFixed(3)), Number((-radius * Math.cos(rad)).toFixed(3))]
}

/** An arc's SVG path, in two halves because one SVG arc cannot close a circle. */
export function arcPath(radius: number, fromDeg: number, toDeg: number): string {
  const arcTo = `A${radius},${radius} 0 0 ${toDeg > fromDeg ? 1 : 0} `
  const halfway = polar(radius, (fromDeg + toDeg) / 2)
  return `M${polar(radius, fromDeg)}${arcTo}${halfway}${arcTo}${polar(radius, toDeg)}`
}

export function piePath(radius: number, fromDeg: number, toDeg: number): string {
  return `${arcPath(radius, fromDeg, toDeg)}L0,0Z`
}

/** The radius of a knob's round top, as a fraction of its body's. */
export const TOP_FRACTION: Readonly<Record<KnobShape, number>> = { circle: 0.9, octagon: 0.76, gear: 0.7 }

export function bodyPath(shape: KnobShape, radius: number, teeth: number, deg: number): string {
  if (shape === 'circle') return `${arcPath(radius, 0, 360)}Z`
  if (shape === 'octagon') {
    return `M${Array.from({ length: 8 }, (_, corner) => polar(radius, deg + 22.5 + corner * 45)).join('L')}Z`
  }
  const count = Math.min(64, Math.max(3, Math.round(teeth)))
  const pitchDeg = 360 / count
  const root = radius * 0.82
  const outline = Array.from({ length: count }, (_, tooth) => [
    polar(root, deg + (tooth - 0.32) * pitchDeg),
    polar(radius, deg + (tooth - 0.19) * pitchDeg),
    polar(radius, deg + (tooth + 0.19) * pitchDeg),
    polar(root, deg + (tooth + 0.32) * pitchDeg),
  ])
  return `M${outline.flat().join('L')}Z`
}

/** The pointer's SVG path, from the radius `inner` to `outer`. */
export function pointerPath(style: PointerStyle, inner: number, outer: number, deg: number): string {
  if (style === 'line') return `M${polar(inner, deg)}L${polar(outer, deg)}`
  const beside = (along: number, across: number): number[] =>
    polar(Math.hypot(along, across), deg + (Math.atan2(across, along) * 180) / Math.PI)
  const half = Math.max(1.5, outer * (style === 'triangle' ? 0.2 : 0.14))
  if (style === 'triangle') return `M${polar(outer, deg)}L${beside(inner, half)}L${beside(inner, -half)}Z`
  return `M${beside(outer, -half)}L${beside(inner, -half)}A1,1 0 0 0 ${beside(inner, half)}L${beside(outer, half)}Z`
}

/** The pointer's default length, as a fraction of the body's radius. */
export const POINTER_FRACTION: Readonly<Record<PointerStyle, number>> = {
  line: 0.55,
  triangle: 0.48,
  notch: 0.24,
}
