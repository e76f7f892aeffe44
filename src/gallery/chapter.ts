// The gallery's content model: a chapter for each control, with exhibits that are panel layouts.

export interface Exhibit {
  readonly title: string
  readonly note: string
  readonly layout: object
  /** Needs the page's whole width. */
  readonly wide?: boolean
}

export interface Chapter {
  readonly id: string
  readonly title: string
  /** What the initials stand for. */
  readonly fullName?: string
  readonly summary: string
  /** Its section of the gesture sheet. */
  readonly gestures?: string
  readonly exhibits: readonly Exhibit[]
}

export function block(columns: number, fields: object): object {
  return { type: 'OcaBlock', layout_columns: columns, fields }
}
