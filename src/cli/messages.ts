const SYSTEM_REASONS: Record<string, string> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EACCES: 'Permission is denied.',
  EROFS: 'The disk is read-only.',
  EISDIR: 'It is a folder, not a file.',
  ENOSPC: 'The disk is full.',
}

/** Returns a `catch` handler that rethrows with the path, and with system error codes in plain words. */
export function rethrowWithPath(path: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    throw new Error(`${path}: ${SYSTEM_REASONS[cause.code ?? ''] ?? cause.message}`, { cause })
  }
}

export function warn(name: string, reason: string): void {
  console.error(`Warning: ${name}: ${reason}`)
}
