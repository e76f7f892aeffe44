import type { EngineCommand } from '../../../worklets/engine/engine.ts'
import type { StreamRequest } from '../../../worklets/engine/realtime-engine.ts'
import { AudioOutput } from '../../audio/audio-output.ts'
import { EngineBridge } from '../../audio/engine-bridge.ts'
import { watchContext } from '../../audio/watchdog.ts'
import { Feed } from '../../media/feed/feed.ts'
import type { AudioPool } from '../audio-pool.ts'
import type { EngineEvents, EngineHost } from '../platform.ts'

interface WorkletHostOptions {
  readonly sampleRate: number
  readonly deviceId: string
  readonly hostContext: AudioContext | undefined
  readonly pool: AudioPool
}

/** The browser's engine host: an audio context, the engine in its worklet, and the worker that feeds it. */
export class WorkletHost implements EngineHost {
  readonly started: Promise<void>
  readonly #output: AudioOutput
  readonly #endWatch: () => void
  /** Created at once, so that the worker's script loads in parallel with the worklet's. */
  readonly #feed: Feed
  #bridge: EngineBridge | undefined
  #closed = false

  constructor({ sampleRate, deviceId, hostContext, pool }: WorkletHostOptions, events: EngineEvents) {
    this.#output = new AudioOutput(sampleRate, hostContext)
    this.#feed = new Feed((src) => pool.get(src)!.audio, pool.readDownload, events)
    this.#endWatch = watchContext(this.#output.context, events.onStall)
    this.started = this.#start(deviceId, events)
  }

  get context(): AudioContext {
    return this.#output.context
  }

  get node(): AudioNode | undefined {
    return this.#bridge?.node
  }

  resume(): void {
    this.#output.resume()
  }

  send(command: EngineCommand): void {
    if (!this.#bridge) return
    if (command.update) this.#feed.update(command.update)
    this.#bridge.command(command.update ? { ...command, downloading: this.#feed.downloading } : command)
  }

  reopen(src: string): void {
    this.#feed.reopen(src)
  }

  attach(port: MessagePort, stream: StreamRequest): void {
    this.#bridge?.attach(port, stream)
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

  async #start(deviceId: string, events: EngineEvents): Promise<void> {
    const made = await this.#output.createNode(deviceId).catch((error: unknown) => {
      if (!this.#closed) throw error
    })
    if (!made) return
    this.#bridge = new EngineBridge(made.node, this.#feed.port, events)
    if (this.#closed) return this.close()
    this.send(events.firstCommand(made.outputs))
  }
}
