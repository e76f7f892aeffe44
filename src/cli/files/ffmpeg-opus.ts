import { once } from 'node:events'
import type { FileEncoder, FileSpec } from '../../media/encode/file-encoder.ts'
import { WavEncoder } from '../../media/wav/wav-writer.ts'
import { startFfmpeg } from './ffmpeg.ts'

/** Node has no WebCodecs, so Opus goes through an ffmpeg on PATH. */
export async function openFfmpegOpus(spec: FileSpec): Promise<FileEncoder> {
  const input = `-f f32le -ar ${spec.sampleRate} -ac ${spec.channels} -i pipe:0`
  const args = `${input} -c:a libopus -b:a ${spec.kbps}k -f opus pipe:1`.split(' ')
  const child = await startFfmpeg(args, 'Opus', 'write FLAC or MP3')
  const chunks: Uint8Array[] = []
  let errorText = ''
  child.stdout.on('data', (bytes: Uint8Array) => chunks.push(bytes))
  child.stderr.on('data', (text: Buffer) => {
    errorText += text
  })
  // A broken pipe is handled in the write's callback, and ffmpeg's stderr gives the reason.
  child.stdin.on('error', () => {})
  const closed = once(child, 'close')
  const fail = async (): Promise<never> => {
    const [status, signal] = await closed
    throw new Error(
      `ffmpeg could not encode Opus: ${errorText.trim() || `it ended with ${signal ?? status}.`}`,
    )
  }
  const raw = new WavEncoder({ ...spec, bits: '32f' })
  return {
    async encode(planes: readonly Float32Array[]): Promise<Uint8Array[]> {
      const bytes = raw.encode(planes, planes[0]!.length)
      const broken = await new Promise((resolve) => child.stdin.write(bytes, resolve))
      return broken ? fail() : chunks.splice(0)
    },
    async finish(): Promise<Uint8Array[]> {
      child.stdin.end()
      const [status] = await closed
      return status === 0 ? chunks.splice(0) : fail()
    },
    // ffmpeg does not exit on SIGTERM while it is waiting for input.
    close: () => void child.kill('SIGKILL'),
  }
}
