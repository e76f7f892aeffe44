import { onTestFinished } from 'vitest'
import { openFolder } from './command.ts'

/** A folder of sources, and of `files` by name, that goes with its processes when the test ends. */
export function testFolder(files = {}) {
  const folder = openFolder()
  onTestFinished(folder.remove)
  for (const [name, content] of Object.entries(files)) folder.write(name, content)
  return folder
}
