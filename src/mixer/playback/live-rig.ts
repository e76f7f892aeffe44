import type { Command } from '../../../worklets/engine/engine.ts'
import type { StreamRequest } from '../../../worklets/engine/realtime-engine.ts'
import { AudioOutput } from '../../audio/audio-output.ts'
import { EngineBridge } from '../../audio/engine-bridge.ts'
import { watchContext } from '../../audio/watchdog.ts'
import { Feed } from '../../media/feed/feed.ts'
import type { StoredAudio } from '../../media/pcm-layout.ts'
import type { Plan } from '../../mix/plan/plan.ts'
import type { AudioPool } from '../audio-pool.ts'
import type { Rig, RigEvents } from '../platform.ts'

interface LiveRigOptions {
  readonly sampleRate: number
  readonly deviceId: string
  readonly hostContext: AudioContext | undefined
  readonly pool: AudioPool
}

function isArriving(audio: ReadonlyMap<string, StoredAudio>): boolean {
  return [...audio.values()].some(({ progressiveId }) => progressiveId)
}

/** All that it takes to be heard: a context, the engine in its worklet, and the worker that feeds it. */
export class LiveRig implements Rig {
  readonly started: Promise<void>
  readonly #pool: AudioPool
  readonly #output: AudioOutput
  readonly #endWatch: () => void
  /** Started at once, so that its code loads beside the worklet's. */
  readonly #feed: Feed
  #bridge: EngineBridge | undefined
  #closed = false

  constructor({ sampleRate, deviceId, hostContext, pool }: LiveRigOptions, events: RigEvents) {
    this.#pool = pool
    this.#output = new AudioOutput(sampleRate, hostContext)
    this.#feed = new Feed(pool.readEarly, events)
    this.#endWatch = watchContext(this.#output.context, events.onStall)
    this.started = this.#start(deviceId, events)
  }

  get context(): AudioContext {
    return this.#output.context
  }

  get node(): AudioNode | undefined {
    return this.#bridge?.node
  }

  wake(): void {
    this.#output.wake()
  }

  configure(plan: Plan): void {
    const bridge = this.#bridge
    if (!bridge) return
    const audio = this.#pool.audioOf(plan)
    this.#feed.configure(audio, plan)
    bridge.configure(plan)
    bridge.command({ downloading: isArriving(audio) })
  }

  reopen(plan: Plan): void {
    if (this.#bridge) this.#feed.configure(this.#pool.audioOf(plan))
  }

  command(command: Command): void {
    this.#bridge?.command(command)
  }

  attach(port: MessagePort, job: StreamRequest): void {
    this.#bridge?.attach(port, job)
  }

  resetLoudness(): void {
    this.#bridge?.resetLoudness()
  }

  close(): void {
    this.#closed = true
    this.#endWatch()
    this.#bridge?.close()
    this.#feed.dispose()
    this.#bridge = undefined
    this.#output.close()
  }

  async #start(deviceId: string, events: RigEvents): Promise<void> {
    const made = await this.#output.createNode(deviceId).catch((error: unknown) => {
      if (!this.#closed) throw error
    })
    if (!made) return
    const { plan, command } = events.initialState(made.outputs)
    this.#bridge = new EngineBridge(made.node, this.#feed.port, events)
    if (this.#closed) return this.close()
    this.configure(plan)
    this.command(command)
  }
}
