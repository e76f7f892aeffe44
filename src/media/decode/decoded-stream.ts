import { AudioSampleSink, type InputAudioTrack, MP3, MP4, OGG, QTFF } from 'mediabunny'
import type { AudioBlock, AudioStream } from '../audio-stream.ts'
import type { ByteSource } from '../byte-source.ts'
import type { FileKind } from '../file-kind.ts'
import { checkFormat } from '../file-limits.ts'
import { decodableTrack, explainDecoding, openInput } from './compressed-file.ts'
import type { DecodedPiece } from './decoded-piece.ts'
import { type Gapless, keptRanges, UNTRIMMED } from './gapless.ts'
import { mp3Gapless } from './mp3-gapless.ts'
import { mp4Gapless } from './mp4-gapless.ts'
import { oggGapless } from './ogg-gapless.ts'
import { SamplePlanes } from './sample-planes.ts'

async function readGapless(bytes: ByteSource, track: InputAudioTrack): Promise<Gapless> {
  const format = await track.input.getFormat()
  if (format === MP3) return mp3Gapless(bytes, await track.getSampleRate())
  if (format === OGG) return oggGapless(bytes, track)
  return format === MP4 || format === QTFF ? mp4Gapless(bytes, track) : UNTRIMMED
}

async function* webCodecsPieces(track: InputAudioTrack): AsyncGenerator<DecodedPiece> {
  const copier = new SamplePlanes()
  for await (const sample of new AudioSampleSink(track).samples()) {
    try {
      yield { planes: copier.copy(sample), sampleRate: sample.sampleRate, seconds: sample.timestamp }
    } finally {
      sample.close()
    }
  }
}

async function* piecesOf(track: InputAudioTrack, kind: FileKind | undefined): AsyncGenerator<DecodedPiece> {
  // A chunk of its own, because it holds LGPL code.
  const decode =
    (await track.getCodec()) === 'mp3' ? (await import('./mp3-pieces.ts')).mp3Pieces : webCodecsPieces
  let seconds = 0
  try {
    for await (const piece of decode(track)) {
      seconds = piece.seconds
      yield piece
    }
  } catch (cause) {
    throw explainDecoding(cause, kind, seconds)
  }
}

/** By channel count. FLAC, Vorbis and Opus fix their layouts; the decoder puts them in WAV's order. */
const IMPLIED_MASKS: Readonly<Record<number, number>> = {
  3: 0x7,
  4: 0x33,
  5: 0x37,
  6: 0x3f,
  7: 0x70f,
  8: 0x63f,
}
const AAC_FOUR_CHANNELS = 0x107
const OPUS_FAMILY_BYTE = 18

async function impliedMask(track: InputAudioTrack, channels: number): Promise<number> {
  const codec = await track.getCodec()
  if (codec === 'aac' && channels === 4) return AAC_FOUR_CHANNELS
  if (codec === 'opus') {
    // Only family 1 is speakers; the others are ambisonics, or channels with no place.
    const head = (await track.getDecoderConfig())?.description
    if (!(head instanceof Uint8Array) || head[OPUS_FAMILY_BYTE] !== 1) return 0
  }
  return codec?.startsWith('pcm') ? 0 : (IMPLIED_MASKS[channels] ?? 0)
}

/** `first` has been taken from `rest`. `progressAt` turns the seconds decoded into a fraction of the file. */
async function* trimmedBlocks(
  first: DecodedPiece,
  rest: AsyncIterator<DecodedPiece>,
  gapless: Gapless,
  progressAt: (seconds: number) => number,
): AsyncGenerator<AudioBlock> {
  const { sampleRate } = first
  // Counted, because later timestamps are rounded in some containers.
  let position = Math.round(first.seconds * sampleRate)
  for (let piece: DecodedPiece | undefined = first; piece; piece = (await rest.next()).value) {
    const { planes } = piece
    if (piece.sampleRate !== sampleRate || planes.length !== first.planes.length) {
      throw new Error('The sample rate or the number of channels changes within the file. Convert it to WAV.')
    }
    const progress = progressAt(piece.seconds)
    for (const [start, end] of keptRanges(gapless, sampleRate, position, planes[0]!.length)) {
      yield { planes: planes.map((plane) => plane.subarray(start, end)), progress }
    }
    position += planes[0]!.length
  }
}

/** Lends `use` the audio of a compressed file, without the encoder's delay and padding. */
export async function withDecodedStream<T>(
  bytes: ByteSource,
  kind: FileKind | undefined,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  const input = openInput(bytes)
  let readUpTo = 0
  input.source.on('read', ({ end }) => {
    readUpTo = end
  })
  try {
    const track = await decodableTrack(input, kind)
    const explain = (cause: unknown): Promise<never> => Promise.reject(explainDecoding(cause, kind))
    const gapless = await readGapless(bytes, track).catch(explain)
    const duration = Number.isFinite(gapless.end)
      ? gapless.end
      : await track.getDurationFromMetadata().catch(() => null)
    const progressAt = (seconds: number): number =>
      Math.min(1, duration ? seconds / duration : readUpTo / bytes.size)
    const pieces = piecesOf(track, kind)
    try {
      // The decoder has the last word on the format: HE-AAC can double the rate and the channels that are stated.
      const { value: first, done } = await pieces.next()
      if (done) throw new Error('The file holds no audio.')
      const format = { sampleRate: first.sampleRate, channels: first.planes.length }
      checkFormat(format)
      return await use({
        ...format,
        channelMask: await impliedMask(track, format.channels),
        notes: {},
        blocks: trimmedBlocks(first, pieces, gapless, progressAt),
      })
    } finally {
      await pieces.return(undefined)
    }
  } finally {
    input.dispose()
  }
}
