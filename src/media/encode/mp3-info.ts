// The frame that leads a constant-rate MP3 and states its exact length: Xing's header, with LAME's extension.
import { BitWriter } from './bit-writer.ts'
import type { FileSpec } from './file-encoder.ts'

const PACKET_FRAMES = 1152
const ENCODER_DELAY_FRAMES = 576
/** LAME leaves at least this much after the audio, which covers the decoder's delay. */
const MIN_PADDING_FRAMES = 576
const KBPS_BY_CODE = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320]
const RATE_BY_CODE = [44_100, 48_000]
const MPEG1_LAYER3 = 0xfffb
const JOINT_STEREO = 0x40
const SIDE_INFO_BYTES = 32
const ALL_XING_FIELDS = 0xf
const CONSTANT_RATE = 1

/** How many packets LAME makes of this much audio. */
function packetCount(frames: number): number {
  return Math.ceil((ENCODER_DELAY_FRAMES + frames + MIN_PADDING_FRAMES) / PACKET_FRAMES)
}

/**
 * The size of the stream after the info frame. LAME adds a padding byte to a packet whenever it falls behind the bit
 * rate.
 */
function streamBytes({ frames, kbps, sampleRate }: FileSpec): number {
  const packetBytes = (144_000 * kbps) / sampleRate
  return Math.floor(packetBytes) + Math.ceil(((packetCount(frames) - 1) * 144_000 * kbps) / sampleRate)
}

export function infoFrame(spec: FileSpec): Uint8Array {
  const { frames, kbps, sampleRate } = spec
  const size = Math.floor((144_000 * kbps) / sampleRate)
  const packets = packetCount(frames)
  const fileBytes = Math.min(size + streamBytes(spec), 2 ** 32 - 1)
  const out = new BitWriter(size)
  out.write(MPEG1_LAYER3, 16)
  out.write(KBPS_BY_CODE.indexOf(kbps), 4)
  out.write(RATE_BY_CODE.indexOf(sampleRate) << 2, 4)
  out.write(JOINT_STEREO, 8)
  out.write(0, 8 * SIDE_INFO_BYTES)

  out.writeText('Info')
  for (const field of [ALL_XING_FIELDS, packets, fileBytes]) out.write(field, 32)
  for (let percent = 0; percent < 100; percent++) out.write(Math.floor(2.56 * percent), 8)
  // Zeros leave things unstated: first the quality; then the low-pass, peak, replay gains and flags.
  out.write(0, 32)
  out.writeText('LAME3.100')
  out.write(CONSTANT_RATE, 8)
  out.write(0, 80)
  out.write(Math.min(kbps, 255), 8)
  out.write(ENCODER_DELAY_FRAMES, 12)
  out.write(packets * PACKET_FRAMES - ENCODER_DELAY_FRAMES - frames, 12)
  out.write(0, 32)
  out.write(fileBytes, 32)
  // The audio's checksum cannot be known in advance.
  out.write(0, 16)
  out.write(tagCrc(out.bytes), 16)
  return new Uint8Array(out.bytes.buffer)
}

/** CRC-16 with the low bit first. */
function tagCrc(bytes: Uint8Array): number {
  let crc = 0
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0)
  }
  return crc
}
