export interface DownloadOptions {
  readonly signal: AbortSignal
  readonly onProgress?: (fraction: number) => void
}

/** Streams a URL into a Blob, which the browser keeps on disk when it is large. */
export async function download(url: URL, { signal, onProgress }: DownloadOptions): Promise<Blob> {
  const explain =
    (reason: string) =>
    (cause: unknown): never => {
      signal.throwIfAborted()
      throw new Error(reason, { cause })
    }
  const foreign = url.origin !== globalThis.location?.origin
  const response = await fetch(url, { signal }).catch(
    explain(
      `It could not be fetched: the server is out of reach${foreign ? ', or does not allow this page (CORS)' : ''}.`,
    ),
  )
  if (!response.ok)
    throw new Error(`The server answered ${`${response.status} ${response.statusText}`.trim()}.`)
  const size = Number(response.headers.get('content-length'))
  let received = 0
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      received += chunk.length
      if (size) onProgress?.(Math.min(1, received / size))
      controller.enqueue(chunk)
    },
  })
  return new Response(response.body?.pipeThrough(counter)).blob().catch(explain('Its download broke off.'))
}
