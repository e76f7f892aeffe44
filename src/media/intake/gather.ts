import { inNaturalOrder, partsOf } from '../../mix/paths.ts'
import type { Arrival, Holder } from './arrival.ts'
import { type Role, roleOf, seemsWanted } from './file-role.ts'

const GB = 2 ** 30
const MAX_ZIP_DEPTH = 3
/** What a zip may unpack to: 1 GB whatever its size, or this many times its size, with at most 64 GB gained. */
const MAX_SWELLING = 200
const MAX_GAINED_BYTES = 64 * GB

export interface Found<F> extends Arrival<F> {
  readonly role: Role
}

interface Remark {
  readonly name: string
  readonly reason: string
}

export interface Gathered<F> {
  /** Clutter too, since a mix may name any file. */
  readonly files: Found<F>[]
  readonly failed: Remark[]
  readonly warnings: Remark[]
}

/** One thing that a person gave: a file, or a folder with all the files under it. */
export type Given<F> = Arrival<F> | { readonly path: string; readonly contents: readonly Arrival<F>[] }

interface Allowance {
  readonly limitBytes: number
  usedBytes: number
}

export function isAudio({ role }: Found<unknown>): boolean {
  return role === 'audio' || role === 'doubtful'
}

/** The mixes that lie least deep. Those further in are backups and earlier versions, as a rule. */
export function foremostMixes<F>(files: readonly Found<F>[]): Found<F>[] {
  const depthOf = ({ inner = '' }: Found<F>): number => partsOf(inner).length
  const mixes = files.filter(({ role }) => role === 'mix')
  const least = Math.min(...mixes.map(depthOf))
  return mixes.filter((mix) => depthOf(mix) === least)
}

/** What the paths in a mix file start from. */
export function folderOf({ path }: Arrival<unknown>): string {
  return partsOf(path).slice(0, -1).join('/')
}

/** Opens folders and zips, and tells what each file is from its first bytes. What was given keeps its order. */
export async function gather<F>(
  holder: Holder<F>,
  given: readonly Given<F>[],
  signal: AbortSignal,
): Promise<Gathered<F>> {
  const gathered: Gathered<F> = { files: [], failed: [], warnings: [] }
  const { files, failed, warnings } = gathered

  function fail(name: string, error: unknown): void {
    signal.throwIfAborted()
    failed.push({ name, reason: (error as Error).message })
  }

  async function take(file: Arrival<F>): Promise<Found<F> | undefined> {
    signal.throwIfAborted()
    try {
      const found = { ...file, role: await roleOf(holder, file) }
      files.push(found)
      return found
    } catch (error) {
      if (seemsWanted(file)) fail(file.path, error)
      return undefined
    }
  }

  async function takeAll(
    path: string,
    contents: readonly Arrival<F>[],
    depth: number,
    allowance?: Allowance,
  ): Promise<void> {
    const [filesBefore, failedBefore] = [files.length, failed.length]
    for (const file of inNaturalOrder(contents)) await take(file)
    const found = files.slice(filesBefore)
    const zips = found.filter(({ role }) => role === 'zip')
    // A zip beside audio is most often the same audio again.
    if (found.some((file) => isAudio(file) || file.role === 'mix')) {
      const reason = 'It lies beside other audio, so it was not opened. Give it by itself to open it.'
      warnings.push(...zips.map((zip) => ({ name: zip.path, reason })))
    } else if (zips.length) for (const zip of zips) await takeZip(zip, depth + 1, allowance)
    else if (failed.length === failedBefore) failed.push({ name: path, reason: 'It holds no audio files.' })
  }

  async function takeZip(zip: Arrival<F>, depth: number, outer?: Allowance): Promise<void> {
    const limitBytes = Math.min(Math.max(GB, zip.size * MAX_SWELLING), zip.size + MAX_GAINED_BYTES)
    const allowance = outer ?? { limitBytes, usedBytes: 0 }
    try {
      if (depth > MAX_ZIP_DEPTH)
        throw new Error(`Zips lie more than ${MAX_ZIP_DEPTH} deep here, which is the limit.`)
      const { readZip } = await import('./zip-reader.ts')
      const contents = await readZip(holder, await zip.open({ signal }), zip.path)
      allowance.usedBytes += contents.reduce((sum, { size }) => sum + size, 0)
      if (allowance.usedBytes > allowance.limitBytes) {
        const [used, limit] = [allowance.usedBytes, allowance.limitBytes].map((bytes) =>
          (bytes / GB).toFixed(1),
        )
        throw new Error(`It would unpack to ${used} GB, and the limit for a zip of its size is ${limit} GB.`)
      }
      await takeAll(zip.path, contents, depth, allowance)
    } catch (error) {
      fail(zip.path, error)
    }
  }

  for (const each of given) {
    if ('contents' in each) await takeAll(each.path, each.contents, 0)
    else if ((await take(each))?.role === 'zip') await takeZip(each, 1)
  }
  return gathered
}
