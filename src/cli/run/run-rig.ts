import type { Command } from '../../../worklets/engine/engine.ts'
import { RealtimeEngine } from '../../../worklets/engine/realtime-engine.ts'
import { BLOCK_FRAMES } from '../../../worklets/engine/timing.ts'
import { PacketFiller, servePackets } from '../../media/feed/packet-filler.ts'
import { PadSender } from '../../media/feed/pad-sender.ts'
import type { SampleSource } from '../../media/sample-source.ts'
import type { Plan } from '../../mix/plan/plan.ts'
import type { Rig, RigEvents } from '../../mixer/platform.ts'
import type { RunOutput } from './run-output.ts'

const TICK_MS = 4
/** After a hold-up it catches up in pieces this long, so that the disk and the broker get their turns between. */
const MOST_BLOCKS = 16

interface RunRigOptions {
  readonly sampleRate: number
  readonly channels: number
  readonly sources: ReadonlyMap<string, SampleSource>
  readonly output: RunOutput
  readonly onFailure: (error: unknown) => void
}

/** The worklet's own host, paced by the system's clock. What is due is reckoned from the start, so nothing drifts. */
export class RunRig implements Rig {
  readonly started: Promise<void>
  readonly #options: RunRigOptions
  readonly #events: RigEvents
  readonly #host: RealtimeEngine
  readonly #block: readonly Float32Array[]
  readonly #batch: readonly Float32Array[]
  #filler: PacketFiller | undefined
  #pads: PadSender | undefined
  #timer: NodeJS.Timeout | undefined
  #originMs = 0
  #blocks = 0

  constructor(options: RunRigOptions, events: RigEvents) {
    this.#options = options
    this.#events = events
    this.#host = new RealtimeEngine(options.sampleRate, options.channels)
    this.#block = Array.from({ length: options.channels }, () => new Float32Array(BLOCK_FRAMES))
    this.#batch = this.#block.map(() => new Float32Array(MOST_BLOCKS * BLOCK_FRAMES))
    this.started = Promise.resolve().then(() => this.#start())
  }

  configure(plan: Plan): void {
    if (this.#timer) this.#configure(plan)
  }

  command(command: Command): void {
    if (this.#timer) this.#host.command(command)
  }

  resetLoudness(): void {
    this.#host.resetLoudness()
  }

  close(): void {
    clearInterval(this.#timer)
    this.#host.close()
  }

  #start(): void {
    const [feed, reports] = [new MessageChannel(), new MessageChannel()]
    const { plan, command } = this.#events.initialState(this.#options.channels)
    servePackets(feed.port1, () => this.#filler!)
    this.#pads = new PadSender(feed.port1, (src, { message }) => this.#events.onReadFailure(src, message))
    reports.port1.onmessage = ({ data }: MessageEvent<Float64Array>): void => this.#events.onReport(data)
    this.#host.connect(feed.port2, reports.port2)
    this.#configure(plan)
    this.#host.command(command)
    this.#timer = setInterval(() => {
      try {
        this.#tick()
      } catch (error) {
        this.close()
        this.#options.onFailure(error)
      }
    }, TICK_MS)
  }

  #configure(plan: Plan): void {
    this.#filler = new PacketFiller(plan, this.#options.sources, (src, { message }) =>
      this.#events.onReadFailure(src, message),
    )
    this.#host.configure(plan)
    this.#pads!.configure(plan, this.#options.sources)
  }

  #tick(): void {
    const { sampleRate, output } = this.#options
    const blockMs = (1000 * BLOCK_FRAMES) / sampleRate
    // The clock stands until the first audio is in hand, and whenever a reader with a slower clock needs it to.
    if (output.full || (this.#blocks === 0 && !this.#host.primed) || !this.#originMs) {
      this.#originMs = performance.now() - this.#blocks * blockMs
      return
    }
    const due = Math.min(
      MOST_BLOCKS,
      Math.floor((performance.now() - this.#originMs) / blockMs) - this.#blocks,
    )
    let done = 0
    // Unlike a sound card, a file can wait for a late disk and then catch up.
    for (; done < due && this.#host.primed; done++) {
      this.#host.process(this.#block)
      for (const [channel, plane] of this.#block.entries())
        this.#batch[channel]!.set(plane, done * BLOCK_FRAMES)
    }
    this.#blocks += done
    if (done) output.write(this.#batch, done * BLOCK_FRAMES)
  }
}
