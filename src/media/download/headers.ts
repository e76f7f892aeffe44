export function rangeHeader(start: number, end: number): HeadersInit {
  return { range: `bytes=${start}-${end - 1}` }
}

/** The size of the whole file, if the response tells it. Another origin hides Content-Range unless it exposes it. */
export function fileSizeOf({ status, headers }: Response): number | undefined {
  if (headers.has('content-encoding')) return undefined
  const size = status === 206 ? headers.get('content-range')?.split('/')[1] : headers.get('content-length')
  return Number(size) || undefined
}

/** Not the ETag, which can differ between the machines behind one host. */
export function lastModifiedOf({ headers }: Response): string | null {
  return headers.get('last-modified')
}
