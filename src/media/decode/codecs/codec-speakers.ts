import { type SpeakerOrder, speakersNamed } from '../../inspect/speaker-order.ts'

/** The layouts that codecs imply, for three to eight channels. */
const LAYOUTS = {
  // RFC 9639, section 9.1.3.
  flac: [
    'L R C',
    'L R Lb Rb',
    'L R C Lb Rb',
    'L R C LFE Lb Rb',
    'L R C LFE Cb Ls Rs',
    'L R C LFE Lb Rb Ls Rs',
  ],
  // Opus uses these too: RFC 7845, section 5.1.1.2.
  vorbis: [
    'L C R',
    'L R Lb Rb',
    'L C R Lb Rb',
    'L C R Lb Rb LFE',
    'L C R Ls Rs Cb LFE',
    'L C R Ls Rs Lb Rb LFE',
  ],
  alac: [
    'C L R',
    'C L R Cb',
    'C L R Lb Rb',
    'C L R Lb Rb LFE',
    'C L R Lb Rb Cb LFE',
    'C Lc Rc L R Lb Rb LFE',
  ],
  // The order in which browsers output AAC, which is already WAV's.
  aac: ['L R C', 'L R C Cb', 'L R C Lb Rb', 'L R C LFE Lb Rb', 'L R C LFE Cb Ls Rs', 'L R C LFE Lb Rb Ls Rs'],
} as const

export function codecSpeakers(codec: keyof typeof LAYOUTS, channels: number): SpeakerOrder {
  return speakersNamed(LAYOUTS[codec][channels - 3])
}
