import { type ByteSource, textAt } from '../byte-source.ts'
import { damagedError, unknownCodecError, unsupportedError } from '../inspect/file-error.ts'
import { checkLength } from '../inspect/file-limits.ts'
import type { DamageLog } from './damage-log.ts'
import type { DecodedChunk, DecodeSession } from './decoding.ts'
import { MAX_PAGE_BYTES, oggPages } from './ogg-pages.ts'
import { codecOf, OggStream } from './ogg-stream.ts'

async function* decodeOgg(
  bytes: ByteSource,
  ends: ReadonlyMap<number, number>,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  let stream: OggStream | undefined
  let [earlierSeconds, sampleRate] = [0, 1]
  let hasSpeex = false
  try {
    for await (const page of oggPages(bytes)) {
      const codec = codecOf(page)
      hasSpeex ||= page.isFirst && textAt(page.content, 0, 5) === 'Speex'
      // If several streams are multiplexed, only the first is decoded.
      if (codec && (!stream || stream.frames > 0)) {
        stream?.free()
        earlierSeconds += (stream?.frames ?? 0) / sampleRate
        stream = new OggStream(page.serial, codec, damage)
      } else if (codec) damage.markTrackLeftOut()
      if (!stream && !page.isFirst) {
        if (hasSpeex) throw unknownCodecError('Ogg', 'Speex')
        throw page.isAfterDamage
          ? damagedError('Ogg', 'its format description is missing')
          : unsupportedError('The Ogg file holds no Vorbis, Opus or FLAC audio.')
      }
      if (page.serial !== stream?.serial) continue
      for (const chunk of await stream.read(page)) {
        checkLength(Math.max(1, (ends.get(page.serial) ?? 0) - stream.origin!), chunk.sampleRate)
        sampleRate = chunk.sampleRate
        // On a whole frame, so that rounding cannot put neighbouring chunks a frame apart.
        yield { ...chunk, seconds: chunk.seconds! + Math.round(earlierSeconds * sampleRate) / sampleRate }
      }
    }
    if (!stream?.isEnded) damage.markCutOff()
  } finally {
    stream?.free()
  }
}

/** Opens an Ogg Vorbis, Opus or FLAC file for decoding, including chained streams. */
export async function openOgg(bytes: ByteSource, damage: DamageLog): Promise<DecodeSession> {
  // Reads each stream's last granule position, so that a file that is too long is refused before it is decoded.
  const ends = new Map<number, number>()
  const tailStart = bytes.downloading ? bytes.size : Math.max(0, bytes.size - 2 * MAX_PAGE_BYTES)
  for await (const { serial, granule } of oggPages(bytes, tailStart)) {
    if (granule > 0) ends.set(serial, granule)
  }
  const first = ends.size ? (await oggPages(bytes).next()).value : undefined
  const isChained = [...ends.keys()].some((serial) => serial !== first?.serial)
  return { chunks: decodeOgg(bytes, ends, damage), mayChangeFormat: isChained }
}
