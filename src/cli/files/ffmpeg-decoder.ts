import { once } from 'node:events'
import { pipeline } from 'node:stream/promises'
import { viewOf } from '../../media/byte-source.ts'
import { codecName } from '../../media/decode/codecs/codec-names.ts'
import type { DamageLog } from '../../media/decode/damage-log.ts'
import type { CodecConfig, DecodedChunk, Packet } from '../../media/decode/decoding.ts'
import { FileError } from '../../media/inspect/file-error.ts'
import { speakersOfMask } from '../../media/inspect/speaker-order.ts'
import { frameBytes, type PcmLayout } from '../../media/pcm-layout.ts'
import { unpackChannel } from '../../media/pcm-samples.ts'
import { readWavLayout } from '../../media/wav/wav-reader.ts'
import { startFfmpeg } from './ffmpeg.ts'

const FLV_HEADER = Buffer.from('FLV\x01\x04\0\0\0\x09\0\0\0\0', 'latin1')
const FLV_TAG_HEADER_BYTES = 11
const [FLV_AUDIO, FLV_AAC] = [8, 0xaf]
/** FLV's millisecond timestamps are too coarse to be sample-accurate, so they only number the packets, at this rate. */
const PACKETS_PER_SECOND = 10
/** An ffmpeg filter that turns packet numbers into true times, and replaces an undecodable packet with silence. */
const GAP_FILL_FILTER = `asetpts=round(T*${PACKETS_PER_SECOND})*NB_SAMPLES/SR/TB,aresample=async=1:min_hard_comp=0.001`
const AAC_PACKET_FRAMES = [1024, 2048]
const WRITE_BYTES = 64 * 1024
/** Enough bytes to hold ffmpeg's WAV header and one frame. */
const HEAD_BYTES = 512

interface Sent {
  count: number
  firstSeconds?: number
}

function flvTag(data: Uint8Array, isConfig: boolean, milliseconds: number): Buffer {
  const size = FLV_TAG_HEADER_BYTES + 2 + data.length
  const tag = Buffer.alloc(size + 4)
  tag[0] = FLV_AUDIO
  tag.writeUIntBE((data.length + 2) % 2 ** 24, 1, 3)
  tag.writeUIntBE(milliseconds % 2 ** 24, 4, 3)
  tag[7] = milliseconds >> 24
  tag.set([FLV_AAC, isConfig ? 0 : 1], FLV_TAG_HEADER_BYTES)
  tag.set(data, FLV_TAG_HEADER_BYTES + 2)
  tag.writeUInt32BE(size, size)
  return tag
}

/**
 * Raw AAC packets need a container, and FLV is the simplest that carries their config. Other codecs are self-framing.
 */
async function* framed(
  packets: AsyncIterable<Packet>,
  aacConfig: Uint8Array | undefined,
  sent: Sent,
): AsyncGenerator<Buffer> {
  const parts: Uint8Array[] = aacConfig ? [FLV_HEADER, flvTag(aacConfig, true, 0)] : []
  let byteCount = 0
  for await (const { data, seconds } of packets) {
    sent.firstSeconds ??= seconds
    parts.push(aacConfig ? flvTag(data, false, (sent.count * 1000) / PACKETS_PER_SECOND) : data)
    sent.count++
    byteCount += data.length
    if (byteCount < WRITE_BYTES) continue
    yield Buffer.concat(parts.splice(0))
    byteCount = 0
  }
  yield Buffer.concat(parts)
}

export async function* parseWavStream(output: AsyncIterable<Buffer>): AsyncGenerator<DecodedChunk> {
  let held = Buffer.alloc(0)
  let layout: PcmLayout | undefined
  for await (const chunk of output) {
    held = Buffer.concat([held, chunk])
    if (!layout) {
      if (held.length < HEAD_BYTES) continue
      const head = held
      layout = (await readWavLayout({
        size: head.length,
        read: async (start, end) => head.subarray(start, end),
      })) as PcmLayout
      held = held.subarray(layout.dataOffset)
    }
    const frames = Math.floor(held.length / frameBytes(layout))
    const planes = Array.from({ length: layout.channels }, () => new Float32Array(frames))
    for (const [channel, plane] of planes.entries()) unpackChannel(viewOf(held), layout, channel, 0, plane)
    held = held.subarray(frames * frameBytes(layout))
    yield {
      planes,
      sampleRate: layout.sampleRate,
      speakers: layout.channels > 2 ? speakersOfMask(layout.channelMask) : [],
    }
  }
}

/**
 * Decodes with ffmpeg, as Node has no WebCodecs. ffmpeg gets only the packets, so gapless trimming is the same as in a
 * browser.
 */
export async function* decodeWithFfmpeg(
  { codec, extradata }: CodecConfig,
  packets: AsyncIterable<Packet>,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  const aacConfig = codec === 'aac' ? extradata : undefined
  const input = [
    '-f',
    aacConfig ? 'flv' : codec,
    '-i',
    'pipe:0',
    ...(aacConfig ? ['-af', GAP_FILL_FILTER] : []),
  ]
  const args = [...input, ...'-bitexact -c:a pcm_f32le -f wav pipe:1'.split(' ')]
  const child = await startFfmpeg(args, `Reading ${codecName(codec)}`, 'convert the file to WAV or FLAC')
  let errorText = ''
  child.stderr.on('data', (text: Buffer) => {
    errorText ||= String(text).trim().split('\n')[0]!
    damage.markDamaged()
  })
  const closed = once(child, 'close')
  const sent: Sent = { count: 0 }
  const fed = pipeline(framed(packets, aacConfig, sent), child.stdin).catch((error: unknown) => error)
  try {
    let frames = 0
    for await (const chunk of parseWavStream(child.stdout)) {
      yield { ...chunk, seconds: frames ? undefined : sent.firstSeconds }
      frames += chunk.planes[0]!.length
    }
    const [[status, signal], failure] = await Promise.all([closed, fed])
    if (errorText && !AAC_PACKET_FRAMES.includes(frames / sent.count)) damage.markTimingLost()
    if (failure instanceof FileError) throw failure
    if (status !== 0) {
      // ffmpeg starts a message with the name and memory address of its component.
      const reason = errorText.replace(/^\[.*?\] |\.$/g, '') || `it ended with ${signal ?? status}`
      throw new FileError(`ffmpeg could not decode the ${codecName(codec)} audio: ${reason}.`)
    }
  } finally {
    // ffmpeg does not exit on SIGTERM while it is waiting for input.
    child.kill('SIGKILL')
    await fed
  }
}
