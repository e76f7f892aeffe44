import type { InputAudioTrack } from 'mediabunny'
import { type Gapless, UNTRIMMED } from './gapless.ts'
import type { EditPlan } from './mp4-edits.ts'

/** Apple's encoders state the delay, the padding and the length in a tag, as hexadecimal counts of frames. */
async function fromAppleTag(track: InputAudioTrack): Promise<Gapless | undefined> {
  const tag = (await track.input.getMetadataTags().catch(() => undefined))?.raw?.iTunSMPB
  if (typeof tag !== 'string') return undefined
  const [, delay = 0, , frames = 0] = tag
    .trim()
    .split(/\s+/)
    .map((field) => Number.parseInt(field, 16))
  if (!(delay >= 0 && frames > 0)) return undefined
  const rate = await track.getTimeResolution()
  const start = (await track.getFirstTimestamp()) + delay / rate
  return { ...UNTRIMMED, start, end: start + frames / rate }
}

/**
 * Finds an MP4 track's delay and padding. The demuxer applies the start of an edit, but neither its end nor Apple's
 * tag.
 */
export async function mp4Gapless(
  { startSeconds, endSeconds, segments }: EditPlan,
  tickSeconds: number,
  track: InputAudioTrack,
): Promise<Gapless> {
  const start = Math.max(startSeconds, await track.getFirstTimestamp())
  if (segments) return { ...UNTRIMMED, start }
  const tagged = await fromAppleTag(track)
  // A tag may be left over from an earlier encoding, so an edit that skips the delay takes precedence.
  if (tagged && (await track.getFirstTimestamp()) >= 0) return tagged

  // A file that is cut off has no last packet.
  const packetsEnd = (await track.computeDurationOrNull()) ?? Infinity
  // The edit's length may be rounded to a millisecond. If the packets' end agrees with it, that is the exact value.
  return {
    ...UNTRIMMED,
    start,
    end: endSeconds && packetsEnd - endSeconds > tickSeconds ? endSeconds : packetsEnd,
  }
}
