import { Turns } from './turns.ts'

/** A server that sends nothing for this long has stalled. */
const PATIENCE_SECONDS = 20
/** A browser opens this many to an HTTP/1.1 host, and further requests queue for one. */
const CONNECTIONS = 6

type Init = RequestInit & { readonly signal: AbortSignal }

interface Exchange {
  answered: boolean
}

export class Stall extends Error {}

/** The requests to one origin. None of them waits for ever. */
export class Host {
  readonly turns = new Turns()
  /** Oldest first. */
  readonly #open = new Set<Exchange>()

  /** A response with a file in it, or the reason in plain words why there is none. Read its body or cancel it. */
  async request(url: URL, init: Init): Promise<Response> {
    const exchange = { answered: false }
    const own = new AbortController()
    const end = (): void => {
      this.#open.delete(exchange)
      init.signal.removeEventListener('abort', cancel)
    }
    const cancel = (): void => {
      end()
      own.abort()
    }
    init.signal.throwIfAborted()
    init.signal.addEventListener('abort', cancel)
    this.#open.add(exchange)
    const wait = <T>(work: Promise<T>): Promise<T> =>
      this.#unlessStalled(exchange, work).catch((error: unknown) => {
        cancel()
        init.signal.throwIfAborted()
        throw error
      })

    const response = await wait(explainedFetch(url, { ...init, signal: own.signal }))
    exchange.answered = true
    const reader = response.body?.getReader()
    if (!reader || init.method === 'HEAD') {
      end()
      return response
    }
    const pull = async (out: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      const { value } = await wait(reader.read().catch(brokeOff))
      if (value) return out.enqueue(value)
      end()
      out.close()
    }
    return new Response(new ReadableStream({ pull, cancel }, { highWaterMark: 0 }), response)
  }

  /** It counts ticks, so the time that a computer sleeps is not held against the server. */
  #unlessStalled<T>(exchange: Exchange, work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let silentSeconds = 0
      const timer = setInterval(() => {
        silentSeconds = this.#isQueued(exchange) ? 0 : silentSeconds + 1
        if (silentSeconds >= PATIENCE_SECONDS)
          reject(new Stall(`The server sent nothing for ${PATIENCE_SECONDS} seconds.`))
      }, 1000)
      work.then(resolve, reject).finally(() => clearInterval(timer))
    })
  }

  /** Where the host answers nothing at all, the queue would only put off the same failure. */
  #isQueued(exchange: Exchange): boolean {
    const open = [...this.#open]
    return (
      !exchange.answered && open.indexOf(exchange) >= CONNECTIONS && open.some(({ answered }) => answered)
    )
  }
}

/** The cause of a refusal is its status. */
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

function brokeOff(cause: unknown): never {
  throw new Error('Its download broke off.', { cause })
}
