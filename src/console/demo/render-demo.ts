import { WavEncoder } from '../../media/wav/wav-writer.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { cymbals, hats, kick, snare, toms } from './drums.ts'
import { SAMPLE_RATE } from './dsp/signal.ts'
import type { Instrument } from './instrument.ts'
import { produce } from './production.ts'
import { renderStem } from './render-stem.ts'
import type { PartName } from './score.ts'
import { arp, bass, keys, lead, pad } from './synths.ts'

export interface Demo {
  /** A mix file, whose clips name the `files`. */
  mix: object
  files: File[]
}

interface Track {
  readonly id: PartName
  readonly name: string
  readonly instrument: Instrument
  readonly color: string
  readonly gainDb: number
  readonly pan: number
}

const RED = '#f0695a'
const BLUE = '#56a8f5'
const VIOLET = '#b48cf2'
const GREEN = '#45d6ad'

const TRACKS: readonly Track[] = [
  { id: 'kick', name: 'Kick', instrument: kick, color: RED, gainDb: -3, pan: 0 },
  { id: 'snare', name: 'Snare', instrument: snare, color: RED, gainDb: -5.5, pan: 0 },
  { id: 'hats', name: 'Hats', instrument: hats, color: RED, gainDb: -8.5, pan: 30 },
  { id: 'toms', name: 'Toms', instrument: toms, color: RED, gainDb: -8, pan: -25 },
  { id: 'cymbals', name: 'Cymbals', instrument: cymbals, color: RED, gainDb: -10, pan: -40 },
  { id: 'bass', name: 'Bass', instrument: bass, color: BLUE, gainDb: -4.5, pan: 0 },
  { id: 'keys', name: 'Keys', instrument: keys, color: VIOLET, gainDb: -7.5, pan: -45 },
  { id: 'pad', name: 'Pad', instrument: pad, color: VIOLET, gainDb: -9.5, pan: 0 },
  { id: 'arp', name: 'Arp', instrument: arp, color: VIOLET, gainDb: -9, pan: 50 },
  { id: 'lead', name: 'Lead', instrument: lead, color: GREEN, gainDb: -7, pan: 0 },
]

const GANGS = [
  { id: 'drums', name: 'Drums', members: ['kick', 'snare', 'hats', 'toms', 'cymbals'] },
  { id: 'synths', name: 'Synths', members: ['keys', 'pad', 'arp'] },
]

function toWav(name: string, planes: Float32Array[]): File {
  const frames = planes[0]!.length
  const encoder = new WavEncoder({ sampleRate: SAMPLE_RATE, channels: planes.length, frames, bits: 24 })
  return new File([encoder.header(), encoder.encode(planes, frames), encoder.trailer()], name, {
    type: 'audio/wav',
  })
}

/** Synthesises every stem of "Night Drive" and describes their mix. It blocks, so it belongs in a worker. */
export function renderDemo(onProgress: (fraction: number) => void): Demo {
  const files: File[] = []
  const channels = TRACKS.map(({ id, name, color, instrument }) => {
    const { startFrame, planes } = renderStem(id, instrument)
    const src = `${id}.wav`
    files.push(toWav(src, planes))
    onProgress(files.length / TRACKS.length)
    return { id, name, color, clips: [{ src, at: startFrame / SAMPLE_RATE }] }
  })
  const values: Record<string, number> = {}
  for (const { id, gainDb, pan } of TRACKS) {
    // A mix file holds only what differs from the default.
    if (gainDb !== 0) values[addressOf('ch', id, 'gain')] = gainDb
    if (pan !== 0) values[addressOf('ch', id, 'pan')] = pan
  }
  const header = { format: 'gangway-mix', version: 1, name: 'Night Drive', sampleRate: SAMPLE_RATE }
  return { mix: { ...header, channels, gangs: GANGS, ...produce(values) }, files }
}
