import { LAYOUT_NAMES, type LayoutName } from '../../mix/layouts.ts'
import type { WavBits } from '../wav/wav-writer.ts'

export interface ExportSettings {
  readonly format?: 'wav'
  /** 24 by default. Only 16 is dithered. */
  readonly bits?: WavBits
  /** In place of the mix's own. */
  readonly layout?: LayoutName
  /** Two channels, for headphones. */
  readonly binaural?: boolean
  /** An ADM BW64 file, in which each spatial channel is an object. */
  readonly adm?: boolean
  /** The integrated loudness to bring the file to, from −70 to 0. */
  readonly lufs?: number
}

export const BIT_DEPTHS: readonly WavBits[] = [16, 24, '32f']

/** Takes the settings out of wider options, or throws an error that names the one at fault. */
export function checkSettings({ format, bits, layout, binaural, adm, lufs }: ExportSettings): ExportSettings {
  const choices: [name: string, value: unknown, allowed: readonly unknown[]][] = [
    ['format', format, ['wav']],
    ['bits', bits, BIT_DEPTHS],
    ['layout', layout, LAYOUT_NAMES],
  ]
  for (const [name, value, allowed] of choices) {
    if (value === undefined || allowed.includes(value)) continue
    const list = allowed.map((each) => JSON.stringify(each)).join(', ')
    throw new Error(`Cannot export with ${name} ${JSON.stringify(value)}: it must be one of ${list}.`)
  }
  if (lufs !== undefined && !(typeof lufs === 'number' && lufs >= -70 && lufs <= 0)) {
    throw new Error(`Cannot export at ${lufs} LUFS: the target must be a number from −70 to 0.`)
  }
  if (adm && binaural) throw new Error('An export is either ADM or binaural, not both.')
  if (adm && bits === '32f') throw new Error('ADM needs integer samples: choose 16 or 24 bits.')
  return { format, bits, layout, binaural, adm, lufs }
}
