import { LAYOUT_NAMES, LAYOUTS, type LayoutName } from '../../mix/spatial/layouts.ts'
import { FORMAT_NAMES, FORMATS, type FormatName } from '../encode/formats.ts'
import type { WavBits } from '../wav/wav-writer.ts'

export interface ExportSettings {
  /** WAV by default. */
  readonly format?: FormatName
  /** For WAV and FLAC: 24 by default. Only 16 is dithered. */
  readonly bits?: WavBits
  /** For MP3 and Opus: the bit rate. */
  readonly kbps?: number
  /** Overrides the mix's own speaker layout. */
  readonly layout?: LayoutName
  /** Two channels, for headphones. */
  readonly binaural?: boolean
  /** An ADM BW64 file, in which each spatial channel is an object. */
  readonly adm?: boolean
  /** A file for each channel or bus that feeds the master. */
  readonly stems?: boolean
  /** The integrated loudness to bring the file to, from −70 to 0. */
  readonly lufs?: number
  /** The seconds of the mix at which the file starts and ends. */
  readonly from?: number
  readonly to?: number
}

export const BIT_DEPTHS = FORMATS.wav.depths

function checkChoice(name: string, value: unknown, allowed: readonly unknown[], doing = 'export'): void {
  if (value === undefined || allowed.includes(value)) return
  const list = allowed.map((each) => JSON.stringify(each)).join(', ')
  const instead = name === 'bits' ? 'a bit rate, in kbps' : 'a bit depth, in bits'
  const rule = list ? `must be one of ${list}` : `takes ${instead}`
  throw new Error(`Cannot ${doing} with ${name} ${JSON.stringify(value)}: it ${rule}.`)
}

function checkRange({ from, to }: ExportSettings): void {
  for (const [name, seconds] of Object.entries({ from, to })) {
    if (seconds !== undefined && !(typeof seconds === 'number' && seconds >= 0))
      throw new Error(`Cannot export ${name} ${seconds}: it must be a number of seconds, 0 or more.`)
  }
  if (to !== undefined && to <= (from ?? 0))
    throw new Error(`Cannot export from ${from ?? 0} s to ${to} s: the range must end after it starts.`)
}

/** Picks the export settings out of a larger options object. Throws an error that names any invalid one. */
export function checkSettings(options: ExportSettings): ExportSettings {
  const { format = 'wav', bits, kbps, layout, binaural, adm, stems, lufs, from, to } = options
  checkChoice('format', format, FORMAT_NAMES)
  const { label, depths, kbpsChoices } = FORMATS[format]
  checkChoice('bits', bits, depths, `export ${label}`)
  checkChoice('kbps', kbps, kbpsChoices, `export ${label}`)
  checkChoice('layout', layout, LAYOUT_NAMES)
  checkRange(options)
  if (lufs !== undefined && !(typeof lufs === 'number' && lufs >= -70 && lufs <= 0)) {
    throw new Error(`Cannot export at ${lufs} LUFS: the target must be a number from −70 to 0.`)
  }
  if (adm && binaural) throw new Error('An export is either ADM or binaural, not both.')
  if (adm && stems) throw new Error('An export is either ADM or stems, not both.')
  if (adm && format !== 'wav') throw new Error(`ADM is a kind of WAV file, so it cannot be ${label}.`)
  if (adm && bits === '32f') throw new Error('ADM needs integer samples: choose 16 or 24 bits.')
  return { format, bits, kbps, layout, binaural, adm, stems, lufs, from, to }
}

/** The error message if a format has too few channels for a layout, or else undefined. */
export function layoutError(format: FormatName, layout: LayoutName): string | undefined {
  const { label, maxChannels } = FORMATS[format]
  const { length } = LAYOUTS[layout].speakers
  if (length <= maxChannels) return undefined
  return `${label} is written with at most ${maxChannels} channels, and ${layout} has ${length}. Export it as stereo or binaural, or as WAV.`
}
