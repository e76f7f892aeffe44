import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import { skipId3Tags } from '../file-kind.ts'
import { type Gapless, UNTRIMMED } from './gapless.ts'

/** The first frame may follow some junk. */
const SEARCH_BYTES = 8192
const DECODER_DELAY_FRAMES = 529
/** The sizes of a Xing header's optional fields, by flag bit: packet count, byte count, seek table, quality. */
const XING_FIELD_BYTES = [4, 4, 100, 4]
const LAME_TAG_BYTES = 24

/** Reads the padding from the LAME tag. The demuxer has already put the encoder's delay before time 0. */
export async function mp3Gapless(bytes: ByteSource, sampleRate: number): Promise<Gapless> {
  const start = await skipId3Tags(bytes)
  const head = await bytes.read(start, start + SEARCH_BYTES)
  const xing = textAt(head, 0, head.length).search(/Xing|Info/)
  const flags = xing < 0 ? 0 : (head[xing + 7] ?? 0)
  const lame = XING_FIELD_BYTES.reduce((at, size, bit) => at + ((flags >> bit) & 1) * size, xing + 8)
  const isTagged = lame + LAME_TAG_BYTES <= head.length && /LAME|Lavf|Lavc/.test(textAt(head, lame, 4))
  if (!(flags & 1) || !isTagged) return UNTRIMMED

  const view = viewOf(head)
  const delay = view.getUint16(lame + 21) >> 4
  const padding = view.getUint16(lame + 22) & 0xfff
  const frames = view.getUint32(xing + 8) * (sampleRate < 32_000 ? 576 : 1152) - delay
  if (frames <= padding || padding <= DECODER_DELAY_FRAMES) return UNTRIMMED
  // Files joined end to end keep the first one's tag, so whatever follows its padding is kept.
  return {
    start: 0,
    end: (frames - padding) / sampleRate,
    paddingEnd: (frames - DECODER_DELAY_FRAMES) / sampleRate,
  }
}
