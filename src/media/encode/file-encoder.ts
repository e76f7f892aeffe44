import type { AdmChunks } from '../wav/wav-header.ts'
import type { WavBits } from '../wav/wav-writer.ts'

/** All that a header needs, because files are written in order, with no seeking. */
export interface FileSpec {
  readonly sampleRate: number
  readonly channels: number
  readonly channelMask: number
  readonly frames: number
  /** Where in the mix the file begins. */
  readonly startFrame: number
  readonly bits: WavBits
  readonly kbps: number
  readonly adm?: AdmChunks
}

/** The next pieces of a file. The encoder does not touch them again. */
export type EncodedBytes = Uint8Array[] | Promise<Uint8Array[]>

export interface FileEncoder {
  /** The planes are of one length, and may be reused once this has settled. */
  encode(planes: readonly Float32Array[]): EncodedBytes
  finish(): EncodedBytes
  /** Called whether or not the file was finished. */
  close?(): void
}

export type OpenEncoder = (spec: FileSpec) => FileEncoder | Promise<FileEncoder>
