import type { Quantity } from '../../mix/scales/quantity.ts'

export type PanelValue = number | boolean

/** A value outside the panel, such as a mixer parameter, that a path is linked to. */
export interface LinkedValue {
  /** Its range, scale and text. A switch has none. */
  readonly quantity: Quantity | undefined
  get(): PanelValue
}

/** All that is set through it is one undo step. */
export interface PanelGesture {
  set: PanelLink['set']
  end(): void
}

/**
 * Connects a panel to what it controls, such as a mixer. The panel stores the values of paths that the link does not
 * know.
 */
export interface PanelLink {
  find(path: string): LinkedValue | undefined
  /** Sets linked paths together. It may clamp or refuse, but never throws. */
  set(values: Readonly<Record<string, PanelValue>>): void
  /** Calls back when the path's value changes, or when it becomes or stops being linked. Returns the unsubscribe. */
  subscribe(path: string, onChange: () => void): () => void
  beginGesture(): PanelGesture
  /** The signal that a meter at this path shows, as linear peaks since the last read. */
  meter(path: string): { readonly bars: number; read(peaks: Float32Array): void; close(): void } | undefined
}
