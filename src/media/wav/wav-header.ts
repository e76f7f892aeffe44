import { CHUNK_HEADER_BYTES, FORMAT_TAG, NO_SIZE } from './wav-format.ts'

export interface WavDescription {
  sampleRate: number
  channels: number
  frames: number
  sampleBytes: number
  isFloat: boolean
  channelMask: number | undefined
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

function formatChunk({ sampleRate, channels, sampleBytes, isFloat, channelMask }: WavDescription): number[] {
  const tag = isFloat ? FORMAT_TAG.float : FORMAT_TAG.integer
  const common = [
    ...integer(channels, 2),
    ...integer(sampleRate, 4),
    ...integer(sampleRate * channels * sampleBytes, 4),
    ...integer(channels * sampleBytes, 2),
    ...integer(sampleBytes * 8, 2),
  ]
  // More programs read the plain header, so it is used wherever it says enough.
  if (channels <= 2 && (!channelMask || channelMask === PLAIN_MASKS[channels])) {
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

/** Everything before the first sample: RIFF, or RF64 (EBU Tech 3306) where 32-bit sizes are too small. */
export function wavHeader(description: WavDescription): Uint8Array<ArrayBuffer> {
  const { frames, channels, sampleBytes, isFloat } = description
  const dataBytes = frames * channels * sampleBytes
  const fact = isFloat ? chunk('fact', integer(Math.min(frames, NO_SIZE), 4)) : []
  const chunks = [...formatChunk(description), ...fact, ...text('data')]
  const riffBytes = 'WAVE'.length + chunks.length + 4 + dataBytes + (dataBytes % 2)
  if (riffBytes < NO_SIZE) {
    return Uint8Array.from([
      ...text('RIFF'),
      ...integer(riffBytes, 4),
      ...text('WAVE'),
      ...chunks,
      ...integer(dataBytes, 4),
    ])
  }
  const sizes = [riffBytes + CHUNK_HEADER_BYTES + DS64_BYTES, dataBytes, frames].flatMap((size) =>
    integer(size, 8),
  )
  const ds64 = chunk('ds64', [...sizes, ...integer(0, 4)])
  const noSize = integer(NO_SIZE, 4)
  return Uint8Array.from([...text('RF64'), ...noSize, ...text('WAVE'), ...ds64, ...chunks, ...noSize])
}
