import type { Controls } from './controls.ts'
import { Compressor, Gate } from './dynamics.ts'
import { Equaliser } from './equaliser.ts'
import type { Insert, InsertHost } from './insert.ts'

/** What every channel and bus has, in the order of the signal. */
export function processingInserts(host: InsertHost): Insert[] {
  return [new Equaliser(host), new Gate(host), new Compressor(host)]
}

/** What a bus has ahead of that. */
export function effectInserts(_host: InsertHost<Controls<'bus'>>): Insert[] {
  return []
}
