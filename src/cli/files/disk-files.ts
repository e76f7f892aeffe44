import { randomUUID } from 'node:crypto'
import { mkdtempSync } from 'node:fs'
import { open, readdir, realpath, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isHidden } from '../../media/import/file-role.ts'
import {
  type FileStore,
  type InputFile,
  inputFileOf,
  MAX_FILES,
  MAX_FOLDER_DEPTH,
  TOO_DEEP,
  TOO_MANY_FILES,
} from '../../media/import/input-file.ts'
import type { ScanInput } from '../../media/import/scan-inputs.ts'
import { openFileSource } from './file-source.ts'
import { removeAtExit } from './remove-at-exit.ts'

/** A file on the disk, or the part of one that is a zip's entry. */
export interface FileSlice {
  readonly path: string
  readonly start: number
  readonly size: number
}

/** The command line's `FileStore`. Files unpacked from zips are deleted when the process exits. */
export class DiskFiles implements FileStore<FileSlice> {
  /** Every input file that was named or found, so that no output overwrites one. */
  readonly seen: string[] = []
  #tempDir: string | undefined

  bytesOf({ path, start, size }: FileSlice): ReturnType<FileStore<FileSlice>['bytesOf']> {
    return {
      size,
      async read(from: number, to: number): Promise<Uint8Array> {
        const file = await openFileSource(path)
        const bytes = await file.read(start + from, start + Math.min(to, size)).finally(file.close)
        // Not a Buffer, whose `slice` does not copy.
        return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
      },
    }
  }

  slice({ path, start }: FileSlice, from: number, to: number): FileSlice {
    return { path, start: start + from, size: to - from }
  }

  async writeTemp(stream: ReadableStream<Uint8Array>): Promise<FileSlice> {
    if (!this.#tempDir) {
      const folder = mkdtempSync(join(tmpdir(), 'gangway-'))
      removeAtExit(folder)
      this.#tempDir = folder
    }
    const path = join(this.#tempDir, randomUUID())
    const file = await open(path, 'wx')
    try {
      await stream.pipeTo(new WritableStream({ write: (bytes) => file.appendFile(bytes) }))
      return { path, start: 0, size: (await file.stat()).size }
    } finally {
      await file.close()
    }
  }

  /** The file or folder at a path. */
  async scanInputAt(path: string): Promise<ScanInput<FileSlice>> {
    const stats = await stat(path)
    if (!stats.isDirectory()) return this.#inputFile(path, stats.size)
    const contents: InputFile<FileSlice>[] = []
    // Symbolic links may form a cycle.
    const visited = new Set<string>()
    const walk = async (parts: readonly string[]): Promise<void> => {
      const folder = join(path, ...parts)
      const real = await realpath(folder)
      if (visited.has(real)) return
      visited.add(real)
      if (parts.length > MAX_FOLDER_DEPTH) throw new Error(TOO_DEEP)
      for (const name of await readdir(folder)) {
        if (isHidden(name)) continue
        // A broken symbolic link is reported later, if its name looks like audio.
        const found = await stat(join(folder, name)).catch(() => undefined)
        if (found?.isDirectory()) await walk([...parts, name])
        else contents.push(this.#inputFile(join(folder, name), found?.size ?? 0, [...parts, name].join('/')))
        if (contents.length > MAX_FILES) throw new Error(TOO_MANY_FILES)
      }
    }
    await walk([])
    return { path, contents }
  }

  #inputFile(path: string, size: number, innerPath?: string): InputFile<FileSlice> {
    this.seen.push(path)
    return inputFileOf(this, { path, start: 0, size }, path, innerPath)
  }
}
