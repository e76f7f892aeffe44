import { inNaturalOrder, partsOf } from '../../mix/paths.ts'
import { type FileRole, looksImportable, roleOf } from './file-role.ts'
import type { FileStore, InputFile } from './input-file.ts'

const GB = 2 ** 30
const MAX_ZIP_DEPTH = 3
/**
 * Zip-bomb limits. A zip may unpack to 1 GB whatever its size, or to this many times its size, but may grow by at most
 * 64 GB.
 */
const MAX_COMPRESSION_RATIO = 200
const MAX_EXPANSION_BYTES = 64 * GB

export interface ScannedFile<F> extends InputFile<F> {
  readonly role: FileRole
}

interface FileMessage {
  readonly name: string
  readonly reason: string
}

export interface ScanResult<F> {
  /** Includes ignored files, since a mix may refer to any file. */
  readonly files: ScannedFile<F>[]
  readonly failed: FileMessage[]
  readonly warnings: FileMessage[]
}

/** One thing that the user gave: a file, or a folder with all the files under it. */
export type ScanInput<F> =
  InputFile<F> | { readonly path: string; readonly contents: readonly InputFile<F>[] }

interface UnpackBudget {
  readonly limitBytes: number
  usedBytes: number
}

export function isAudio({ role }: ScannedFile<unknown>): boolean {
  return role === 'audio' || role === 'suspect-audio'
}

/** The mix files nearest the top folder. Deeper ones are usually backups and earlier versions. */
export function shallowestMixes<F>(files: readonly ScannedFile<F>[]): ScannedFile<F>[] {
  const depthOf = ({ innerPath = '' }: ScannedFile<F>): number => partsOf(innerPath).length
  const mixes = files.filter(({ role }) => role === 'mix')
  const least = Math.min(...mixes.map(depthOf))
  return mixes.filter((mix) => depthOf(mix) === least)
}

/** The folder that a mix file's relative paths start from. */
export function folderOf({ path }: InputFile<unknown>): string {
  return partsOf(path).slice(0, -1).join('/')
}

/** Expands folders and zips, and classifies each file. The inputs keep their order. */
export async function scanInputs<F>(
  store: FileStore<F>,
  inputs: readonly ScanInput<F>[],
  signal: AbortSignal,
): Promise<ScanResult<F>> {
  const result: ScanResult<F> = { files: [], failed: [], warnings: [] }
  const { files, failed, warnings } = result

  function fail(name: string, error: unknown): void {
    signal.throwIfAborted()
    failed.push({ name, reason: (error as Error).message })
  }

  async function scanFile(file: InputFile<F>): Promise<ScannedFile<F> | undefined> {
    signal.throwIfAborted()
    try {
      const found = { ...file, role: await roleOf(store, file) }
      files.push(found)
      return found
    } catch (error) {
      if (looksImportable(file)) fail(file.path, error)
      return undefined
    }
  }

  async function scanFolder(
    path: string,
    contents: readonly InputFile<F>[],
    depth: number,
    budget?: UnpackBudget,
  ): Promise<void> {
    const [filesBefore, failedBefore] = [files.length, failed.length]
    for (const file of inNaturalOrder(contents)) await scanFile(file)
    const found = files.slice(filesBefore)
    const zips = found.filter(({ role }) => role === 'zip')
    // A zip beside audio is most often the same audio again.
    if (found.some((file) => isAudio(file) || file.role === 'mix')) {
      const reason =
        'This zip was skipped because there are audio or mix files with it. Add it by itself to open it.'
      warnings.push(...zips.map((zip) => ({ name: zip.path, reason })))
    } else if (zips.length) for (const zip of zips) await scanZip(zip, depth + 1, budget)
    else if (failed.length === failedBefore) failed.push({ name: path, reason: 'It holds no audio files.' })
  }

  async function scanZip(zip: InputFile<F>, depth: number, outer?: UnpackBudget): Promise<void> {
    const limitBytes = Math.min(
      Math.max(GB, zip.size * MAX_COMPRESSION_RATIO),
      zip.size + MAX_EXPANSION_BYTES,
    )
    const budget = outer ?? { limitBytes, usedBytes: 0 }
    try {
      if (depth > MAX_ZIP_DEPTH)
        throw new Error(`Zips are nested more than ${MAX_ZIP_DEPTH} deep, which is the limit.`)
      const { readZip } = await import('./zip-reader.ts')
      const contents = await readZip(store, await zip.open({ signal }), zip.path)
      budget.usedBytes += contents.reduce((sum, { size }) => sum + size, 0)
      if (budget.usedBytes > budget.limitBytes) {
        const [used, limit] = [budget.usedBytes, budget.limitBytes].map((bytes) => (bytes / GB).toFixed(1))
        throw new Error(`It would unpack to ${used} GB, and the limit for a zip of its size is ${limit} GB.`)
      }
      await scanFolder(zip.path, contents, depth, budget)
    } catch (error) {
      fail(zip.path, error)
    }
  }

  for (const each of inputs) {
    if ('contents' in each) await scanFolder(each.path, each.contents, 0)
    else if ((await scanFile(each))?.role === 'zip') await scanZip(each, 1)
  }
  return result
}
