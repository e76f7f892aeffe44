import { LAYOUTS, type LayoutName } from '../../mix/spatial/layouts.ts'

// IDs from the common definitions of ITU-R BS.2094. Every ADM reader knows them, so a file only refers to them.
const PACKS: Readonly<Record<LayoutName, string>> = {
  stereo: '02',
  '5.1': '03',
  '7.1': '0f',
  '5.1.2': '04',
  '5.1.4': '05',
  '7.1.4': '17',
  '22.2': '09',
}

const CHANNELS: Readonly<Record<string, string>> = {
  'M+030': '01',
  'M-030': '02',
  'M+000': '03',
  'M+110': '05',
  'M-110': '06',
  'M+180': '09',
  'M+090': '0a',
  'M-090': '0b',
  'T+000': '0c',
  'U+030': '0d',
  'U+000': '0e',
  'U-030': '0f',
  'U+110': '10',
  'U+180': '11',
  'U-110': '12',
  'U+090': '13',
  'U-090': '14',
  'B+000': '15',
  'B+045': '16',
  'B-045': '17',
  'M+060': '18',
  'M-060': '19',
  'M+135': '1c',
  'M-135': '1d',
  'U+135': '1e',
  'U-135': '1f',
  LFE1: '20',
  LFE2: '21',
  'U+045': '22',
  'U-045': '23',
}

/** An LFE that is not one of a pair has a definition of its own. */
const ONLY_LFE = '04'

/** The digits of a track's format IDs: four for the type, and four for the format. */
export interface TrackFormat {
  readonly pack: string
  /** Shared by the channel, stream and track formats. */
  readonly channel: string
}

/** The format IDs of each speaker, in the layout's track order. */
export function bedFormats(layout: LayoutName): TrackFormat[] {
  const { speakers } = LAYOUTS[layout]
  const oneLfe = speakers.filter(({ lfe }) => lfe).length === 1
  return speakers.map(({ name, lfe }) => ({
    pack: `000100${PACKS[layout]}`,
    channel: `000100${lfe && oneLfe ? ONLY_LFE : CHANNELS[name]}`,
  }))
}
