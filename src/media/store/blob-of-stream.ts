/**
 * Collects a stream into a Blob. A Response moves a large Blob to disk, but reports any stream failure as a network
 * error, so the real error is captured here.
 */
export function blobOfStream(stream: ReadableStream<Uint8Array>, storageFullMessage: string): Promise<Blob> {
  const reader = stream.getReader()
  let failure: unknown
  const watched = new ReadableStream({
    async pull(out): Promise<void> {
      const { value } = await reader.read().catch((error) => {
        failure = error
        throw error
      })
      if (value) out.enqueue(value)
      else out.close()
    },
  })
  return new Response(watched).blob().catch((cause) => {
    throw failure ?? new Error(storageFullMessage, { cause })
  })
}
