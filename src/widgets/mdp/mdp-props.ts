import type { ComponentChildren } from 'preact'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { KnobStyle } from '../knob/knob-geometry.ts'
import type { Point } from '../panner/angles.ts'
import type { PannerProps, PannerSource } from '../panner/use-panner-area.ts'
import type { MdpBounds } from './mdp-geometry.ts'

/** `x` and `y` are the cap's position, which is where the sound is. The track's position is derived from it. */
export interface MdpSource extends PannerSource, Point {
  /** Clockwise. At 0, increasing the slide moves the cap straight up. */
  readonly angleDeg: number
  readonly slide: number
}

/** A change of `slide` includes the resulting `x` and `y`. Rotation is about the cap, so `angleDeg` changes alone. */
export type MdpChange = Pick<MdpSource, 'id'> &
  Partial<Pick<MdpSource, 'x' | 'y' | 'angleDeg' | 'slide' | 'level' | 'elevationDeg'>>

/** An MDP's sources, and the area that they move in. */
export interface MdpProps extends PannerProps {
  sources: readonly MdpSource[]
  onChange(change: MdpChange): void
  /** The area, with y up. It is drawn as large as fits, in proportion, and no cap leaves it. */
  bounds: MdpBounds
  /** In the unit of `bounds`. */
  trackLength: number
  /** The unit of `bounds`, as shown after `x` and `y`. */
  unit?: string
  /** 0..100 unless given. */
  slideQuantity?: Quantity
  knobStyle?: KnobStyle
  /** Drawn under the sources, instead of the grid, in a box that matches `bounds` exactly. */
  children?: ComponentChildren
}
