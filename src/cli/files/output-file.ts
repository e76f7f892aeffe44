import { type FileHandle, open, rename, rm, stat, statfs } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { UsageError } from '../arguments.ts'
import { rethrowWithPath } from '../messages.ts'
import { removeAtExit } from './remove-at-exit.ts'

/** Throws if an output is the same file as an input, even through a link. */
export async function refuseOverwriting(
  outputs: string | readonly string[],
  inputs: Iterable<string>,
): Promise<void> {
  const identify = (path: string): Promise<string | undefined> =>
    stat(path, { bigint: true }).then(
      ({ dev, ino }) => `${dev}:${ino}`,
      () => undefined,
    )
  const taken = new Set(await Promise.all([...inputs].map(identify)))
  for (const output of [outputs].flat()) {
    const target = await identify(output)
    if (target && taken.has(target)) throw new UsageError(`${output} is an input. Choose another output.`)
  }
}

/** Throws if the disk that `output` is on has less than `bytes` free. One that does not say is taken to have room. */
export async function checkFreeSpace(output: string, bytes: number): Promise<void> {
  const disk = await statfs(dirname(output)).catch(() => undefined)
  const freeBytes = disk?.blocks ? disk.bavail * disk.bsize : Infinity
  if (bytes <= freeBytes) return
  const [needed, free] = [bytes, freeBytes].map((count) => (count / 1e9).toFixed(2))
  throw new Error(`${output}: The render needs ${needed} GB, and the disk has ${free} GB free.`)
}

/** Writes to temporary files, and renames them to `paths` only once all are complete. */
export async function writeAtomically<T>(
  paths: readonly string[],
  produce: (append: (bytes: Uint8Array, file: number) => Promise<void>) => Promise<T>,
): Promise<T> {
  const partials = paths.map((path, file) =>
    join(dirname(path), `.${basename(path).slice(0, 50)}.${process.pid}.${file}.part`),
  )
  removeAtExit(...partials)
  const handles: FileHandle[] = []
  try {
    for (const [file, path] of paths.entries()) {
      await checkReplaceable(path)
      handles.push(await open(partials[file]!, 'w').catch(rethrowWithPath(path)))
    }
    const result = await produce((bytes, file) =>
      handles[file]!.appendFile(bytes).catch(rethrowWithPath(paths[file]!)),
    )
    for (const [file, path] of paths.entries()) {
      // Without the sync, a power cut could keep the rename and lose the data.
      await handles[file]!.datasync().catch(rethrowWithPath(path))
      await handles[file]!.close().catch(rethrowWithPath(path))
    }
    for (const [file, path] of paths.entries())
      await rename(partials[file]!, path).catch(rethrowWithPath(path))
    return result
  } finally {
    await Promise.allSettled(handles.map((handle) => handle.close()))
    await Promise.all(handles.map((_, file) => rm(partials[file]!, { force: true })))
  }
}

/** Fails before the render if the final rename would fail, which would leave only some outputs in place. */
async function checkReplaceable(path: string): Promise<void> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? undefined : rethrowWithPath(path)(error),
  )
  if (found?.isDirectory()) throw new Error(`${path}: It is a folder.`)
}
