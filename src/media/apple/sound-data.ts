import type { ByteRange } from '../byte-source.ts'
import { checkLength } from '../inspect/file-limits.ts'
import { cutOffWarning } from '../inspect/file-warnings.ts'
import type { PacketLayout } from '../inspect/packet-layout.ts'
import { inWavOrder, type SpeakerOrder } from '../inspect/speaker-order.ts'
import { type AudioFormat, frameBytes, type PcmEncoding, type PcmLayout } from '../pcm-layout.ts'

const IMA4_PACKET = { bytes: 34, frames: 64 }
const PCM_PACKET_FRAMES = 4096

export type SoundCodec = PcmEncoding | 'ima4'

interface SoundData extends AudioFormat {
  codec: SoundCodec
  speakers: SpeakerOrder
  /** The byte range that the header states, which may run past the end of the file. */
  data: ByteRange
}

export function integerEncoding(sampleBytes: number, isLittleEndian: boolean): PcmEncoding | undefined {
  const encodings: PcmEncoding[] = isLittleEndian
    ? ['s8', 's16', 's24', 's32']
    : ['s8', 's16be', 's24be', 's32be']
  return encodings[sampleBytes - 1]
}

/** The size of a codec's smallest decodable unit: a PCM frame, or an IMA4 packet for each channel. */
export function unitOf(codec: SoundCodec, channels: number): { bytes: number; frames: number } {
  if (codec === 'ima4') return { ...IMA4_PACKET, bytes: IMA4_PACKET.bytes * channels }
  return { bytes: frameBytes({ encoding: codec, channels }), frames: 1 }
}

/** Describes the audio of an AIFF or CAF file. PCM can be read directly only if its channels are in WAV's order. */
export function layoutOf(sound: SoundData, fileBytes: number): PcmLayout | PacketLayout {
  const { codec, sampleRate, channels, speakers, data } = sound
  const unit = unitOf(codec, channels)
  const unitsUpTo = (end: number): number => Math.max(0, Math.floor((end - data.start) / unit.bytes))
  const units = unitsUpTo(Math.min(data.end, fileBytes))
  const [frames, statedFrames] = [units * unit.frames, unitsUpTo(data.end) * unit.frames]
  checkLength(frames, sampleRate)
  const notes =
    frames < statedFrames ? { warnings: [cutOffWarning(frames / sampleRate, statedFrames / sampleRate)] } : {}
  const { channelMask, order } = inWavOrder(speakers, channels)
  if (codec !== 'ima4' && order.every((source, channel) => source === channel)) {
    return { encoding: codec, sampleRate, channels, channelMask, frames, dataOffset: data.start, notes }
  }
  return {
    ...sound,
    data: { start: data.start, end: data.start + units * unit.bytes },
    packetBytes: (PCM_PACKET_FRAMES / unit.frames) * unit.bytes,
    packetFrames: PCM_PACKET_FRAMES,
    notes,
  }
}
