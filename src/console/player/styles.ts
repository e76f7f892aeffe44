import { paletteStyles } from '../../widgets/palette.ts'
import base from '../console.css?inline'
import notices from '../notices.css?inline'
import parts from '../parts/parts.css?inline'
import player from './player.css?inline'
import stems from './stems.css?inline'

export const playerStyles: string = [paletteStyles, base, parts, notices, player, stems].join('\n')
