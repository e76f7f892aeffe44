// Sony Wave64 is WAV with 16-byte chunk names and 64-bit sizes. Each name starts with the four letters of its WAV twin.

import { type ByteSource, textAt, viewOf } from '../byte-source.ts'
import type { ChunkSyntax } from '../inspect/audio-tail.ts'
import { skipId3Tags } from '../inspect/file-kind.ts'
import type { FileLayout } from '../inspect/packet-layout.ts'
import { type Chunk, layoutOfChunks, MAX_CHUNKS } from './wav-reader.ts'

const FILE_HEADER_BYTES = 40
const HEADER_BYTES = 24
const ALIGNMENT = 8
const WAVE64_CHUNKS: ChunkSyntax = {
  headerBytes: HEADER_BYTES,
  alignment: ALIGNMENT,
  contentBytes: (header) => Number(header.getBigUint64(16, true)) - HEADER_BYTES,
}

/** Finds the audio in a Wave64 file. */
export async function readWave64Layout(bytes: ByteSource): Promise<FileLayout> {
  const chunks = new Map<string, Chunk>()
  let at = (await skipId3Tags(bytes)) + FILE_HEADER_BYTES
  for (let count = 0; at + HEADER_BYTES <= bytes.size && count < MAX_CHUNKS; count++) {
    const header = await bytes.read(at, at + HEADER_BYTES)
    const [id, start] = [textAt(header, 0, 4), at + HEADER_BYTES]
    const stated = WAVE64_CHUNKS.contentBytes(viewOf(header))
    // A size that was never filled in is zero, or near the largest that fits.
    const isUnsized = id === 'data' && (stated <= 0 || stated > Number.MAX_SAFE_INTEGER)
    const size = isUnsized ? bytes.size - start : stated
    if (size < 0) break
    if (!chunks.has(id)) chunks.set(id, { id, start, size })
    if (bytes.downloading && chunks.has('data') && chunks.has('fmt ')) break
    at = start + Math.ceil(size / ALIGNMENT) * ALIGNMENT
  }
  return layoutOfChunks(bytes, chunks, WAVE64_CHUNKS)
}
