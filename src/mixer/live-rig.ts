import type { Command } from '../../worklets/engine/engine.ts'
import { AudioOutput } from '../audio/audio-output.ts'
import { EngineBridge } from '../audio/engine-bridge.ts'
import { watchContext } from '../audio/watchdog.ts'
import { Feed } from '../media/feed/feed.ts'
import type { StoredAudio } from '../media/pcm-layout.ts'
import type { Plan } from '../mix/plan.ts'

/** A plan with the audio that it plays. */
export interface Programme {
  readonly plan: Plan
  readonly audio: ReadonlyMap<string, StoredAudio>
}

export interface RigEvents {
  /** Asked when the engine is up: what it should play, and the state to start in. */
  initialState(outputs: number): Programme & { command: Command }
  onReport(report: Float64Array): void
  onStall(stalled: boolean): void
  onReadFailure(src: string, reason: string): void
  onCrash(reason: string): void
}

/** All that it takes to be heard: a context, the engine in its worklet, and the worker that feeds it. */
export class LiveRig {
  readonly started: Promise<void>
  readonly #output: AudioOutput
  readonly #endWatch: () => void
  #parts: { feed: Feed; bridge: EngineBridge } | undefined
  #closed = false

  constructor(sampleRate: number, host: AudioContext | undefined, deviceId: string, events: RigEvents) {
    this.#output = new AudioOutput(sampleRate, host)
    this.#endWatch = watchContext(this.#output.context, events.onStall)
    this.started = this.#start(deviceId, events)
  }

  get context(): AudioContext {
    return this.#output.context
  }

  get node(): AudioNode | null {
    return this.#parts?.bridge.node ?? null
  }

  wake(): void {
    this.#output.wake()
  }

  configure({ plan, audio }: Programme): void {
    this.#parts?.feed.configure(plan, audio)
    this.#parts?.bridge.configure(plan)
  }

  command(command: Command): void {
    this.#parts?.bridge.command(command)
  }

  resetLoudness(): void {
    this.#parts?.bridge.resetLoudness()
  }

  close(): void {
    this.#closed = true
    this.#endWatch()
    this.#parts?.bridge.close()
    this.#parts?.feed.dispose()
    this.#parts = undefined
    this.#output.close()
  }

  async #start(deviceId: string, events: RigEvents): Promise<void> {
    const made = await this.#output.createNode(deviceId).catch((error: unknown) => {
      if (!this.#closed) throw error
    })
    if (!made) return
    const { plan, audio, command } = events.initialState(made.outputs)
    const feed = new Feed(plan, audio, events)
    const bridge = new EngineBridge(made.node, feed.port, events)
    this.#parts = { feed, bridge }
    if (this.#closed) return this.close()
    bridge.configure(plan)
    bridge.command(command)
  }
}
