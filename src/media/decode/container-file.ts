import {
  ADTS,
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
import { damaged, FileError, unknownCodec } from '../inspect/file-error.ts'
import { type FileKind, skipId3Tags } from '../inspect/file-kind.ts'
import { OPUS_RATE, opusPreSkip } from './codecs/opus-head.ts'
import type { CodecConfig, Decoding, HostDecoder, Packet, Piece } from './decoding.ts'
import type { FaultLog } from './fault-log.ts'
import { readMatroskaHead } from './matroska-head.ts'
import { readMp4Head } from './mp4-boxes.ts'
import { mp4Gapless } from './mp4-gapless.ts'
import { trackPieces } from './track-pieces.ts'

const CACHE_BYTES = 2 * 1024 * 1024

/** What the readers of each container share. */
interface Opened {
  bytes: ByteSource
  track: InputAudioTrack
  faults: FaultLog
  /** `setup` serves a codec that the demuxer does not know. */
  configWith(setup?: Uint8Array): Promise<CodecConfig>
  /** Decodes the track with its first packet at `firstSeconds`. */
  decode(config: CodecConfig, firstSeconds: number): AsyncGenerator<Piece>
}

function openInput(bytes: ByteSource): Input {
  // It would complain of ALAC and of every picture codec that it does not know.
  Logging.level = LogLevel.Errors
  const source = new CustomSource({
    getSize: () => bytes.size,
    read: (start, end) => bytes.read(start, end),
    maxCacheSize: CACHE_BYTES,
    prefetchProfile: 'fileSystem',
    // A failed prefetch fails again when its bytes are needed.
    handleUnhandledError: () => undefined,
  })
  return new Input({ source, formats: [MP4, QTFF, WEBM, MATROSKA, ADTS] })
}

async function configOf(track: InputAudioTrack, kind: FileKind, rawSetup?: Uint8Array): Promise<CodecConfig> {
  const format = { sampleRate: await track.getSampleRate(), channels: await track.getNumberOfChannels() }
  const codec = await track.getCodec()
  if (codec) {
    const setup = (await track.getDecoderConfig())?.description as Uint8Array | undefined
    return { ...format, codec: codec.replace('pcm-', ''), setup }
  }
  const id = String(await track.getInternalCodecId())
  if (!/^(alac|A_ALAC)$/.test(id)) throw unknownCodec(kind, id)
  return { ...format, codec: 'alac', setup: rawSetup }
}

async function* packetsOf(
  track: InputAudioTrack,
  firstSeconds: number,
  faults: FaultLog,
): AsyncGenerator<Packet> {
  let shift: number | undefined
  try {
    for await (const { data, timestamp } of new EncodedPacketSink(track).packets()) {
      shift ??= firstSeconds - timestamp
      yield { data, seconds: timestamp + shift }
    }
  } catch (cause) {
    if (cause instanceof FileError) throw cause
    faults.cutOff()
  }
}

/** Which piece is the last is known only afterwards, so each is held back until the next has come. */
async function* withoutPadding(pieces: AsyncGenerator<Piece>, paddingSeconds: number): AsyncGenerator<Piece> {
  let held: Piece | undefined
  for await (const piece of pieces) {
    if (held) yield held
    held = piece
  }
  if (!held) return
  const frames = Math.max(0, held.planes[0]!.length - Math.round(paddingSeconds * held.sampleRate))
  yield { ...held, planes: held.planes.map((plane) => plane.subarray(0, frames)) }
}

async function openMatroska({ bytes, track, faults, configWith, decode }: Opened): Promise<Decoding> {
  const head = await readMatroskaHead(bytes, track.id)
  if (head.isCutOff) faults.cutOff()
  const config = await configWith(head.setup)
  // Times are rounded to a millisecond, but the delay is exact. Vorbis has none once it is decoded.
  const delaySeconds =
    config.codec === 'vorbis' ? 0 : opusPreSkip(config.setup) / OPUS_RATE || head.delaySeconds
  async function* pieces(): AsyncGenerator<Piece> {
    yield* withoutPadding(decode(config, -delaySeconds), head.paddingSeconds)
    if (head.isDamagedNearEnd) faults.damaged()
  }
  return { pieces: pieces() }
}

/** ADTS states no length. It is whole if nothing but a tag follows its packets. */
async function openAdts({ bytes, track, faults, configWith, decode }: Opened): Promise<Decoding> {
  const config = await configWith()
  async function* pieces(): AsyncGenerator<Piece> {
    yield* decode(config, 0)
    let end = await skipId3Tags(bytes)
    const packets = new EncodedPacketSink(track).packets(undefined, undefined, { metadataOnly: true })
    for await (const { byteLength } of packets) end += byteLength
    if (!/^(TAG|APE|ID3|$)/.test(textAt(await bytes.read(end, end + 3), 0, 3))) faults.cutOff()
  }
  return { pieces: pieces() }
}

async function openMp4({ bytes, track, faults, configWith, decode }: Opened): Promise<Decoding> {
  const head = await readMp4Head(bytes, track.id)
  if (head.isCutOff) faults.cutOff()
  const config = await configWith(head.description)
  const layoutAt = textAt(head.description, 0, head.description.length).indexOf('chan\0\0\0\0')
  const isPcm = (await track.getCodec())?.startsWith('pcm')
  return {
    pieces: decode(config, await track.getFirstTimestamp()),
    gapless: await mp4Gapless(head, track),
    speakers: isPcm && layoutAt > 0 ? readChannelLayout(head.description.subarray(layoutAt + 8)) : [],
  }
}

/** Opens the main audio track of an MP4, QuickTime, Matroska, WebM or ADTS file. */
export async function openContainer(
  bytes: ByteSource,
  kind: FileKind,
  faults: FaultLog,
  host: HostDecoder,
): Promise<Decoding> {
  const input = openInput(bytes)
  try {
    const track = await input.getPrimaryAudioTrack()
    if (!track) {
      if (await input.getPrimaryVideoTrack()) throw new FileError('The video has no sound.')
      throw damaged(kind, 'it lists no audio')
    }
    const opened: Opened = {
      bytes,
      track,
      faults,
      configWith: (setup) => configOf(track, kind, setup),
      decode: (config, firstSeconds) =>
        trackPieces(config, packetsOf(track, firstSeconds, faults), faults, host),
    }
    const open = kind === 'MP4' ? openMp4 : kind === 'Matroska' ? openMatroska : openAdts
    const decoding = await open(opened)
    const statedSeconds = (await track.getDurationFromMetadata()) ?? undefined
    return { ...decoding, statedSeconds, close: () => input.dispose() }
  } catch (cause) {
    input.dispose()
    throw cause instanceof FileError ? cause : damaged(kind, 'its index is missing or cannot be read', cause)
  }
}
