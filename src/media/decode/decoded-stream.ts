import { type ByteSource, sliceSource } from '../byte-source.ts'
import { damagedError, FileError, throwLoadError } from '../inspect/file-error.ts'
import { checkFormat, checkLength } from '../inspect/file-limits.ts'
import type { FileInfo } from '../inspect/inspect.ts'
import { MPEG_STREAM } from '../inspect/packet-layout.ts'
import { inWavOrder } from '../inspect/speaker-order.ts'
import type { FileNotes } from '../pcm-layout.ts'
import type { AudioBlock, AudioStream } from '../stream/audio-stream.ts'
import { openAdts } from './adts-file.ts'
import { DamageLog } from './damage-log.ts'
import type { DecodedChunk, DecodeSession, ExternalDecoder } from './decoding.ts'
import { openFlac } from './flac-file.ts'
import { keptRanges, UNTRIMMED } from './gapless.ts'
import { openMp3 } from './mp3-file.ts'
import { openOgg } from './ogg-file.ts'
import { openPackets } from './packet-file.ts'

/**
 * The limit for all of a file's gaps together. More is treated as bad timestamps, which must not fill the disk with
 * silence.
 */
const MAX_GAP_SECONDS = 600
const SILENCE_FRAMES = 8192

type Planes = readonly Float32Array[]

async function open(
  bytes: ByteSource,
  { kind, packets }: FileInfo,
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
  return openContainer(bytes, kind, damage, external)
}

/** Joins decoded chunks on one timeline, with silence for lost audio, and trims the encoder's delay and padding. */
async function* alignAndTrim(
  first: DecodedChunk,
  rest: AsyncIterator<DecodedChunk>,
  { gapless = UNTRIMMED, leadSeconds = 0 }: DecodeSession,
  damage: DamageLog,
): AsyncGenerator<Planes> {
  const { sampleRate } = first
  const silence = new Float32Array(SILENCE_FRAMES)
  const firstSeconds = first.seconds ?? 0
  let position = Math.round((damage.isDamaged ? Math.min(0, firstSeconds) : firstSeconds) * sampleRate)
  let gapFramesLeft = MAX_GAP_SECONDS * sampleRate

  function* advance(planes: Planes, from: number, to: number): Generator<Planes> {
    for (const [start, end] of keptRanges(gapless, sampleRate, position, to - from)) {
      yield planes.map((plane) => plane.subarray(from + start, from + end))
    }
    position += to - from
  }

  if (leadSeconds > MAX_GAP_SECONDS) damage.markDrift(leadSeconds)
  else
    for (let left = Math.round(leadSeconds * sampleRate); left > 0; left -= SILENCE_FRAMES)
      yield first.planes.map(() => silence.subarray(0, left))

  for (let chunk: DecodedChunk | undefined = first; chunk; chunk = (await rest.next()).value) {
    const { planes, seconds } = chunk
    if (chunk.sampleRate !== sampleRate || planes.length !== first.planes.length) {
      throw new FileError(
        'The sample rate or the number of channels changes within the file. Convert it to WAV.',
      )
    }
    const start = seconds === undefined ? position : Math.round(seconds * sampleRate)
    if (Math.abs(start - position) > gapFramesLeft) {
      damage.markTimingLost()
      position = start
    }
    gapFramesLeft -= Math.abs(start - position)
    while (position < start) {
      yield* advance(
        planes.map(() => silence),
        0,
        Math.min(SILENCE_FRAMES, start - position),
      )
    }
    const frames = planes[0]!.length
    yield* advance(planes, Math.min(frames, position - start), frames)
  }
}

/** Opens a compressed file, calls `use` with its decoded audio, and then frees the decoder. */
export async function withDecodedStream<T>(
  bytes: ByteSource,
  info: FileInfo,
  external: ExternalDecoder,
  use: (stream: AudioStream) => Promise<T>,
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
  const { chunks, statedSeconds } = session
  const unreadable = (): Error => damagedError(info.kind ?? 'audio', 'none of its audio can be decoded')
  try {
    if (statedSeconds) checkLength(statedSeconds, 1)
    // The format comes from the first decoded chunk, because HE-AAC can double the stated sample rate and channel
    // count.
    const { value: first, done } = await chunks.next()
    if (done) throw unreadable()
    const [sampleRate, channels] = [first.sampleRate, first.planes.length]
    checkFormat({ sampleRate, channels })
    const speakers = session.speakers?.length ? session.speakers : first.speakers
    const { channelMask, order } = inWavOrder(speakers, channels)
    const notes: FileNotes = { ...session.notes }

    async function* blocks(all: AsyncIterable<Planes>): AsyncGenerator<AudioBlock> {
      let frames = 0
      for await (const planes of all) {
        frames += planes[0]!.length
        checkLength(frames, sampleRate)
        damage.seconds = frames / sampleRate
        const progress = Math.min(1, statedSeconds ? damage.seconds / statedSeconds : readUpTo / bytes.size)
        yield { planes: order.map((channel) => planes[channel]!), progress }
      }
      if (frames === 0) throw unreadable()
      const warnings = damage.warnings(statedSeconds)
      if (warnings.length) notes.warnings = [...(notes.warnings ?? []), ...warnings]
    }

    const all = alignAndTrim(first, chunks, session, damage)
    return await use({ sampleRate, channels, channelMask, statedSeconds, notes, blocks: blocks(all) })
  } finally {
    await chunks.return(undefined)
    session.close?.()
  }
}
