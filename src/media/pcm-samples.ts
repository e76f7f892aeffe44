import { type ByteSource, viewOf } from './byte-source.ts'
import { readError } from './inspect/file-error.ts'
import { frameBytes, type PcmEncoding, type PcmLayout, SAMPLE_BYTES } from './pcm-layout.ts'

/** +120 dBFS: beyond any real recording, yet no sum of gains can take it to infinity. */
export const MAX_SAMPLE = 1e6

type Unpack = (view: DataView, at: number, stride: number, into: Float32Array) => void

function bounded(sample: number): number {
  if (Math.abs(sample) <= MAX_SAMPLE) return sample
  return Number.isFinite(sample) ? Math.sign(sample) * MAX_SAMPLE : 0
}

// ITU-T G.711: a sign, three bits of exponent and four of mantissa, with some bits inverted for transmission.
function fromALaw(byte: number): number {
  const code = byte ^ 0x55
  const exponent = (code >> 4) & 7
  const mantissa = ((code & 15) << 4) + 8
  const size = exponent === 0 ? mantissa : (mantissa + 256) << (exponent - 1)
  return code & 128 ? size : 0 - size
}

function fromMuLaw(byte: number): number {
  const code = ~byte
  const size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132
  return code & 128 ? 0 - size : size
}

// A loop for each encoding, because a shared loop with a callback is not inlined.
const UNPACK: Readonly<Record<PcmEncoding, Unpack>> = {
  u8(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = (view.getUint8(at) - 128) / 2 ** 7
  },
  s16(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = view.getInt16(at, true) / 2 ** 15
  },
  s24(view, at, stride, into) {
    if (!into.length) return
    into[0] = (view.getUint16(at, true) | (view.getInt8(at + 2) << 16)) / 2 ** 23
    // After the first sample, one 32-bit read takes a sample and the byte before it, which the shift discards.
    at += stride - 1
    for (let i = 1, { length } = into; i < length; i++, at += stride)
      into[i] = (view.getInt32(at, true) >> 8) * 2 ** -23
  },
  s32(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = view.getInt32(at, true) / 2 ** 31
  },
  f32(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = bounded(view.getFloat32(at, true))
  },
  f64(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = bounded(view.getFloat64(at, true))
  },
  s8(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = view.getInt8(at) / 2 ** 7
  },
  s16be(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = view.getInt16(at) / 2 ** 15
  },
  s24be(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) {
      into[i] = ((view.getInt16(at) << 8) | view.getUint8(at + 2)) / 2 ** 23
    }
  },
  s32be(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = view.getInt32(at) / 2 ** 31
  },
  f32be(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = bounded(view.getFloat32(at))
  },
  f64be(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = bounded(view.getFloat64(at))
  },
  alaw(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = fromALaw(view.getUint8(at)) / 2 ** 15
  },
  ulaw(view, at, stride, into) {
    for (let i = 0; i < into.length; i++, at += stride) into[i] = fromMuLaw(view.getUint8(at)) / 2 ** 15
  },
}

/** Fills `into` with one channel of the interleaved frames in `view`, as finite samples. */
export function unpackChannel(
  view: DataView,
  format: Pick<PcmLayout, 'encoding' | 'channels'>,
  channel: number,
  startFrame: number,
  into: Float32Array,
): void {
  const stride = frameBytes(format)
  UNPACK[format.encoding](view, startFrame * stride + channel * SAMPLE_BYTES[format.encoding], stride, into)
}

/** The bytes of `frameCount` frames, or of as many as are left. */
export async function readFrames(
  bytes: ByteSource,
  layout: PcmLayout,
  startFrame: number,
  frameCount: number,
  spare?: ArrayBuffer,
): Promise<DataView> {
  const start = layout.dataOffset + startFrame * frameBytes(layout)
  const length = Math.min(frameCount, layout.frames - startFrame) * frameBytes(layout)
  const data = await bytes.read(start, start + length, spare)
  if (data.length < length) throw readError(`Read ${data.length} of ${length} bytes.`)
  return viewOf(data)
}
