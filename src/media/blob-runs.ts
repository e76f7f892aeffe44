/** Less than this is a parser looking about. */
const LEAST_RUN_BYTES = 64 * 1024
/** Opening a stream costs a read-ahead of its own, so a single read does not get one. */
const SLICES_FIRST = 1
/** Places in one file that are followed at once. */
const MOST_RUNS = 4
const IDLE_MS = 2000

/** Reads that follow on from one another. */
interface Run {
  reads: number
  reader?: ReadableStreamBYOBReader
  last: Promise<unknown>
  idleTimer?: ReturnType<typeof setTimeout>
}

async function fill(reader: ReadableStreamBYOBReader, buffer: ArrayBuffer): Promise<Uint8Array> {
  let filled = 0
  while (filled < buffer.byteLength) {
    // Each read takes the buffer away, and gives it back as another.
    const { value, done } = await reader.read(new Uint8Array(buffer, filled))
    buffer = value!.buffer
    filled += value!.length
    if (done) break
  }
  return new Uint8Array(buffer, 0, filled)
}

function openStream(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' })
  } catch {
    // Safari's are not byte streams.
    return undefined
  }
}

/**
 * Reads ranges of a Blob, from one stream for as long as they follow on. Chromium opens the file and a pipe between
 * processes for each slice, which takes several times the work. An open stream holds up to 2 MB.
 */
export class BlobRuns {
  readonly #blob: Blob
  /** By where each goes on. */
  readonly #runs = new Map<number, Run>()
  #headStart: number

  /** `straightThrough` says that the first read begins a long run. */
  constructor(blob: Blob, straightThrough: boolean) {
    this.#blob = blob
    this.#headStart = straightThrough ? SLICES_FIRST : 0
  }

  async read(start: number, end: number, spare?: ArrayBuffer): Promise<Uint8Array> {
    const length = Math.min(end, this.#blob.size) - start
    const run = length >= LEAST_RUN_BYTES || this.#runs.has(start) ? this.#follow(start, end) : undefined
    if (run && run.reads++ === SLICES_FIRST) run.reader = openStream(this.#blob.slice(start))
    if (!run?.reader || length <= 0) return new Uint8Array(await this.#blob.slice(start, end).arrayBuffer())
    const { reader } = run
    const read = run.last.then(() =>
      fill(reader, spare?.byteLength === length ? spare : new ArrayBuffer(length)),
    )
    run.last = read
    read.catch(() => this.#close(end, run))
    return read
  }

  #follow(start: number, end: number): Run {
    const run = this.#runs.get(start) ?? { reads: this.#headStart, last: Promise.resolve() }
    this.#headStart = 0
    this.#runs.delete(start)
    for (const [place, other] of this.#runs)
      if (place === end || this.#runs.size >= MOST_RUNS) this.#close(place, other)
    this.#runs.set(end, run)
    clearTimeout(run.idleTimer)
    if (run.reads >= SLICES_FIRST) run.idleTimer = setTimeout(() => this.#close(end, run), IDLE_MS)
    return run
  }

  #close(place: number, run: Run): void {
    if (this.#runs.get(place) !== run) return
    this.#runs.delete(place)
    clearTimeout(run.idleTimer)
    run.last.finally(() => run.reader?.cancel()).catch(() => {})
  }
}
