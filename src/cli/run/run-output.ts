import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs'
import { type WavBits, WavEncoder } from '../../media/wav/wav-writer.ts'
import { rethrowWithPath } from '../messages.ts'

interface OutputFormat {
  readonly sampleRate: number
  readonly channels: number
  readonly channelMask: number
  readonly bits: WavBits
}

/** The destination of the audio that `gangway run` renders. */
export interface RunOutput {
  /** Backpressure: the reader has fallen behind. */
  readonly congested: boolean
  write(planes: readonly Float32Array[], frames: number): void
  close(): void
}

export const NO_OUTPUT: RunOutput = { congested: false, write() {}, close() {} }

const BACKLOG_SECONDS = 0.25

/** Interleaved 32-bit float. */
export function standardOutput(format: OutputFormat): RunOutput {
  const encoder = new WavEncoder({ ...format, bits: '32f', frames: undefined })
  const backlogBytes = BACKLOG_SECONDS * format.sampleRate * format.channels * 4
  return {
    get congested() {
      return process.stdout.writableLength > backlogBytes
    },
    write: (planes, frames) => void process.stdout.write(encoder.encode(planes, frames)),
    close() {},
  }
}

/** Writes a WAV file. The header is rewritten every second, so the file is playable even after a crash. */
export function wavOutput(path: string, format: OutputFormat): RunOutput {
  const withPathInErrors = <T>(action: () => T): T => {
    try {
      return action()
    } catch (error) {
      return rethrowWithPath(path)(error as Error)
    }
  }
  const encoder = new WavEncoder({ ...format, frames: undefined })
  const file = withPathInErrors(() => openSync(path, 'w'))
  const append = (bytes: Uint8Array): void => withPathInErrors(() => writeFileSync(file, bytes))
  const rewriteHeader = (): void =>
    void withPathInErrors(() => writeSync(file, encoder.header(), 0, undefined, 0))
  let framesSinceHeader = 0
  append(encoder.header())
  return {
    congested: false,
    write(planes, frames) {
      append(encoder.encode(planes, frames))
      framesSinceHeader += frames
      if (framesSinceHeader < format.sampleRate) return
      framesSinceHeader = 0
      rewriteHeader()
    },
    close() {
      rewriteHeader()
      append(encoder.trailer())
      closeSync(file)
    },
  }
}
