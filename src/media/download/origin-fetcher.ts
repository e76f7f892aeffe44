import { ConnectionLimiter } from './connection-limiter.ts'

/** A server that sends nothing for this long has stalled. */
const STALL_SECONDS = 20
/** A browser opens this many connections to an HTTP/1.1 host, and further requests queue for one. */
const BROWSER_CONNECTIONS = 6

type Init = RequestInit & { readonly signal: AbortSignal }

interface OpenRequest {
  answered: boolean
}

/** The server sent nothing for `STALL_SECONDS`. */
export class StallError extends Error {}

/** Makes the HTTP requests to one origin, and fails any that stalls. */
export class OriginFetcher {
  readonly connections = new ConnectionLimiter()
  /** Oldest first. */
  readonly #open = new Set<OpenRequest>()

  /**
   * Resolves with a successful response, or rejects with the reason in plain words. The caller must read or cancel the
   * body.
   */
  async request(url: URL, init: Init): Promise<Response> {
    const request = { answered: false }
    const own = new AbortController()
    const end = (): void => {
      this.#open.delete(request)
      init.signal.removeEventListener('abort', cancel)
    }
    const cancel = (): void => {
      end()
      own.abort()
    }
    init.signal.throwIfAborted()
    init.signal.addEventListener('abort', cancel)
    this.#open.add(request)
    const wait = <T>(work: Promise<T>): Promise<T> =>
      this.#unlessStalled(request, work).catch((error: unknown) => {
        cancel()
        init.signal.throwIfAborted()
        throw error
      })

    const response = await wait(explainedFetch(url, { ...init, signal: own.signal }))
    request.answered = true
    const reader = response.body?.getReader()
    if (!reader || init.method === 'HEAD') {
      end()
      return response
    }
    const pull = async (out: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      const { value } = await wait(reader.read().catch(throwInterrupted))
      if (value) return out.enqueue(value)
      end()
      out.close()
    }
    return new Response(new ReadableStream({ pull, cancel }, { highWaterMark: 0 }), response)
  }

  /**
   * Counts timer ticks instead of elapsed time, so that time spent with the computer asleep is not taken for a stall.
   */
  #unlessStalled<T>(request: OpenRequest, work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let silentSeconds = 0
      const timer = setInterval(() => {
        silentSeconds = this.#isQueued(request) ? 0 : silentSeconds + 1
        if (silentSeconds >= STALL_SECONDS)
          reject(new StallError(`The server sent nothing for ${STALL_SECONDS} seconds.`))
      }, 1000)
      work.then(resolve, reject).finally(() => clearInterval(timer))
    })
  }

  /**
   * Whether the browser is holding a request until a connection is free. If the host has answered nothing at all,
   * queued requests time out with the rest.
   */
  #isQueued(request: OpenRequest): boolean {
    const open = [...this.#open]
    return (
      !request.answered &&
      open.indexOf(request) >= BROWSER_CONNECTIONS &&
      open.some(({ answered }) => answered)
    )
  }
}

/** `fetch` with errors in plain words. For an HTTP error, the `cause` is the status code. */
async function explainedFetch(url: URL, init: Init): Promise<Response> {
  const response = await fetch(url, init).catch((cause) => {
    const cors = url.origin === globalThis.location?.origin ? '' : ', or does not allow this page (CORS)'
    throw new Error(`It could not be fetched: the server is out of reach${cors}.`, { cause })
  })
  if (response.ok) return response
  throw new Error(`The server answered ${`${response.status} ${response.statusText}`.trim()}.`, {
    cause: response.status,
  })
}

function throwInterrupted(cause: unknown): never {
  throw new Error('The download was interrupted.', { cause })
}
