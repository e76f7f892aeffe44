/** The file at a path from the root of the origin-private file system. */
export async function fileAt(path: readonly string[]): Promise<FileSystemFileHandle> {
  let folder = await navigator.storage.getDirectory()
  for (const name of path.slice(0, -1)) folder = await folder.getDirectoryHandle(name)
  return folder.getFileHandle(path.at(-1)!)
}
