import { readFileSync, writeFileSync } from 'node:fs'
import { decodeWithFfmpeg } from '../../../src/cli/files/ffmpeg-decoder.ts'
import { inspectBytes } from '../../../src/media/inspect/inspect.ts'
import { withStream } from '../../../src/media/stream/with-stream.ts'
import { ffmpeg, hasEncoder, hasFfmpeg } from './ffmpeg.ts'
import { encodeWav, memorySource } from './wav-bytes.ts'

/** All of a file's audio as the command line reads it, with its format and its notes. */
export async function decodeSource(bytes, external = decodeWithFfmpeg) {
  return withStream(bytes, await inspectBytes(bytes), external, async ({ blocks, ...stream }) => {
    const parts = Array.from({ length: stream.channels }, () => [])
    for await (const { planes } of blocks) {
      for (const [channel, plane] of planes.entries()) parts[channel].push(Buffer.from(plane.slice().buffer))
    }
    const planes = parts.map((each) => new Float32Array(new Uint8Array(Buffer.concat(each)).buffer))
    return { ...stream, planes }
  })
}

export const decode = (file) => decodeSource(memorySource(file))

export const decodeFile = (path) => decode(readFileSync(path))

/**
 * Has one run of ffmpeg encode some audio in many ways, each given as "muxer codec options…". Gives a function
 * that returns a copy of one file, or skips the test where ffmpeg lacks the codec.
 */
export function encodeAll(scratch, planes, formats, sampleRate = 48000) {
  const possible = formats.filter((format) => hasEncoder(format.split(' ')[1]))
  const outputs = possible.flatMap((format, index) => {
    const [muxer, ...codec] = format.split(' ')
    return ['-c:a', ...codec, '-strict', '-2', '-f', muxer, scratch(`output-${index}`)]
  })
  writeFileSync(scratch('input'), encodeWav(planes, { sampleRate, bits: 24 }))
  if (hasFfmpeg) ffmpeg('-i', scratch('input'), ...outputs)
  const files = new Map(possible.map((format, index) => [format, readFileSync(scratch(`output-${index}`))]))
  return (context, format) => {
    context.skip(!hasEncoder(format.split(' ')[1]), `ffmpeg cannot make ${format}`)
    return Buffer.from(files.get(format))
  }
}
