import { signal } from '@preact/signals-core'
import { proxy, type Remote, transfer } from 'comlink'
import { roundTripSeconds } from '../../audio/microphone.ts'
import type { TakeWorker } from '../../media/live/take.worker.ts'
import type { WrittenTake } from '../../media/live/take-writer.ts'
import { WorkerPool } from '../../media/workers/worker-pool.ts'
import { addTakeClips, armedChannels, RECORDING, type Run, takeClips } from '../../mix/edits/input-edits.ts'
import { type Channel, sourcesOf } from '../../mix/mix.ts'
import { latencyFrames } from '../../mix/plan/tails.ts'
import type { BrowserSession } from '../browser-session.ts'
import type { Importer } from '../intake/importer.ts'
import { reasonOf } from '../problems.ts'

const ORIGIN = 'transport'
/** Captured after the stop, beyond the latency: the browser's figure for that may yet grow. */
const SPARE_SECONDS = 0.1

interface Captured extends WrittenTake {
  readonly latencySeconds: number
}

export interface TakeTrack {
  readonly src: string
  readonly channel: Channel
}

/** Keeps a take safe while it is being made. */
export interface TakeJournal {
  /** Where each track is to be written. */
  readonly paths: readonly (readonly string[])[]
  note(runs: readonly Run[], lateFrames: number): void
  /** These are the tracks as WAV files. */
  label(files: readonly Blob[]): void
  /** A take that has not `landed` in its mix is put there when that is next opened. */
  close(landed: boolean): void
}

function startWorker(): Worker {
  return new Worker(new URL('../../media/live/take.worker.ts', import.meta.url), { type: 'module' })
}

/** Records the armed channels while `transport/recording` is on, and puts each take into the mix. */
export class Recorder {
  /** Every take since the page was opened, as a WAV file. Undo does not take one off this list. */
  readonly takes = signal<readonly File[]>([])
  /** Present where mixes are saved. */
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
      // Until the take is under way, the engine may still stop by itself at the end of the mix.
      if (!playing && (origin !== ORIGIN || session.transport.recording)) this.#switchOff(this.#stop.signal)
    })
  }

  #begin(): void {
    const session = this.#session
    const channels = armedChannels(session.mix.peek(), (address) => session.get(address))
    this.#stop = new AbortController()
    const stop = this.#stop.signal
    session.engine.power()
    this.#lastTake = this.#lastTake
      .then(() => this.#record(channels, stop))
      .catch((error: unknown) => {
        if (!session.life.aborted) session.problems.add({ name: 'Recording', reason: reasonOf(error) })
      })
      .finally(() => {
        session.transport.recording = false
        this.#switchOff(stop)
      })
  }

  #switchOff(stop: AbortSignal): void {
    const session = this.#session
    if (!stop.aborted && !session.life.aborted && session.get(RECORDING))
      session.write({ [RECORDING]: false }, ORIGIN)
  }

  async #record(channels: readonly Channel[], stop: AbortSignal): Promise<void> {
    const session = this.#session
    const { loads } = session
    const tracks = channels.map((channel) => ({ channel, src: this.#nameFor(channel) }))
    // Where storage fails, the take is still made, and the sign in the top bar says that it is not saved.
    const journal = await this.startJournal?.(tracks, session.sampleRate).catch(() => undefined)
    let landed = false
    try {
      const take = await this.#captureOrSalvage(channels, stop, journal)
      this.#switchOff(stop)
      if (take?.failure) {
        const reason = `The take ended early, and is kept up to there. ${take.failure}`
        session.problems.add({ name: 'Recording', reason })
      }
      if (!take?.frames) return
      const files = take.files.map(
        (blob, index) => new File([blob], tracks[index]!.src, { type: 'audio/wav' }),
      )
      journal?.label(files)
      this.takes.value = [...this.takes.peek(), ...files]
      // It belongs to a mix that has been closed since.
      if (loads !== session.loads) return
      const lateFrames = Math.round(take.latencySeconds * take.sampleRate)
      const { failed } = await this.#importer.addFiles(files, undefined, (mix, src, _shape, index) =>
        addTakeClips(mix, channels[index]!, takeClips(src, take, lateFrames)),
      )
      landed = !failed.length
    } finally {
      journal?.close(landed)
    }
  }

  async #captureOrSalvage(
    channels: readonly Channel[],
    stop: AbortSignal,
    journal: TakeJournal | undefined,
  ): Promise<Captured | undefined> {
    const { library, life, sampleRate } = this.#session
    const places = await Promise.all(
      channels.map(async ({ input }, index) => ({
        channels: input!.length,
        path: journal?.paths[index] ?? (await library.createTempPath()),
      })),
    )
    const timing = { latencySeconds: 0 }
    let runs: readonly Run[] = []
    const onRun = (all: readonly Run[]): void => {
      runs = all
      journal?.note(runs, Math.round(timing.latencySeconds * sampleRate))
    }
    try {
      const take = await this.#workers.run(async (worker) => {
        await worker.open(sampleRate, places, proxy(onRun))
        return sampleRate === this.#session.sampleRate
          ? this.#capture(worker, channels, stop, timing)
          : undefined
      }, life)
      return take && { ...take, ...timing }
    } catch (error) {
      if (life.aborted || !runs.length || places.some(({ path }) => !path)) throw error
      this.#switchOff(stop)
      const { recoverTake } = await import('../../media/live/raw-take.ts')
      return { ...(await recoverTake(places, sampleRate, runs)), ...timing }
    }
  }

  /** Keeps `timing` up to date as it goes. */
  async #capture(
    worker: Remote<TakeWorker>,
    channels: readonly Channel[],
    stop: AbortSignal,
    timing: { latencySeconds: number },
  ): Promise<WrittenTake | undefined> {
    const session = this.#session
    const { engine, transport, sampleRate } = session
    const host = await engine.whenUp()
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
      // Beyond the end of the mix there is nothing to play on into.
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
