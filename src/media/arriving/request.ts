/** A response with a file in it, or the reason in plain words why there is none. */
export async function request(url: URL, init: RequestInit & { signal: AbortSignal }): Promise<Response> {
  const response = await fetch(url, init).catch((cause) => {
    init.signal.throwIfAborted()
    const cors = url.origin === globalThis.location?.origin ? '' : ', or does not allow this page (CORS)'
    throw new Error(`It could not be fetched: the server is out of reach${cors}.`, { cause })
  })
  if (response.ok) return response
  void response.body?.cancel().catch(() => {})
  throw new Error(`The server answered ${`${response.status} ${response.statusText}`.trim()}.`, {
    cause: response.status,
  })
}

export function rangeOf(start: number, end: number): HeadersInit {
  return { range: `bytes=${start}-${end - 1}` }
}

/** The size of the whole file, if the response tells it. Another origin hides Content-Range unless it exposes it. */
export function sizeIn({ status, headers }: Response): number | undefined {
  if (headers.has('content-encoding')) return undefined
  const size = status === 206 ? headers.get('content-range')?.split('/')[1] : headers.get('content-length')
  return Number(size) || undefined
}

/** A small file, such as a mix, all at once. */
export async function fetchWhole(url: URL, signal: AbortSignal): Promise<Blob> {
  return (await request(url, { signal })).blob().catch((cause) => {
    signal.throwIfAborted()
    throw new Error('Its download broke off.', { cause })
  })
}
