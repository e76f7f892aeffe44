import { rmSync } from 'node:fs'

/** Removes temporary files or folders when the process exits, even if a signal has cut its work short. */
export function removeAtExit(...paths: readonly string[]): void {
  process.once('exit', () => {
    for (const path of paths) rmSync(path, { recursive: true, force: true })
  })
}
