import type { Controls } from './controls.ts'
import type { Insert, InsertHost } from './insert.ts'

/** What every channel and bus has, in the order of the signal. */
export function processingInserts(_host: InsertHost): Insert[] {
  return []
}

/** What a bus has ahead of that. */
export function effectInserts(_host: InsertHost<Controls<'bus'>>): Insert[] {
  return []
}
