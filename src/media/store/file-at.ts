/** The file at a path from the root of the origin-private file system. */
export async function fileAt(path: readonly string[]): Promise<FileSystemFileHandle> {
  let folder = await navigator.storage.getDirectory()
  for (const name of path.slice(0, -1)) folder = await folder.getDirectoryHandle(name)
  return folder.getFileHandle(path.at(-1)!)
}

export interface SyncAccess {
  read(into: Uint8Array, options: { at: number }): number
  write(bytes: Uint8Array, options: { at: number }): number
  truncate(size: number): void
  flush(): void
  close(): void
}

/** TypeScript declares this only for workers. */
export interface SyncFileHandle extends FileSystemFileHandle {
  createSyncAccessHandle(options?: { mode: 'read-only' }): Promise<SyncAccess>
}

/** `fileAt`, for a worker. */
export function syncFileAt(path: readonly string[]): Promise<SyncFileHandle> {
  return fileAt(path) as Promise<SyncFileHandle>
}
