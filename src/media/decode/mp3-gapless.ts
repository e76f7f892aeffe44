import { textAt, viewOf } from '../byte-source.ts'
import { type Gapless, UNTRIMMED } from './gapless.ts'
import type { Mp3Batch } from './mp3-frames.ts'

const DECODER_DELAY_FRAMES = 529
/** The sizes of a Xing header's optional fields, by flag bit: packet count, byte count, seek table, quality. */
const XING_FIELD_BYTES = [4, 4, 100, 4]
const LAME_TAG_BYTES = 24

export interface Mp3Tag {
  /** 0 where it is not stated. */
  packets: number
  /** The encoder's delay plus the decoder's. */
  delayFrames: number
  gapless: Gapless
}

/** Reads the length from a file's Xing header, and the delay and padding from the LAME tag after it. */
export function readMp3Tag({ data, header }: Mp3Batch): Mp3Tag {
  const { tagOffset: xing, sampleRate } = header
  const untagged = { packets: 0, delayFrames: 0, gapless: UNTRIMMED }
  if (!/Xing|Info/.test(textAt(data, xing, 4)) || xing + 12 > data.length) return untagged
  const view = viewOf(data)
  const flags = view.getUint8(xing + 7)
  const packets = flags & 1 ? view.getUint32(xing + 8) : 0
  const lame = XING_FIELD_BYTES.reduce((at, size, bit) => at + ((flags >> bit) & 1) * size, xing + 8)
  const isLame = lame + LAME_TAG_BYTES <= data.length && /LAME|Lavf|Lavc/.test(textAt(data, lame, 4))
  if (!isLame) return { ...untagged, packets }

  const delay = view.getUint16(lame + 21) >> 4
  const padding = view.getUint16(lame + 22) & 0xfff
  const frames = packets * header.frames - delay
  // Concatenated files have only the first one's tag, so whatever follows its padding is kept.
  const trimmed = {
    start: 0,
    end: (frames - padding) / sampleRate,
    paddingEnd: (frames - DECODER_DELAY_FRAMES) / sampleRate,
  }
  const gapless = frames > padding && padding > DECODER_DELAY_FRAMES ? trimmed : UNTRIMMED
  return { packets, delayFrames: delay + DECODER_DELAY_FRAMES, gapless }
}
