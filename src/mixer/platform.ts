import type { Command } from '../../worklets/engine/engine.ts'
import type { StreamRequest } from '../../worklets/engine/realtime-engine.ts'
import type { Channel, Mix } from '../mix/mix.ts'
import type { Plan, SourceShape } from '../mix/plan/plan.ts'

export interface RigEvents {
  /** Asked when the engine is up, with the device's channel count: what to play, and the state to start in. */
  initialState(outputs: number): { plan: Plan; command: Command }
  /** Laid out as REPORT says. */
  onReport(report: Float64Array): void
  onStall(stalled: boolean): void
  onReadFailure(src: string, reason: string): void
  onCrash(reason: string): void
}

/** An engine that runs in real time. Until it has asked for its initial state, it may ignore what it is told. */
export interface Rig {
  readonly started: Promise<void>
  /** These two only where it plays through Web Audio. */
  readonly context?: AudioContext
  readonly node?: AudioNode
  wake?(): void
  configure(plan: Plan): void
  /** Some of the plan's files are now other copies of the same audio. */
  reopen?(plan: Plan): void
  command(command: Command): void
  attach?(port: MessagePort, job: StreamRequest): void
  resetLoudness(): void
  close(): void
}

/** What a session runs on: a browser, or Node with no screen. */
export interface Platform {
  /** A rate that it must run at, whatever the mix says. */
  readonly sampleRate?: number
  /** Undefined for a file that is missing. The same audio must give the same object. */
  shapeOf(src: string): SourceShape | undefined
  /** May let go of the audio that none of these mixes plays. */
  sweep?(present: Mix, reachable: readonly Mix[]): void
  /** Throws the reason, if a take on these channels cannot start. */
  checkRecording?(armed: readonly Channel[]): void
  createRig(sampleRate: number, deviceId: string, events: RigEvents): Rig
}
