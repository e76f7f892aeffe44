import { signal } from '@preact/signals-core'
import { proxy, type Remote, transfer } from 'comlink'
import { roundTripSeconds } from '../../audio/microphone.ts'
import type { TakeWorker } from '../../media/live/take.worker.ts'
import type { WrittenTake } from '../../media/live/take-writer.ts'
import { WorkerPool } from '../../media/workers/worker-pool.ts'
import {
  addTakeClips,
  armedChannels,
  RECORDING,
  type TakeSegment,
  takeClips,
} from '../../mix/edits/input-edits.ts'
import { type Channel, sourcesOf } from '../../mix/mix.ts'
import { latencyFrames } from '../../mix/plan/tails.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { Importer } from '../import/importer.ts'
import { reasonOf } from '../problems.ts'

const ORIGIN = 'transport'
/**
 * Extra time recorded after the stop, on top of the latency, in case the browser revises its latency estimate upwards.
 */
const SPARE_SECONDS = 0.1

interface CapturedTake extends WrittenTake {
  readonly latencySeconds: number
}

export interface TakeTrack {
  readonly src: string
  readonly channel: Channel
}

/** Saves a take as it is recorded, so that it can be recovered after a crash. */
export interface TakeJournal {
  /** The path of each track's file in the origin-private file system. */
  readonly paths: readonly (readonly string[])[]
  saveSegments(segments: readonly TakeSegment[], lateFrames: number): void
  /** Marks the finished WAV files as already saved, so that they are not copied again. */
  registerFiles(files: readonly Blob[]): void
  /** If the take was not added to its mix, it is recovered when that mix is next opened. */
  close(addedToMix: boolean): void
}

function startWorker(): Worker {
  return new Worker(new URL('../../media/live/take.worker.ts', import.meta.url), { type: 'module' })
}

/** Records the armed channels while `transport/recording` is on, and puts each take into the mix. */
export class Recorder {
  /** Every take since the page was opened, as a WAV file. Undo does not take one off this list. */
  readonly takes = signal<readonly File[]>([])
  /** Set only if autosave is on. */
  startJournal: ((tracks: readonly TakeTrack[], sampleRate: number) => Promise<TakeJournal>) | undefined
  readonly #session: BrowserSession
  readonly #importer: Importer
  readonly #workers = new WorkerPool<TakeWorker>(1, startWorker)
  #stop = new AbortController()
  #lastTake = Promise.resolve()

  constructor(session: BrowserSession, importer: Importer) {
    this.#session = session
    this.#importer = importer
    session.subscribe(RECORDING, (_, on) => (on ? this.#begin() : this.#stop.abort()))
    session.subscribe('transport/playing', (_, playing, origin) => {
      // Before capture begins, the engine may stop itself at the end of the mix. That must not cancel the recording.
      if (!playing && (origin !== ORIGIN || session.transport.recording)) this.#switchOff(this.#stop.signal)
    })
  }

  #begin(): void {
    const session = this.#session
    const channels = armedChannels(session.mix.peek(), (address) => session.get(address))
    this.#stop = new AbortController()
    const stop = this.#stop.signal
    session.engine.ensureStarted()
    this.#lastTake = this.#lastTake
      .then(() => this.#record(channels, stop))
      .catch((error: unknown) => {
        if (!session.disposeSignal.aborted)
          session.problems.add({ name: 'Recording', reason: reasonOf(error) })
      })
      .finally(() => {
        session.transport.recording = false
        this.#switchOff(stop)
      })
  }

  #switchOff(stop: AbortSignal): void {
    const session = this.#session
    if (!stop.aborted && !session.disposeSignal.aborted && session.get(RECORDING))
      session.write({ [RECORDING]: false }, ORIGIN)
  }

  async #record(channels: readonly Channel[], stop: AbortSignal): Promise<void> {
    const session = this.#session
    const { loadCount } = session
    const tracks = channels.map((channel) => ({ channel, src: this.#nameFor(channel) }))
    // If storage fails, the take is still recorded, and the top bar shows that it is not saved.
    const journal = await this.startJournal?.(tracks, session.sampleRate).catch(() => undefined)
    let addedToMix = false
    try {
      const take = await this.#captureOrRecover(channels, stop, journal)
      this.#switchOff(stop)
      if (take?.failure) {
        const reason = `Recording stopped early. The audio up to that point is kept. ${take.failure}`
        session.problems.add({ name: 'Recording', reason })
      }
      if (!take?.frames) return
      const files = take.files.map(
        (blob, index) => new File([blob], tracks[index]!.src, { type: 'audio/wav' }),
      )
      journal?.registerFiles(files)
      this.takes.value = [...this.takes.peek(), ...files]
      // Another mix was loaded during the recording.
      if (loadCount !== session.loadCount) return
      const lateFrames = Math.round(take.latencySeconds * take.sampleRate)
      const { failed } = await this.#importer.addFiles(files, undefined, (mix, src, _shape, index) =>
        addTakeClips(mix, channels[index]!, takeClips(src, take, lateFrames)),
      )
      addedToMix = !failed.length
    } finally {
      journal?.close(addedToMix)
    }
  }

  async #captureOrRecover(
    channels: readonly Channel[],
    stop: AbortSignal,
    journal: TakeJournal | undefined,
  ): Promise<CapturedTake | undefined> {
    const { library, disposeSignal, sampleRate } = this.#session
    const takeFiles = await Promise.all(
      channels.map(async ({ input }, index) => ({
        channels: input!.length,
        path: journal?.paths[index] ?? (await library.createTempPath()),
      })),
    )
    const timing = { latencySeconds: 0 }
    let segments: readonly TakeSegment[] = []
    const onSegments = (all: readonly TakeSegment[]): void => {
      segments = all
      journal?.saveSegments(segments, Math.round(timing.latencySeconds * sampleRate))
    }
    try {
      const take = await this.#workers.run(async (worker) => {
        await worker.open(sampleRate, takeFiles, proxy(onSegments))
        return sampleRate === this.#session.sampleRate
          ? this.#capture(worker, channels, stop, timing)
          : undefined
      }, disposeSignal)
      return take && { ...take, ...timing }
    } catch (error) {
      if (disposeSignal.aborted || !segments.length || takeFiles.some(({ path }) => !path)) throw error
      this.#switchOff(stop)
      const { recoverTake } = await import('../../media/live/raw-take.ts')
      return { ...(await recoverTake(takeFiles, sampleRate, segments)), ...timing }
    }
  }

  /** Records until `stop` aborts. It writes the latest latency estimate into `timing`. */
  async #capture(
    worker: Remote<TakeWorker>,
    channels: readonly Channel[],
    stop: AbortSignal,
    timing: { latencySeconds: number },
  ): Promise<WrittenTake | undefined> {
    const session = this.#session
    const { engine, transport, sampleRate } = session
    const host = await engine.whenStarted()
    const stream = session.input.stream.peek()
    if (stop.aborted || !host?.context || !stream || sampleRate !== session.sampleRate) return undefined

    const { context } = host
    const latency = (): number =>
      roundTripSeconds(context, stream) +
      latencyFrames({ ...session.plan.peek(), values: session.mix.peek().values }) / sampleRate +
      (session.get('input/offset') as number) / 1000
    timing.latencySeconds = latency()
    const { port1, port2 } = new MessageChannel()
    const written = worker.write(transfer(port1, [port1]))
    const inputs = channels.flatMap(({ input }) => input!)
    const tailFrames = Math.round((Math.max(0, timing.latencySeconds) + SPARE_SECONDS) * sampleRate)
    host.attach!(port2, { inputs, tailFrames })
    transport.recording = true
    stop.addEventListener('abort', () => {
      if (context.state === 'running' && stream.active) timing.latencySeconds = latency()
      engine.stopStream('take')
      void worker.expectEnd()
      // If the take ran past the end of the mix, there is nothing left to play, so stop.
      if (transport.playing.peek() && transport.seconds.peek() >= transport.lengthSeconds.peek())
        session.write({ 'transport/playing': false }, ORIGIN)
    })
    const unwatch = engine.running.subscribe(
      (now) => now === host || queueMicrotask(() => this.#switchOff(stop)),
    )
    session.write({ 'transport/playing': true }, ORIGIN)
    stop.addEventListener('abort', unwatch)
    return written.finally(unwatch)
  }

  #nameFor({ id }: Channel): string {
    const taken = new Set([
      ...sourcesOf(this.#session.mix.peek()),
      ...this.takes.peek().map(({ name }) => name),
    ])
    let count = 1
    while (taken.has(`${id}-take-${count}.wav`)) count++
    return `${id}-take-${count}.wav`
  }
}
