import { open, rename, rm, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { UsageError } from './arguments.ts'
import { blame } from './inputs.ts'

export async function refuseOverwriting(output: string, inputs: Iterable<string>): Promise<void> {
  const identify = (path: string): Promise<string | undefined> =>
    stat(path, { bigint: true }).then(
      ({ dev, ino }) => `${dev}:${ino}`,
      () => undefined,
    )
  const target = await identify(output)
  for (const input of target ? inputs : []) {
    if ((await identify(input)) === target)
      throw new UsageError(`${output} is an input. Choose another output.`)
  }
}

/** The file takes its name only once it is whole. */
export async function writeWhole<T>(
  path: string,
  produce: (append: (bytes: Uint8Array) => Promise<void>) => Promise<T>,
): Promise<T> {
  const partial = join(dirname(path), `.${basename(path).slice(0, 50)}.${process.pid}.part`)
  const file = await open(partial, 'w').catch(blame(path))
  try {
    const result = await produce((bytes) => file.appendFile(bytes).catch(blame(path))).finally(() =>
      file.close(),
    )
    await rename(partial, path).catch(blame(path))
    return result
  } finally {
    await rm(partial, { force: true })
  }
}
