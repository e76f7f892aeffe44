import type { EngineCommand } from '../../worklets/engine/engine.ts'
import type { StreamRequest } from '../../worklets/engine/realtime-engine.ts'
import type { Channel } from '../mix/mix.ts'
import type { SourceShape } from '../mix/plan/source-shape.ts'

export interface EngineEvents {
  /** Asked once the engine is up, with the device's channel count. The answer holds the whole plan and state. */
  firstCommand(outputs: number): EngineCommand
  /** A Float64Array is laid out as REPORT says. A Float32Array holds the samples for the spectrum. */
  onReport(report: Float64Array | Float32Array): void
  onStall(stalled: boolean): void
  onReadFailure(src: string, reason: string): void
  onCrash(reason: string): void
}

/** Runs an engine in real time. Until it has asked for its first command, it ignores all others. */
export interface EngineHost {
  readonly started: Promise<void>
  /** These two are present where it plays through Web Audio. */
  readonly context?: AudioContext
  readonly node?: AudioNode
  /** Asks a suspended context to run. */
  resume?(): void
  send(command: EngineCommand): void
  /** A file is now read from another copy of the same audio. */
  reopen?(src: string): void
  attach?(port: MessagePort, request: StreamRequest): void
  resetLoudness(): void
  close(): void
}

/** What a session runs on: a browser, or Node with no screen. */
export interface Platform {
  /** A rate that it must run at, whatever the mix says. */
  readonly sampleRate?: number
  /** Undefined for a file that is missing. The same audio must give the same object. */
  shapeOf(src: string): SourceShape | undefined
  /** Throws the reason, if a take on these channels cannot start. */
  checkRecording?(armed: readonly Channel[]): void
  createHost(sampleRate: number, deviceId: string, events: EngineEvents): EngineHost
}
