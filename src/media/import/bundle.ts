import { renameSources } from '../../mix/edits/relink.ts'
import { writeMix } from '../../mix/file/mix-file.ts'
import { type Mix, sourcesOf } from '../../mix/mix.ts'
import { fileNameOf, isUrl, newFileName } from '../../mix/naming.ts'
import { normalisePath, partsOf } from '../../mix/paths.ts'
import { viewOf } from '../byte-source.ts'
import { zipFiles } from '../export/zip-files.ts'
import { isHidden } from './file-role.ts'
import { MAX_FOLDER_DEPTH, type ProgressOptions } from './input-file.ts'

const MIX_NAME = 'mix.json'
const LOCAL_HEADER_BYTES = 30
/** Characters that Windows does not allow in a file name. */
const FORBIDDEN_CHARACTERS = /[\p{Cc}:*?"<>|]/gu

/**
 * Chooses each source's path in the zip. It keeps its own if that stays inside the bundle and is valid on any system,
 * and otherwise gets a plain name.
 */
function entryNames(present: readonly string[], missing: readonly string[]): Map<string, string> {
  const taken = new Set([MIX_NAME, ...missing].map(normalisePath))
  const names = new Map<string, string>()
  for (const src of present) {
    const parts = partsOf(src)
    const inside = !isUrl(src) && !/^[\\/]/.test(src) && parts[0] !== '..' && parts.length <= MAX_FOLDER_DEPTH
    const path = (inside ? parts : [fileNameOf(src).replace(/[\\/]/g, '_')])
      .map((part) => `${isHidden(part) ? '_' : ''}${part.replace(FORBIDDEN_CHARACTERS, '_')}`)
      .join('/')
    const name = newFileName(path, { has: (each) => taken.has(normalisePath(each)) })
    taken.add(normalisePath(name))
    names.set(src, name)
  }
  return names
}

/**
 * Makes a zip of the mix file and its audio. The Blob refers to the original files between the zip's headers, so it
 * takes no memory or storage. The audio is read only to compute its checksums.
 */
export async function makeBundle(
  mix: Mix,
  fileOf: (src: string) => Blob | undefined,
  { signal = new AbortController().signal, onProgress = () => {} }: ProgressOptions = {},
): Promise<Blob> {
  const sources = sourcesOf(mix)
  const names = entryNames(
    sources.filter((src) => fileOf(src)),
    sources.filter((src) => !fileOf(src)),
  )
  const text = `${JSON.stringify(writeMix(renameSources(mix, names)), null, 2)}\n`
  const files = [
    { name: MIX_NAME, blob: new Blob([text]) },
    ...[...names].map(([src, name]) => ({ name, blob: fileOf(src)! })),
  ]

  const parts: BlobPart[] = []
  let index = 0
  /** The bytes of the current entry written so far, and the offset in the entry at which the file's data starts. */
  let written = 0
  let start = 0
  const write = (bytes: Uint8Array): void => {
    const blob = files[index]?.blob
    if (!blob) return void parts.push(bytes.slice())
    if (written === 0)
      start = LOCAL_HEADER_BYTES + viewOf(bytes).getUint16(26, true) + viewOf(bytes).getUint16(28, true)
    const [from, to] = [start - written, start + blob.size - written]
    if (from > 0) parts.push(bytes.slice(0, from))
    if (from > 0 && from <= bytes.length) parts.push(blob)
    if (to < bytes.length) parts.push(bytes.slice(Math.max(0, to)))
    written += bytes.length
  }
  const done = async (): Promise<void> => {
    index++
    written = 0
  }
  await zipFiles(
    files.map((file) => ({ ...file, done })),
    new WritableStream({ write }),
    signal,
    onProgress,
  )
  return new Blob(parts, { type: 'application/octet-stream' })
}
