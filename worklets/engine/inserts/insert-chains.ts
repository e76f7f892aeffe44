import type { Controls } from '../controls/controls.ts'
import { Delay } from './delay.ts'
import { Compressor, Gate } from './dynamics.ts'
import { Equaliser } from './equaliser.ts'
import type { Insert, InsertHost } from './insert.ts'
import { Reverb } from './reverb.ts'

/** What every channel and bus has, in the order of the signal. */
export function processingInserts(host: InsertHost): Insert[] {
  return [new Equaliser(host), new Gate(host), new Compressor(host)]
}

/** What a bus has ahead of that. */
export function effectInserts(host: InsertHost<Controls<'bus'>>): Insert[] {
  return [new Reverb(host), new Delay(host)]
}
