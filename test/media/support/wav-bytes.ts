import { WavEncoder } from '../../../src/media/wav/wav-writer.ts'

export function uint(value, byteCount) {
  const bytes = Buffer.alloc(8)
  bytes.writeBigUInt64LE(BigInt(value))
  return bytes.subarray(0, byteCount)
}

export function chunk(id, content, { size = content.length, pad = [0] } = {}) {
  return Buffer.concat([Buffer.from(id), uint(size, 4), content, Buffer.from(content.length % 2 ? pad : [])])
}

export function fmt({ tag = 1, channels = 1, rate = 48000, bits = 16, align = (channels * bits) / 8 } = {}) {
  const fields = [
    uint(tag, 2),
    uint(channels, 2),
    uint(rate, 4),
    uint(rate * align, 4),
    uint(align, 2),
    uint(bits, 2),
  ]
  return chunk('fmt ', Buffer.concat(fields))
}

export const riff = (...chunks) => chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]), { pad: [] })

export const bytesOf = (typedArray) => Buffer.from(typedArray.buffer)

export function encodeWav(planes, options) {
  const frames = planes[0].length
  const encoder = new WavEncoder({ sampleRate: 48000, channels: planes.length, frames, ...options })
  return Buffer.concat([encoder.header(), encoder.encode(planes, frames), encoder.trailer()])
}

/** A file of `size` bytes that starts with `head` and is silent after it. It records the length of each read. */
export function memorySource(head, size = head.length) {
  const reads = []
  async function read(start, end) {
    reads.push(end - start)
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start))
    bytes.set(head.subarray(start, end))
    return bytes
  }
  return { size, read, reads }
}
