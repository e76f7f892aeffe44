import { open, readFile, stat } from 'node:fs/promises'
import { basename, dirname, resolve } from 'node:path'
import { addFile } from '../mix/channel-edits.ts'
import { EMPTY_MIX, type Mix, sourcesOf } from '../mix/mix.ts'
import { parseMixText } from '../mix/mix-file.ts'
import { isUrl, newFileName } from '../mix/naming.ts'
import { UsageError } from './arguments.ts'
import { probeAudio } from './open-audio.ts'

/** What `MIX | FILES…` on the command line comes to. */
export interface Inputs {
  readonly mix: Mix
  /** The path of each `src` that is not a URL. */
  readonly files: ReadonlyMap<string, string>
}

const SYSTEM_REASONS: Record<string, string> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EACCES: 'Permission is denied.',
  EROFS: 'The disk is read-only.',
  EISDIR: 'It is a folder, not a file.',
  ENOSPC: 'The disk is full.',
}

/** For `catch`: names the file, and puts the system's error codes into words. */
export function blame(path: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    throw new Error(`${path}: ${SYSTEM_REASONS[cause.code ?? ''] ?? cause.message}`, { cause })
  }
}

/** A mix is told by its opening brace, and also by its name, so that a broken one is explained as a mix. */
async function isMixFile(path: string): Promise<boolean> {
  if ((await stat(path)).isFile() && /\.json$/i.test(path)) return true
  const file = await open(path)
  const { buffer, bytesRead } = await file.read(Buffer.alloc(256)).finally(() => file.close())
  return /^\s*\{/.test(buffer.toString('utf8', 0, bytesRead))
}

async function readMixFile(path: string): Promise<Inputs> {
  const mix = parseMixText(await readFile(path, 'utf8'))
  const local = sourcesOf(mix).filter((src) => !isUrl(src))
  return { mix, files: new Map(local.map((src) => [src, resolve(dirname(path), src.replaceAll('\\', '/'))])) }
}

export async function readInputs(paths: readonly string[]): Promise<Inputs> {
  let mix = EMPTY_MIX
  const files = new Map<string, string>()
  for (const path of paths) {
    if (await isMixFile(path).catch(blame(path))) {
      if (paths.length > 1) throw new UsageError(`${path} is a mix: give one mix, or audio files, not both.`)
      return readMixFile(path).catch(blame(path))
    }
    const src = newFileName(basename(path), files)
    files.set(src, resolve(path))
    // A file that cannot be read here may yet be one that the browser can; whoever opens it says why not.
    mix = addFile(mix, src, await probeAudio(path).catch(() => ({ channels: 2 })))
  }
  return { mix, files }
}
