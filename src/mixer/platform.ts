import type { EngineCommand } from '../../worklets/engine/engine.ts'
import type { StreamRequest } from '../../worklets/engine/realtime-engine.ts'
import type { Channel } from '../mix/mix.ts'
import type { SourceShape } from '../mix/plan/source-shape.ts'

export interface EngineEvents {
  /** Called once the engine has started, with the device's channel count. Returns the full plan and transport state. */
  firstCommand(outputs: number): EngineCommand
  /** A Float64Array is laid out as REPORT says. A Float32Array holds the samples for the spectrum. */
  onReport(report: Float64Array | Float32Array): void
  onStall(stalled: boolean): void
  onReadFailure(src: string, reason: string): void
  onCrash(reason: string): void
}

/** Runs an engine in real time. It ignores `send` until it has called `firstCommand`. */
export interface EngineHost {
  readonly started: Promise<void>
  /** `context` and `node` are present only if the host plays through Web Audio. */
  readonly context?: AudioContext
  readonly node?: AudioNode
  /** Asks a suspended context to run. */
  resume?(): void
  send(command: EngineCommand): void
  /** Reopens a source whose audio has moved to another copy of the same bytes. */
  reopen?(src: string): void
  attach?(port: MessagePort, request: StreamRequest): void
  resetLoudness(): void
  close(): void
}

/** What a session runs on: a browser, or Node with no screen. */
export interface Platform {
  /** A fixed sample rate that overrides the mix's, such as that of a page's own AudioContext. */
  readonly sampleRate?: number
  /** Undefined for a file that is missing. The same audio must give the same object. */
  shapeOf(src: string): SourceShape | undefined
  /** Throws if recording cannot start on these channels. */
  checkRecording?(armed: readonly Channel[]): void
  createHost(sampleRate: number, deviceId: string, events: EngineEvents): EngineHost
}
