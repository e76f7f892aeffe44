import {
  CustomSource,
  EncodedPacketSink,
  Input,
  type InputAudioTrack,
  Logging,
  LogLevel,
  MATROSKA,
  MP4,
  QTFF,
  WEBM,
} from 'mediabunny'
import { readChannelLayout } from '../apple/channel-layout.ts'
import { type ByteSource, textAt } from '../byte-source.ts'
import { damagedError, FileError, unknownCodecError } from '../inspect/file-error.ts'
import type { FileKind } from '../inspect/file-kind.ts'
import { DISABLED_WARNING, EDITS_WARNING, FORMATS_WARNING } from '../inspect/file-warnings.ts'
import { OPUS_RATE, opusPreSkip } from './codecs/opus-head.ts'
import type { DamageLog } from './damage-log.ts'
import { decodeTrack } from './decode-track.ts'
import type {
  CodecConfig,
  DecodedChunk,
  DecodeSession,
  ExternalDecoder,
  ListedTrack,
  Packet,
} from './decoding.ts'
import { readMatroskaMetadata } from './matroska-metadata.ts'
import { readMp4Metadata, readStemNames } from './mp4-boxes.ts'
import { planEdits } from './mp4-edits.ts'
import { mp4Gapless } from './mp4-gapless.ts'
import { retime } from './retime.ts'

const CACHE_BYTES = 2 * 1024 * 1024
const MAX_NAME_LENGTH = 200
const MAX_TRACKS = 256

/** A demuxed audio track, with the helpers that each container's reader needs. */
interface OpenTrack {
  bytes: ByteSource
  track: InputAudioTrack
  damage: DamageLog
  /** `extradata` is used for a codec that the demuxer does not know. */
  configWith(extradata?: Uint8Array): Promise<CodecConfig>
  /** Decodes the track with its first packet at `firstSeconds`. */
  decode(config: CodecConfig, firstSeconds: number): AsyncGenerator<DecodedChunk>
}

function openInput(bytes: ByteSource): Input {
  // Otherwise mediabunny logs warnings about ALAC and every video codec that it does not know.
  Logging.level = LogLevel.Errors
  const source = new CustomSource({
    getSize: () => bytes.size,
    read: (start, end) => bytes.read(start, end),
    maxCacheSize: CACHE_BYTES,
    prefetchProfile: 'fileSystem',
    // A failed prefetch fails again when its bytes are needed.
    handleUnhandledError: () => undefined,
  })
  return new Input({ source, formats: [MP4, QTFF, WEBM, MATROSKA] })
}

async function configOf(
  track: InputAudioTrack,
  kind: FileKind,
  rawExtradata?: Uint8Array,
): Promise<CodecConfig> {
  const format = { sampleRate: await track.getSampleRate(), channels: await track.getNumberOfChannels() }
  const codec = await track.getCodec()
  if (codec) {
    const extradata = (await track.getDecoderConfig())?.description as Uint8Array | undefined
    return { ...format, codec: codec.replace('pcm-', ''), extradata }
  }
  const id = String(await track.getInternalCodecId())
  // The MP3 decoder reads layers I and II as well.
  if (/^A_MPEG\/L[12]$/.test(id)) return { ...format, codec: 'mp3' }
  if (!/^(alac|A_ALAC)$/.test(id)) throw unknownCodecError(kind, id)
  return { ...format, codec: 'alac', extradata: rawExtradata }
}

async function* packetsOf(
  track: InputAudioTrack,
  firstSeconds: number,
  damage: DamageLog,
): AsyncGenerator<Packet> {
  let shift: number | undefined
  try {
    for await (const { data, timestamp } of new EncodedPacketSink(track).packets()) {
      shift ??= firstSeconds - timestamp
      yield { data, seconds: timestamp + shift }
    }
  } catch (cause) {
    if (cause instanceof FileError) throw cause
    damage.markCutOff()
  }
}

/**
 * Trims padding from the last chunk. Each chunk is held until the next arrives, as only then is it known not to be the
 * last.
 */
async function* withoutPadding(
  chunks: AsyncGenerator<DecodedChunk>,
  paddingSeconds: number,
): AsyncGenerator<DecodedChunk> {
  let held: DecodedChunk | undefined
  for await (const chunk of chunks) {
    if (held) yield held
    held = chunk
  }
  if (!held) return
  const frames = Math.max(0, held.planes[0]!.length - Math.round(paddingSeconds * held.sampleRate))
  yield { ...held, planes: held.planes.map((plane) => plane.subarray(0, frames)) }
}

/**
 * How long after the file's earliest track this one starts. The earliest need not start at 0, as in an excerpt of a
 * broadcast, and that offset is no part of the recording.
 */
async function leadOf({ input }: InputAudioTrack, startSeconds: number): Promise<number> {
  if (startSeconds <= 0) return 0
  const starts = await Promise.all((await input.getTracks()).map((track) => track.getFirstTimestamp()))
  return starts.length > 1 ? startSeconds - Math.max(0, Math.min(...starts)) : 0
}

async function openMatroska({ bytes, track, damage, configWith, decode }: OpenTrack): Promise<DecodeSession> {
  const metadata = await readMatroskaMetadata(bytes, track.number - 1)
  if (metadata.isCutOff) damage.markCutOff()
  damage.markUnread(metadata.unreadBytes)
  const config = await configWith(metadata.extradata)
  // Matroska rounds timestamps to a millisecond, but states the codec delay exactly. Decoded Vorbis has no delay.
  const delaySeconds =
    config.codec === 'vorbis' ? 0 : opusPreSkip(config.extradata) / OPUS_RATE || metadata.delaySeconds
  async function* chunks(): AsyncGenerator<DecodedChunk> {
    yield* withoutPadding(decode(config, -delaySeconds), metadata.paddingSeconds)
    if (metadata.isDamagedNearEnd) damage.markDamaged()
  }
  // The demuxer has taken the codec delay off the timestamps, rounded as they are.
  const startSeconds = (await track.getFirstTimestamp()) + Math.round(metadata.delaySeconds * 1000) / 1000
  const notes = metadata.hasDisabledAudio && track.number === 1 ? { warnings: [DISABLED_WARNING] } : {}
  return { chunks: chunks(), leadSeconds: await leadOf(track, startSeconds), notes }
}

async function openMp4({ bytes, track, damage, configWith, decode }: OpenTrack): Promise<DecodeSession> {
  const metadata = await readMp4Metadata(bytes, track.number - 1)
  if (metadata.isCutOff) damage.markCutOff()
  damage.markUnread(metadata.unreadBytes)
  const config = await configWith(metadata.description)
  const layoutAt = textAt(metadata.description, 0, metadata.description.length).indexOf('chan\0\0\0\0')
  const isPcm = (await track.getCodec())?.startsWith('pcm')
  const edits = planEdits(metadata, await track.getTimeResolution())
  const firstSeconds = await track.getFirstTimestamp()
  const chunks = decode(config, firstSeconds)
  const warnings = [
    ...(edits.isIgnored ? [EDITS_WARNING] : []),
    ...(metadata.hasSeveralFormats ? [FORMATS_WARNING] : []),
  ]
  return {
    chunks: edits.segments ? retime(chunks, edits.segments) : chunks,
    gapless: await mp4Gapless(edits, metadata.tickSeconds, track),
    leadSeconds: await leadOf(track, Math.max(firstSeconds, edits.startSeconds)),
    notes: warnings.length ? { warnings } : {},
    speakers: isPcm && layoutAt > 0 ? readChannelLayout(metadata.description.subarray(layoutAt + 8)) : [],
  }
}

function indexError(kind: FileKind, cause: unknown): FileError {
  return cause instanceof FileError
    ? cause
    : damagedError(kind, 'its index is missing or cannot be read', cause)
}

/** The demuxer also lists the tracks of Matroska files that were joined to the first. Those are left out. */
async function audioTracksOf(input: Input, bytes: ByteSource, kind: FileKind): Promise<InputAudioTrack[]> {
  const tracks = await input.getAudioTracks()
  if (kind !== 'Matroska' || tracks.length < 2) return tracks
  return tracks.slice(0, (await readMatroskaMetadata(bytes, 0)).audioTracks || undefined)
}

/** Lists a file's audio tracks, in its own order. It throws if there are none. */
export async function listTracks(bytes: ByteSource, kind: FileKind): Promise<ListedTrack[]> {
  const input = openInput(bytes)
  try {
    const [tracks, main] = [await audioTracksOf(input, bytes, kind), await input.getPrimaryAudioTrack()]
    if (!main) {
      if (await input.getPrimaryVideoTrack()) throw new FileError('The video has no sound.')
      throw damagedError(kind, 'it lists no audio')
    }
    if (tracks.length > MAX_TRACKS)
      throw new FileError(`The file has ${tracks.length} audio tracks; up to ${MAX_TRACKS} are supported.`)
    const mainId = tracks.some(({ id }) => id === main.id) ? main.id : tracks[0]!.id
    const stemNames = kind === 'MP4' && tracks.length > 1 ? await readStemNames(bytes) : undefined
    return await Promise.all(
      tracks.map(async (track, index) => {
        const name = (stemNames && ['Master', ...stemNames][index]) || (await track.getName()) || ''
        return {
          name: [...name.replace(/\p{Cc}+/gu, ' ').trim()].slice(0, MAX_NAME_LENGTH).join(''),
          isMain: track.id === mainId,
          isMixdown: stemNames !== undefined && index === 0,
        }
      }),
    )
  } catch (cause) {
    throw indexError(kind, cause)
  } finally {
    input.dispose()
  }
}

/** Opens one of the tracks that `listTracks` gives, of an MP4, QuickTime, Matroska or WebM file. */
export async function openContainer(
  bytes: ByteSource,
  kind: FileKind,
  index: number,
  damage: DamageLog,
  external: ExternalDecoder,
): Promise<DecodeSession> {
  const input = openInput(bytes)
  try {
    const track = (await input.getAudioTracks())[index]!
    const opened: OpenTrack = {
      bytes,
      track,
      damage,
      configWith: (extradata) => configOf(track, kind, extradata),
      decode: (config, firstSeconds) =>
        decodeTrack(config, packetsOf(track, firstSeconds, damage), damage, external),
    }
    const open = kind === 'MP4' ? openMp4 : openMatroska
    const session = await open(opened)
    const statedSeconds = (await track.getDurationFromMetadata()) ?? undefined
    const mayChangeFormat = /ac3$/.test((await track.getCodec()) ?? '')
    return { ...session, statedSeconds, mayChangeFormat, close: () => input.dispose() }
  } catch (cause) {
    input.dispose()
    throw indexError(kind, cause)
  }
}
