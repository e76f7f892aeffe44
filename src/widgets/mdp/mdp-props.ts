import type { ComponentChildren } from 'preact'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { KnobStyle } from '../knob/knob-geometry.ts'
import type { Point } from '../panner/angles.ts'
import type { PannerProps, PannerSource } from '../panner/use-panner-area.ts'
import type { MdpBounds } from './mdp-geometry.ts'

/** `x` and `y` are the cap's place, which is where the sound is. The track's place follows from it. */
export interface MdpSource extends PannerSource, Point {
  /** Clockwise. At 0 the slide grows straight up. */
  readonly angleDeg: number
  readonly slide: number
}

/** A slide comes with the `x` and `y` that it leads to. A turn is about the cap, so it comes alone. */
export type MdpChange = Pick<MdpSource, 'id'> &
  Partial<Pick<MdpSource, 'x' | 'y' | 'angleDeg' | 'slide' | 'level' | 'elevationDeg'>>

/** An MDP's sources, and the plane that they float on. */
export interface MdpProps extends PannerProps {
  sources: readonly MdpSource[]
  onChange(change: MdpChange): void
  /** The plane, with y up. It is drawn as large as fits, in proportion, and no cap leaves it. */
  bounds: MdpBounds
  /** In the plane's unit. */
  trackLength: number
  /** The plane's unit, as shown after `x` and `y`. */
  unit?: string
  /** 0..100 unless given. */
  slideQuantity?: Quantity
  knobStyle?: KnobStyle
  /** Drawn under the sources, in place of the grid, in a box that is exactly the plane. */
  children?: ComponentChildren
}
