// A FLAC encoder (RFC 9639). libFLAC's WebAssembly package for mediabunny is not used, as it starts a blob: worker,
// which `script-src 'self'` blocks.

import { crcOf } from '../crc.ts'
import { WavEncoder } from '../wav/wav-writer.ts'
import { BitWriter } from './bit-writer.ts'
import type { FileEncoder, FileSpec } from './file-encoder.ts'
import { writeSubframe } from './flac-subframe.ts'

const BLOCK_FRAMES = 4096
const SYNC = 0xfff8
const SIZE_CODE = { full: 12, stated: 7 }
/** Any other rate has code 0, which means the rate in STREAMINFO. */
const RATE_CODES: Readonly<Record<number, number>> = { 88200: 1, 192000: 3, 44100: 9, 48000: 10, 96000: 11 }
const DEPTH_CODES: Readonly<Record<number, number>> = { 16: 4, 24: 6 }
const PAIRING = { apart: 1, leftSide: 8, sideRight: 9, midSide: 10 }
const METADATA = { streamInfo: 0, comments: 4, last: 0x80 }
const MAX_HEADER_BYTES = 256
const crc8 = crcOf(8, 0x07)
const crc16 = crcOf(16, 0x8005)

interface ChannelAssignment {
  readonly code: number
  readonly subframes: readonly Int32Array[]
  /** The index of the side subframe, which holds a difference and so needs one more bit. */
  readonly side?: number
}

export function openFlac(spec: FileSpec): FileEncoder {
  const { channels } = spec
  const bits = spec.bits as number
  const sampleBytes = bits / 8
  // Samples are quantised by the WAV encoder, so that FLAC and WAV exports hold identical integers.
  const wav = new WavEncoder(spec)
  const block = Array.from({ length: channels }, () => new Int32Array(BLOCK_FRAMES))
  const ready = [streamHeader(spec)]
  let filled = 0
  let count = 0
  const flush = (): void => {
    const planes = block.map((plane) => plane.subarray(0, filled))
    ready.push(encodeFrame(planes, count++, spec))
    filled = 0
  }
  return {
    encode(planes: readonly Float32Array[]): Uint8Array[] {
      const pcm = new DataView(wav.encode(planes, planes[0]!.length).buffer)
      for (let at = 0; at < pcm.byteLength; ) {
        for (let channel = 0; channel < channels; channel++, at += sampleBytes) {
          block[channel]![filled] =
            bits === 16 ? pcm.getInt16(at, true) : (pcm.getInt16(at + 1, true) << 8) | pcm.getUint8(at)
        }
        if (++filled === BLOCK_FRAMES) flush()
      }
      return ready.splice(0)
    },
    finish(): Uint8Array[] {
      if (filled) flush()
      return ready.splice(0)
    },
  }
}

function streamHeader({ sampleRate, channels, channelMask, bits, frames }: FileSpec): Uint8Array {
  const out = new BitWriter(MAX_HEADER_BYTES)
  out.writeText('fLaC')
  out.write(METADATA.streamInfo, 8)
  out.write(34, 24)
  out.write(BLOCK_FRAMES, 16)
  out.write(BLOCK_FRAMES, 16)
  // Zeros stand for what is not known in advance: here the frames' sizes, and below the MD5.
  out.write(0, 48)
  out.write(sampleRate, 20)
  out.write(channels - 1, 3)
  out.write((bits as number) - 1, 5)
  out.write(frames, 36)
  out.write(0, 128)

  const vendor = 'Gangway'
  const mask = `WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x${channelMask.toString(16).toUpperCase()}`
  const comments = channels > 2 ? [mask] : []
  const writeString = (text: string): void => {
    out.writeLittleEndian(text.length, 4)
    out.writeText(text)
  }
  out.write(METADATA.last | METADATA.comments, 8)
  out.write(8 + 4 * comments.length + [vendor, ...comments].join('').length, 24)
  writeString(vendor)
  out.writeLittleEndian(comments.length, 4)
  for (const comment of comments) writeString(comment)
  return out.bytes
}

function encodeFrame(planes: readonly Int32Array[], index: number, spec: FileSpec): Uint8Array {
  const bits = spec.bits as number
  const { length } = planes[0]!
  const { code, subframes, side } =
    planes.length === 2
      ? cheapestPair(planes[0]!, planes[1]!)
      : { code: planes.length - 1, subframes: planes }
  const out = new BitWriter(MAX_HEADER_BYTES + 4 * length * planes.length)
  out.write(SYNC, 16)
  out.write(length === BLOCK_FRAMES ? SIZE_CODE.full : SIZE_CODE.stated, 4)
  out.write(RATE_CODES[spec.sampleRate] ?? 0, 4)
  out.write(code, 4)
  out.write(DEPTH_CODES[bits]! << 1, 4)
  writeFrameNumber(out, index)
  if (length !== BLOCK_FRAMES) out.write(length - 1, 16)
  out.write(crc8(out.bytes), 8)
  for (const [channel, samples] of subframes.entries())
    writeSubframe(out, samples, bits + Number(channel === side))
  out.align()
  out.write(crc16(out.bytes), 16)
  return out.bytes
}

/** Writes a frame number in FLAC's UTF-8-like variable-length coding. */
function writeFrameNumber(out: BitWriter, index: number): void {
  const further = index < 0x80 ? 0 : Math.ceil((32 - Math.clz32(index) - 6) / 5)
  out.write((further ? 0xff80 >> further : 0) | (index >> (6 * further)), 8)
  for (let byte = further - 1; byte >= 0; byte--) out.write(0x80 | ((index >> (6 * byte)) & 0x3f), 8)
}

function cheapestPair(left: Int32Array, right: Int32Array): ChannelAssignment {
  const mid = left.map((sample, frame) => (sample + right[frame]!) >> 1)
  const side = left.map((sample, frame) => sample - right[frame]!)
  const [l, r, m, s] = [left, right, mid, side].map(roughBits) as [number, number, number, number]
  const least = Math.min(l + r, l + s, s + r, m + s)
  if (least === l + r) return { code: PAIRING.apart, subframes: [left, right] }
  if (least === l + s) return { code: PAIRING.leftSide, subframes: [left, side], side: 1 }
  if (least === s + r) return { code: PAIRING.sideRight, subframes: [side, right], side: 0 }
  return { code: PAIRING.midSide, subframes: [mid, side], side: 1 }
}

/** Estimates the coded bits per sample from the signal's second difference. */
function roughBits(samples: Int32Array): number {
  let sum = 0
  for (let frame = 2; frame < samples.length; frame++)
    sum += Math.abs(samples[frame]! - 2 * samples[frame - 1]! + samples[frame - 2]!)
  return Math.log2(1 + sum / samples.length)
}
