import { CHUNK_HEADER_BYTES, FORMAT_TAG, NO_SIZE } from './wav-format.ts'

/** The contents of the chunks that make a file a BW64 (ITU-R BS.2088) with ADM metadata. */
export interface AdmChunks {
  readonly chna: Uint8Array
  /** The XML, in parts to be concatenated. */
  readonly axml: readonly Uint8Array[]
}

export interface WavDescription {
  sampleRate: number
  channels: number
  frames: number
  sampleBytes: number
  isFloat: boolean
  channelMask: number | undefined
  adm?: AdmChunks
  /** Keeps room for RF64's sizes, so that the header can be rewritten in place however long the file gets. */
  growing?: boolean
}

/** What follows the format tag in an extensible file's sub-format GUID. */
const GUID_TAIL = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71]
/** The speakers that a plain header implies, by channel count. */
const PLAIN_MASKS: Readonly<Record<number, number>> = { 1: 0x4, 2: 0x3 }
const DS64_BYTES = 28

const text = (id: string): number[] => Array.from(id, (letter) => letter.charCodeAt(0))

const integer = (value: number, byteCount: number): number[] =>
  Array.from({ length: byteCount }, (_, index) => Math.floor(value / 256 ** index) % 256)

const chunk = (id: string, content: number[]): number[] => [
  ...text(id),
  ...integer(content.length, 4),
  ...content,
]

type Bytes = ArrayLike<number>

const lengthOf = (parts: readonly Bytes[]): number => parts.reduce((sum, { length }) => sum + length, 0)

function longChunk(id: string, parts: readonly Bytes[]): Bytes[] {
  const size = lengthOf(parts)
  return [text(id), integer(size, 4), ...parts, integer(0, size % 2)]
}

function join(parts: readonly Bytes[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(lengthOf(parts))
  let at = 0
  for (const part of parts) {
    bytes.set(part, at)
    at += part.length
  }
  return bytes
}

function formatChunk(description: WavDescription): number[] {
  const { sampleRate, channels, sampleBytes, isFloat, channelMask, adm } = description
  const tag = isFloat ? FORMAT_TAG.float : FORMAT_TAG.integer
  const common = [
    ...integer(channels, 2),
    ...integer(sampleRate, 4),
    ...integer(sampleRate * channels * sampleBytes, 4),
    ...integer(channels * sampleBytes, 2),
    ...integer(sampleBytes * 8, 2),
  ]
  // More programs can read the plain header than the extensible one, so it is used where it suffices. In ADM, `chna`
  // describes the channels.
  if (adm || (channels <= 2 && (!channelMask || channelMask === PLAIN_MASKS[channels]))) {
    return chunk('fmt ', [...integer(tag, 2), ...common, ...(isFloat ? integer(0, 2) : [])])
  }
  const extension = [
    ...integer(sampleBytes * 8, 2),
    ...integer(channelMask ?? 0, 4),
    ...integer(tag, 2),
    ...GUID_TAIL,
  ]
  return chunk('fmt ', [
    ...integer(FORMAT_TAG.extensible, 2),
    ...common,
    ...integer(extension.length, 2),
    ...extension,
  ])
}

/**
 * Everything before the first sample. It is RIFF unless 32-bit sizes are too small; then it is RF64
 * (EBU Tech 3306), or with ADM, BW64.
 */
export function wavHeader(description: WavDescription): Uint8Array<ArrayBuffer> {
  const { frames, channels, sampleBytes, isFloat, adm } = description
  const dataBytes = frames * channels * sampleBytes
  const fact = isFloat ? chunk('fact', integer(Math.min(frames, NO_SIZE), 4)) : []
  const metadata = adm ? [...longChunk('chna', [adm.chna]), ...longChunk('axml', adm.axml)] : []
  const chunks = [formatChunk(description), fact, ...metadata, text('data')]
  const riffBytes = 'WAVE'.length + lengthOf(chunks) + 4 + dataBytes + (dataBytes % 2)
  const ds64Space = description.growing ? chunk('JUNK', integer(0, DS64_BYTES)) : []
  if (riffBytes + ds64Space.length < NO_SIZE) {
    return join([
      text('RIFF'),
      integer(riffBytes + ds64Space.length, 4),
      text('WAVE'),
      ds64Space,
      ...chunks,
      integer(dataBytes, 4),
    ])
  }

  // BW64 keeps RF64's field for the number of frames, but leaves it at 0.
  const sizes = [riffBytes + CHUNK_HEADER_BYTES + DS64_BYTES, dataBytes, adm ? 0 : frames]
  const ds64 = chunk('ds64', [...sizes.flatMap((size) => integer(size, 8)), ...integer(0, 4)])
  const noSize = integer(NO_SIZE, 4)
  return join([text(adm ? 'BW64' : 'RF64'), noSize, text('WAVE'), ds64, ...chunks, noSize])
}
