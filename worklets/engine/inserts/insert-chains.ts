import type { Controls } from '../controls/controls.ts'
import { Delay } from './delay.ts'
import { Compressor, Gate } from './dynamics.ts'
import { Equaliser } from './equaliser.ts'
import type { Insert, InsertHost } from './insert.ts'
import { Reverb } from './reverb.ts'

/** The inserts of every channel and bus, in signal order. */
export function processingInserts(host: InsertHost): Insert[] {
  return [new Equaliser(host), new Gate(host), new Compressor(host)]
}

/** The inserts that only a bus has. They come before its processing inserts. */
export function effectInserts(host: InsertHost<Controls<'bus'>>): Insert[] {
  return [new Reverb(host), new Delay(host)]
}
