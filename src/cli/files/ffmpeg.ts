import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { once } from 'node:events'
import { FileError } from '../../media/inspect/file-error.ts'

/** Starts the ffmpeg on PATH. An error says what it is needed for, and what to do `instead` of installing it. */
export async function startFfmpeg(
  args: readonly string[],
  purpose: string,
  instead: string,
): Promise<ChildProcessWithoutNullStreams> {
  const child = spawn('ffmpeg', ['-v', 'error', ...args])
  await once(child, 'spawn').catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'ENOENT' ? 'there is none on PATH' : `it did not start (${cause.code})`
    throw new FileError(`${purpose} needs ffmpeg, and ${reason}. Install it, or ${instead}.`, { cause })
  })
  return child
}
