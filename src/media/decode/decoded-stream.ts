import { type ByteSource, sliceSource } from '../byte-source.ts'
import { damagedError, FileError, throwLoadError } from '../inspect/file-error.ts'
import { checkLength } from '../inspect/file-limits.ts'
import type { FileInfo } from '../inspect/inspect.ts'
import { MPEG_STREAM } from '../inspect/packet-layout.ts'
import type { FileNotes } from '../pcm-layout.ts'
import type { AudioBlock, AudioStream, StreamOptions } from '../stream/audio-stream.ts'
import { openAdts } from './adts-file.ts'
import { alignAndTrim } from './align-and-trim.ts'
import { withAllTracks } from './all-tracks.ts'
import { formatOf, inFormat, type StreamFormat } from './common-format.ts'
import { DamageLog } from './damage-log.ts'
import type { DecodeSession, ExternalDecoder } from './decoding.ts'
import { openFlac } from './flac-file.ts'
import { openMp3 } from './mp3-file.ts'
import { openOgg } from './ogg-file.ts'
import { openPackets } from './packet-file.ts'

const MAX_RESTARTS = 8

interface Attempt {
  /** The format that an earlier attempt found it needed. */
  widened: StreamFormat | undefined
  canRestart: boolean
  /** Set when this attempt finds a wider one. */
  onWider(format: StreamFormat): void
}

/** A file, or one audio track of it. */
interface TrackInfo extends FileInfo {
  track?: number
}

async function open(
  bytes: ByteSource,
  { kind, packets, track = 0 }: TrackInfo,
  damage: DamageLog,
  external: ExternalDecoder,
): Promise<DecodeSession> {
  if (packets?.[0]?.codec === MPEG_STREAM) {
    const { data, notes } = packets[0]
    if (data.end > bytes.size) damage.markCutOff()
    return { ...(await openMp3(sliceSource(bytes, data), kind, damage)), notes }
  }
  if (packets) return openPackets(bytes, packets, damage, external)
  if (kind === 'FLAC') return openFlac(bytes, damage)
  if (kind === 'Ogg') return openOgg(bytes, damage)
  // A stream that starts in the middle of a packet has no signature, or by chance that of the other codec.
  if (kind === 'MP3' || kind === 'raw AAC' || !kind)
    return (await openAdts(bytes, damage, external)) ?? openMp3(bytes, kind, damage)
  const { openContainer } = await import('./container-file.ts').catch(throwLoadError)
  return openContainer(bytes, kind, track, damage, external)
}

/** Opens a compressed file, calls `use` with its decoded audio, and then frees the decoder. */
async function decodeOnce<T>(
  bytes: ByteSource,
  info: TrackInfo,
  external: ExternalDecoder,
  use: (stream: AudioStream) => Promise<T>,
  { widened, canRestart, onWider }: Attempt,
): Promise<T> {
  let readUpTo = 0
  const read: ByteSource['read'] = (start, end) => {
    readUpTo = start
    return bytes.read(start, end)
  }
  const damage = new DamageLog()
  const session = await open(
    { size: bytes.size, downloading: bytes.downloading, read },
    info,
    damage,
    external,
  )
  const { chunks, statedSeconds, speakers, mayChangeFormat } = session
  const unreadable = (): Error => damagedError(info.kind ?? 'audio', 'none of its audio can be decoded')
  try {
    if (statedSeconds) checkLength(statedSeconds, 1)
    // The format comes from the first decoded chunk, because HE-AAC can double the stated sample rate and channel
    // count.
    const { value: first, done } = await chunks.next()
    if (done) throw unreadable()
    const format = widened ?? formatOf(speakers?.length ? { ...first, speakers } : first)
    const notes: FileNotes = { ...session.notes }

    async function* blocks(all: AsyncIterable<readonly Float32Array[]>): AsyncGenerator<AudioBlock> {
      let frames = 0
      for await (const planes of all) {
        if (!planes[0]!.length) continue
        frames += planes[0]!.length
        checkLength(frames, format.sampleRate)
        damage.seconds = frames / format.sampleRate
        const progress = Math.min(1, statedSeconds ? damage.seconds / statedSeconds : readUpTo / bytes.size)
        yield { planes, progress }
      }
      if (frames === 0) throw unreadable()
      const warnings = damage.warnings(statedSeconds)
      if (warnings.length) notes.warnings = [...(notes.warnings ?? []), ...warnings]
    }

    const all = inFormat(alignAndTrim(first, session, damage), format, canRestart ? onWider : undefined)
    return await use({ ...format, statedSeconds, mayChangeFormat, notes, blocks: blocks(all) })
  } finally {
    await chunks.return(undefined)
    session.close?.()
  }
}

/**
 * Calls `use` with one track's audio. A stream has one format, and looking ahead for a wider one would slow
 * down every file. So if `canRestart`, and one turns up, `use` fails and is called again with that format.
 */
async function withTrackStream<T>(
  bytes: ByteSource,
  info: TrackInfo,
  external: ExternalDecoder,
  use: (stream: AudioStream) => Promise<T>,
  canRestart: boolean,
): Promise<T> {
  let widened: StreamFormat | undefined
  for (let restarts = 0; restarts <= MAX_RESTARTS; restarts++) {
    const tried = widened
    const onWider = (format: StreamFormat): void => {
      widened = format
    }
    try {
      return await decodeOnce(bytes, info, external, use, { widened, canRestart, onWider })
    } catch (error) {
      if (widened === tried) throw error
    }
  }
  throw new FileError('The file changes its format too often. Convert it to WAV.')
}

/** Calls `use` with a compressed file's audio. */
export async function withDecodedStream<T>(
  bytes: ByteSource,
  info: FileInfo,
  external: ExternalDecoder,
  use: (stream: AudioStream) => Promise<T>,
  { canRestart = true, mainTrackOnly = false }: StreamOptions,
): Promise<T> {
  const withTrack = (track: number, useTrack: typeof use): Promise<T> =>
    withTrackStream(bytes, { ...info, track }, external, useTrack, canRestart)
  if (info.kind !== 'MP4' && info.kind !== 'Matroska') return withTrack(0, use)
  const { listTracks } = await import('./container-file.ts').catch(throwLoadError)
  const listed = await listTracks(bytes, info.kind)
  if (listed.length === 1) return withTrack(0, use)
  if (!mainTrackOnly) return withAllTracks(listed, withTrack, use)
  const main = listed.findIndex(({ isMain }) => isMain)
  return withTrack(main, (stream) => {
    const warning = `The file has ${listed.length} audio tracks, and only track ${main + 1} is read.`
    stream.notes.warnings = [...(stream.notes.warnings ?? []), warning]
    return use(stream)
  })
}
