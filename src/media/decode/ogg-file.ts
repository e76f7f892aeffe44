import type { ByteSource } from '../byte-source.ts'
import { damaged, unsupported } from '../inspect/file-error.ts'
import { checkLength } from '../inspect/file-limits.ts'
import type { Decoding, Piece } from './decoding.ts'
import type { FaultLog } from './fault-log.ts'
import { MAX_PAGE_BYTES, oggPages } from './ogg-pages.ts'
import { codecOf, Recording } from './ogg-recording.ts'

async function* oggPieces(
  bytes: ByteSource,
  ends: ReadonlyMap<number, number>,
  faults: FaultLog,
): AsyncGenerator<Piece> {
  let recording: Recording | undefined
  let earlierFrames = 0
  try {
    for await (const page of oggPages(bytes)) {
      const codec = codecOf(page)
      // Of streams that run side by side, the first is taken.
      if (codec && (!recording || recording.frames > 0)) {
        recording?.free()
        earlierFrames += recording?.frames ?? 0
        recording = new Recording(page.serial, codec, faults)
      }
      if (!recording && !page.isFirst) {
        throw page.isAfterDamage
          ? damaged('Ogg', 'its format description is missing')
          : unsupported('The Ogg file holds no Vorbis, Opus or FLAC audio.')
      }
      if (page.serial !== recording?.serial) continue
      for (const piece of await recording.read(page)) {
        checkLength(Math.max(1, (ends.get(page.serial) ?? 0) - recording.origin!), piece.sampleRate)
        yield { ...piece, seconds: piece.seconds! + earlierFrames / piece.sampleRate }
      }
    }
    if (!recording?.isEnded) faults.cutOff()
  } finally {
    recording?.free()
  }
}

export async function openOgg(bytes: ByteSource, faults: FaultLog): Promise<Decoding> {
  // The last granule positions, by which a file that is too long is refused at once.
  const ends = new Map<number, number>()
  const tailStart = bytes.downloading ? bytes.size : Math.max(0, bytes.size - 2 * MAX_PAGE_BYTES)
  for await (const { serial, granule } of oggPages(bytes, tailStart)) {
    if (granule > 0) ends.set(serial, granule)
  }
  return { pieces: oggPieces(bytes, ends, faults) }
}
