import type { ComponentChildren } from 'preact'
import type { Quantity } from '../../mix/scales/quantity.ts'
import type { Point } from '../panner/angles.ts'
import type { PannerProps, PannerSource } from '../panner/use-panner-area.ts'

/** A sound at a direction and a distance from the listener. */
export interface CmdpSource extends PannerSource {
  /** As in ADM: 0 is ahead, and positive is left. */
  readonly azimuthDeg: number
  readonly distance: number
  /** A group's id. A source with no colour takes its group's. */
  readonly group?: string
}

/** Sources that are rotated, hidden, muted or soloed together. */
export interface CmdpGroup {
  readonly id: string
  readonly label: string
  readonly color?: string
  readonly hidden?: boolean
  readonly muted?: boolean
  readonly soloed?: boolean
}

/** A source's id, with the values that a gesture asks for. */
export type CmdpChange = Pick<CmdpSource, 'id'> &
  Partial<Pick<CmdpSource, 'azimuthDeg' | 'distance' | 'level' | 'elevationDeg' | 'muted'>>
/** A group's id, with the switches that a press asks for. */
export type CmdpGroupChange = Omit<CmdpGroup, 'label' | 'color'>

/** Converts an azimuth and a distance to a pixel position in the underlay, optionally `outPx` further out. */
export type CmdpToPixels = (azimuthDeg: number, distance: number, outPx?: number) => Point

/** A CMDP's sources and groups, and what is drawn round them. */
export interface CmdpProps extends PannerProps {
  sources: readonly CmdpSource[]
  /** One source's change, or that of every member of a rotated group. */
  onChange(changes: readonly CmdpChange[]): void
  /** Its minimum is the near ring, and its maximum the far one. */
  distanceQuantity: Quantity
  groups?: readonly CmdpGroup[]
  onGroupChange?(change: CmdpGroupChange): void
  /** Marks the ring where the speakers are. */
  speakerDistance?: number
  /** Drawn under the sources, in a box the size of the panner's area. Labels avoid the points in `keepClear`. */
  underlay?(place: CmdpToPixels): ComponentChildren
  keepClear?: readonly { readonly azimuthDeg: number; readonly distance: number; readonly outPx?: number }[]
  /** Space outside the far ring, for an underlay that extends there. */
  marginPx?: number
}
