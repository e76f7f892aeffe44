import type { WavBits } from '../wav/wav-writer.ts'

/** The export formats. Each name is also the file extension. */
export const FORMAT_NAMES = ['wav', 'flac', 'mp3', 'opus'] as const

export type FormatName = (typeof FORMAT_NAMES)[number]

export interface Format {
  readonly label: string
  readonly mimeType: string
  readonly maxChannels: number
  /** Empty for a lossy format. */
  readonly depths: readonly WavBits[]
  /** Empty for a lossless one. */
  readonly kbpsChoices: readonly number[]
  readonly defaultKbps: number
  /** The sample rate of the file that is exported from a mix at `sampleRate`. */
  rateFor(sampleRate: number): number
}

const LOSSLESS = { kbpsChoices: [], defaultKbps: 0, rateFor: (sampleRate: number): number => sampleRate }

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  wav: { ...LOSSLESS, label: 'WAV', mimeType: 'audio/wav', maxChannels: Infinity, depths: [16, 24, '32f'] },
  flac: { ...LOSSLESS, label: 'FLAC', mimeType: 'audio/flac', maxChannels: 8, depths: [16, 24] },
  mp3: {
    label: 'MP3',
    mimeType: 'audio/mpeg',
    maxChannels: 2,
    depths: [],
    kbpsChoices: [96, 128, 160, 192, 256, 320],
    defaultKbps: 256,
    rateFor: (sampleRate: number): number => (sampleRate % 11_025 ? 48_000 : 44_100),
  },
  // Opus itself has room for more channels, but Chromium's encoder takes two.
  opus: {
    label: 'Opus',
    mimeType: 'audio/ogg',
    maxChannels: 2,
    depths: [],
    kbpsChoices: [64, 96, 128, 160, 192, 256],
    defaultKbps: 160,
    rateFor: (): number => 48_000,
  },
}
