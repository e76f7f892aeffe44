// Writes and reads the HTTP headers of range requests.

export function rangeHeader(start: number, end: number): HeadersInit {
  return { range: `bytes=${start}-${end - 1}` }
}

/**
 * The size of the whole file, if the response states it. Cross-origin, Content-Range is hidden unless CORS exposes it.
 */
export function fileSizeOf({ status, headers }: Response): number | undefined {
  if (headers.has('content-encoding')) return undefined
  const size = status === 206 ? headers.get('content-range')?.split('/')[1] : headers.get('content-length')
  return Number(size) || undefined
}

/**
 * Detects a file that changes during its download. The ETag is not used, as it can differ between servers behind one
 * host name.
 */
export function lastModifiedOf({ headers }: Response): string | null {
  return headers.get('last-modified')
}
