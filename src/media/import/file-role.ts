import { checkMixSize, looksLikeJson } from '../../mix/file/mix-file.ts'
import { FORMAT } from '../../mix/file/mix-schema.ts'
import { MAX_MIX_FILE_BYTES } from '../../mix/limits.ts'
import { partsOf } from '../../mix/paths.ts'
import { textAt } from '../byte-source.ts'
import { identifyHead } from '../inspect/file-kind.ts'
import type { FileStore, InputFile } from './input-file.ts'

/**
 * A `suspect-audio` file is not audio by its first bytes, but was meant to be: the decoder gets it, and says why not.
 * A `document` is other JSON that was given by itself, such as a panel or a broken mix.
 */
export type FileRole = 'audio' | 'suspect-audio' | 'mix' | 'document' | 'zip' | 'ignored'

const AUDIO_NAME = /\.(wave?|bwf|rf64|w64|aif[fc]?|caf|flac|mp[234]|og[ga]|opus|m4a|aac|wma|wv|mov|webm)$/i
/** Office documents and DAW projects are zips too, so in a folder the name must agree. */
const ZIP_NAME = /\.(zip|gangway)$/i
const SYSTEM_NAME = /^(\._.*|\.DS_Store|Thumbs\.db|desktop\.ini)$/is
/** HEIF and AVIF pictures begin as M4A does. */
const PICTURE = /^.{4}ftyp(hei|hev|avi[fs]|m[is]f1)/s

/** Of a file or a folder, within one that was given. */
export function isHidden(name: string): boolean {
  return (
    /^(\.(?!\.)|(__MACOSX|\$RECYCLE\.BIN|System Volume Information)$)/.test(name) || SYSTEM_NAME.test(name)
  )
}

export async function readDocument<F>(store: FileStore<F>, file: InputFile<F>): Promise<Uint8Array> {
  checkMixSize(file.size)
  return store.bytesOf(await file.open()).read(0, file.size)
}

/** Without its zero bytes, UTF-16 spells the word as UTF-8 does. */
function mentionsMixFormat(bytes: Uint8Array): boolean {
  return new TextDecoder().decode(bytes.filter(Boolean)).includes(FORMAT)
}

export async function roleOf<F>(store: FileStore<F>, file: InputFile<F>): Promise<FileRole> {
  const { path, innerPath } = file
  const alone = innerPath === undefined
  if (alone ? SYSTEM_NAME.test(partsOf(path).at(-1) ?? '') : partsOf(innerPath).some(isHidden))
    return 'ignored'
  const head = await file.head()
  const kind = await identifyHead(head)
  if (kind === 'ZIP') return alone || ZIP_NAME.test(path) ? 'zip' : 'ignored'
  if (kind && kind !== 'MIDI' && !PICTURE.test(textAt(head, 0, 12))) return 'audio'
  if (looksLikeJson(head)) {
    if (
      mentionsMixFormat(head) ||
      (file.size <= MAX_MIX_FILE_BYTES && mentionsMixFormat(await readDocument(store, file)))
    )
      return 'mix'
    if (alone && !AUDIO_NAME.test(path)) return 'document'
  }
  if (alone && /\.json$/i.test(path)) return 'document'
  return alone || AUDIO_NAME.test(path) ? 'suspect-audio' : 'ignored'
}

/** Whether a file that cannot even be looked into is worth a complaint. */
export function looksImportable({ path, innerPath }: InputFile<unknown>): boolean {
  return innerPath === undefined || AUDIO_NAME.test(path) || ZIP_NAME.test(path) || /\.json$/i.test(path)
}
