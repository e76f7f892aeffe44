import { StreamChunk } from '../../../worklets/engine/live/stream-chunk.ts'
import type { TakeSegment } from '../../mix/edits/input-edits.ts'
import { openPcmFile } from '../store/pcm-file.ts'
import { exposeWorkerApi } from '../workers/worker-lifecycle.ts'
import { TakeWriter, type WrittenTake } from './take-writer.ts'

/** If a stopped engine sends nothing for this long, it is taken to be suspended or gone. */
const END_TIMEOUT_MS = 1500

export interface TakeFile {
  readonly channels: number
  readonly path: readonly string[] | undefined
}

/** Writes one take. The worklet sends it over a direct MessagePort, so a busy main thread cannot delay it. */
export class TakeWorker {
  #writer: TakeWriter | undefined
  #chunks = 0
  #end: (() => void) | undefined
  #timer: ReturnType<typeof setTimeout> | undefined

  async open(
    sampleRate: number,
    takeFiles: readonly TakeFile[],
    onSegments: (segments: readonly TakeSegment[]) => void,
  ): Promise<void> {
    const tracks = takeFiles.map(async ({ channels, path }) => ({ channels, file: await openPcmFile(path) }))
    this.#writer = new TakeWriter(sampleRate, await Promise.all(tracks), onSegments)
  }

  /** Resolves when the take has ended. */
  async write(port: MessagePort): Promise<WrittenTake> {
    const writer = this.#writer!
    let isOpen = Promise.resolve(true)
    await new Promise<void>((end) => {
      this.#end = end
      port.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => {
        this.#chunks++
        isOpen = isOpen.then(async (open) => {
          const more = open && (await writer.write(new StreamChunk(data)))
          if (more) port.postMessage(data, [data])
          else end()
          return more
        })
      }
    })
    port.close()
    clearTimeout(this.#timer)
    this.#end = undefined
    await isOpen
    return writer.finish()
  }

  /** The engine has been told to stop. If its last chunk never comes, the take ends without it. */
  expectEnd(): void {
    const chunks = this.#chunks
    const end = this.#end
    if (end)
      this.#timer = setTimeout(() => (chunks === this.#chunks ? end() : this.expectEnd()), END_TIMEOUT_MS)
  }
}

exposeWorkerApi(new TakeWorker())
