import type { AdmChunks } from '../wav/wav-header.ts'
import type { WavBits } from '../wav/wav-writer.ts'

/**
 * Everything that a file's header needs. It is known in advance, because files are written in order with no seeking.
 */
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

/** The next bytes of a file. The encoder does not reuse the arrays. */
export type EncodedBytes = Uint8Array[] | Promise<Uint8Array[]>

export interface FileEncoder {
  /** The planes have equal lengths. The caller may reuse them once the result has settled. */
  encode(planes: readonly Float32Array[]): EncodedBytes
  finish(): EncodedBytes
  /** Called whether or not the file was finished. */
  close?(): void
}

export type OpenEncoder = (spec: FileSpec) => FileEncoder | Promise<FileEncoder>
