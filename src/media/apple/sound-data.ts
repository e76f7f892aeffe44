import type { ByteRange } from '../byte-source.ts'
import type { AudioTail } from '../inspect/audio-tail.ts'
import { checkLength } from '../inspect/file-limits.ts'
import { lengthNotes } from '../inspect/file-warnings.ts'
import type { FileLayout } from '../inspect/packet-layout.ts'
import { inWavOrder, type SpeakerOrder } from '../inspect/speaker-order.ts'
import { type AudioFormat, frameBytes, type PcmEncoding } from '../pcm-layout.ts'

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
export function layoutOf(sound: SoundData, tail: AudioTail, fileBytes: number): FileLayout {
  const { codec, sampleRate, channels, speakers, data } = sound
  const unit = unitOf(codec, channels)
  const unitsUpTo = (end: number): number => Math.max(0, Math.floor((end - data.start) / unit.bytes))
  const units = unitsUpTo(Math.min(tail.audioEnd, fileBytes))
  const [frames, statedFrames] = [units * unit.frames, unitsUpTo(data.end) * unit.frames]
  checkLength(frames, sampleRate)
  const notes = lengthNotes(frames / sampleRate, statedFrames / sampleRate, tail.unreadBytes)
  const common = { notes, ...(tail.nextFileAt && { nextFileAt: tail.nextFileAt }) }
  const { channelMask, order } = inWavOrder(speakers, channels)
  if (codec !== 'ima4' && order.every((source, channel) => source === channel)) {
    return { encoding: codec, sampleRate, channels, channelMask, frames, dataOffset: data.start, ...common }
  }
  return {
    ...sound,
    data: { start: data.start, end: data.start + units * unit.bytes },
    packetBytes: (PCM_PACKET_FRAMES / unit.frames) * unit.bytes,
    packetFrames: PCM_PACKET_FRAMES,
    ...common,
  }
}
