import { checkMixSize, looksLikeJson } from '../../mix/file/mix-file.ts'
import { FORMAT } from '../../mix/file/mix-schema.ts'
import { MAX_MIX_FILE_BYTES } from '../../mix/limits.ts'
import { partsOf } from '../../mix/paths.ts'
import { textAt } from '../byte-source.ts'
import { identifyHead } from '../inspect/file-kind.ts'
import type { FileStore, InputFile } from './input-file.ts'

/**
 * What a file is, for import. `suspect-audio` does not start like audio, but was named or given as audio, so the
 * decoder gets it and reports why it fails. A `document` is other JSON that was given by itself, such as a panel or a
 * broken mix.
 */
export type FileRole = 'audio' | 'suspect-audio' | 'mix' | 'document' | 'zip' | 'ignored'

const AUDIO_NAME =
  /\.(wave?|bwf|rf64|w64|aif[fc]?|caf|flac|mp[1-4a]|og[ga]|opus|spx|m4[abprv]|aacp?|adts|wm[av]|wv|mov|webm|mk[av]|avi|3g[ap2]|amr|awb|gsm|vox|ds[s2f]|dff|e?ac3|dts|ape|tta|mpc|sd2)$/i
/**
 * Office documents and DAW projects are zips too, so a zip inside a folder is opened only if it has one of these
 * extensions.
 */
const ZIP_NAME = /\.(zip|gangway)$/i
const SYSTEM_NAME = /^(\._.*|\.DS_Store|Thumbs\.db|desktop\.ini)$/is
/** HEIF and AVIF images start with the same box as M4A. */
const PICTURE = /^.{4}ftyp(hei|hev|avi[fs]|m[is]f1)/s

/** Whether a file or folder inside an imported folder is hidden or belongs to the system. */
export function isHidden(name: string): boolean {
  return (
    /^(\.(?!\.)|(__MACOSX|\$RECYCLE\.BIN|System Volume Information)$)/.test(name) || SYSTEM_NAME.test(name)
  )
}

/** Reads all of a mix or other JSON file, unless it is over the size limit. */
export async function readDocument<F>(store: FileStore<F>, file: InputFile<F>): Promise<Uint8Array> {
  checkMixSize(file.size)
  return store.bytesOf(await file.open()).read(0, file.size)
}

/** Zero bytes are dropped so that the name is found in UTF-16 text as well as in UTF-8. */
function mentionsMixFormat(bytes: Uint8Array): boolean {
  return new TextDecoder().decode(bytes.filter(Boolean)).includes(FORMAT)
}

/** Classifies a file by its first bytes and its name. */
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

/** Whether an unreadable file should be reported: it was given by itself, or its name suggests audio, a zip or JSON. */
export function looksImportable({ path, innerPath }: InputFile<unknown>): boolean {
  return innerPath === undefined || AUDIO_NAME.test(path) || ZIP_NAME.test(path) || /\.json$/i.test(path)
}
