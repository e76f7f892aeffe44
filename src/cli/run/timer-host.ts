import type { EngineCommand } from '../../../worklets/engine/engine.ts'
import { RealtimeEngine } from '../../../worklets/engine/realtime-engine.ts'
import { BLOCK_FRAMES } from '../../../worklets/engine/timing.ts'
import { FeedServer } from '../../media/feed/feed-server.ts'
import type { SampleSource } from '../../media/sample-source.ts'
import type { EngineEvents, EngineHost } from '../../mixer/platform.ts'
import type { RunOutput } from './run-output.ts'

const TICK_MS = 4
/** Limits catching up after a stall, so that disk and broker I/O can run between ticks. */
const MAX_BLOCKS_PER_TICK = 16

interface TimerHostOptions {
  readonly sampleRate: number
  readonly channels: number
  readonly sources: ReadonlyMap<string, SampleSource>
  readonly output: RunOutput
  readonly onFailure: (error: unknown) => void
}

/** Runs the real-time engine in Node, paced by the system's clock. Blocks are counted from the start, so it cannot drift. */
export class TimerHost implements EngineHost {
  readonly started: Promise<void>
  readonly #options: TimerHostOptions
  readonly #events: EngineEvents
  readonly #engine: RealtimeEngine
  readonly #block: readonly Float32Array[]
  readonly #batch: readonly Float32Array[]
  #feed: FeedServer | undefined
  #timer: NodeJS.Timeout | undefined
  #originMs = 0
  #blocks = 0

  constructor(options: TimerHostOptions, events: EngineEvents) {
    this.#options = options
    this.#events = events
    this.#engine = new RealtimeEngine(options.sampleRate, options.channels)
    this.#block = Array.from({ length: options.channels }, () => new Float32Array(BLOCK_FRAMES))
    this.#batch = this.#block.map(() => new Float32Array(MAX_BLOCKS_PER_TICK * BLOCK_FRAMES))
    this.started = Promise.resolve().then(() => this.#start())
  }

  send(command: EngineCommand): void {
    if (!this.#feed) return
    if (command.update) this.#feed.update(command.update)
    this.#engine.command(command)
  }

  resetLoudness(): void {
    this.#engine.resetLoudness()
  }

  close(): void {
    clearInterval(this.#timer)
    this.#engine.close()
  }

  #start(): void {
    const [feed, reports] = [new MessageChannel(), new MessageChannel()]
    this.#feed = new FeedServer(feed.port1, this.#options.sources, this.#events.onReadFailure)
    reports.port1.onmessage = ({ data }: MessageEvent<Float64Array>): void => this.#events.onReport(data)
    this.#engine.connect(feed.port2, reports.port2)
    this.send(this.#events.firstCommand(this.#options.channels))
    this.#timer = setInterval(() => {
      try {
        this.#tick()
      } catch (error) {
        this.close()
        this.#options.onFailure(error)
      }
    }, TICK_MS)
  }

  #tick(): void {
    const { sampleRate, output } = this.#options
    const blockMs = (1000 * BLOCK_FRAMES) / sampleRate
    // The clock waits until the first audio is buffered, and whenever the output's reader has fallen behind.
    if (output.congested || (this.#blocks === 0 && !this.#engine.primed) || !this.#originMs) {
      this.#originMs = performance.now() - this.#blocks * blockMs
      return
    }
    const due = Math.min(
      MAX_BLOCKS_PER_TICK,
      Math.floor((performance.now() - this.#originMs) / blockMs) - this.#blocks,
    )
    let done = 0
    // Unlike a sound card, a file can wait for a late disk and then catch up.
    for (; done < due && this.#engine.primed; done++) {
      this.#engine.process(this.#block)
      for (const [channel, plane] of this.#block.entries())
        this.#batch[channel]!.set(plane, done * BLOCK_FRAMES)
    }
    this.#blocks += done
    if (done) output.write(this.#batch, done * BLOCK_FRAMES)
  }
}
