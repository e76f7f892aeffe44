import { type Remote, transfer, wrap } from 'comlink'
import type { EngineCommand } from '../../worklets/engine/engine.ts'
import type { RealtimeEngine, StreamRequest } from '../../worklets/engine/realtime-engine.ts'

interface BridgeEvents {
  /** Laid out as REPORT says. */
  onReport(report: Float64Array): void
  onCrash(reason: string): void
}

/** The page's end of the engine in the worklet. Calls arrive in order, so none is awaited. */
export class EngineBridge {
  readonly node: AudioWorkletNode
  readonly #remote: Remote<RealtimeEngine>
  readonly #reports: MessagePort
  readonly #fail: (error: Error) => void

  constructor(node: AudioWorkletNode, feed: MessagePort, { onReport, onCrash }: BridgeEvents) {
    const { port1, port2 } = new MessageChannel()
    this.node = node
    this.#remote = wrap(node.port)
    this.#reports = port1
    this.#fail = (error): void => onCrash(error.message)
    port1.onmessage = ({ data }: MessageEvent<Float64Array>): void => onReport(data)
    node.onprocessorerror = (event): void => onCrash(event.message || 'an error in the worklet')
    this.#remote.connect(transfer(feed, [feed]), transfer(port2, [port2])).catch(this.#fail)
  }

  command(command: EngineCommand): void {
    this.#remote.command(command).catch(this.#fail)
  }

  attach(port: MessagePort, stream: StreamRequest): void {
    this.#remote.attach(transfer(port, [port]), stream).catch(this.#fail)
  }

  resetLoudness(): void {
    this.#remote.resetLoudness().catch(this.#fail)
  }

  close(): void {
    this.node.onprocessorerror = null
    this.#reports.close()
    void this.#remote.close().then(() => this.node.port.close())
  }
}
