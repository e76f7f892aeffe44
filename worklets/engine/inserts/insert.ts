import type { PROCESSING } from '../../../src/mix/parameters/processing-parameters.ts'
import type { ControlsFor } from '../controls/controls.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'

/** The strip that an insert is in. */
export interface InsertHost<Controls = ControlsFor<typeof PROCESSING>> {
  readonly heap: WasmHeap
  readonly sampleRate: number
  /** Trim is applied with the fader, after the inserts, so one that depends on level must allow for it. */
  readonly controls: Controls
  /** The most lanes that it will ever have. */
  readonly maxPlanes: number
  /** A bus has a lane for each of the room's speakers. The room changes only between blocks. */
  readonly speakerLayout: SpeakerLayout
  /** A lane that holds the side-chain's rectified level, laid out like the others; 0 if it listens to itself. */
  readonly sidechainAddress: number
  /** Inserts raise these to the most that they have turned the signal down, in dB: the compressor, then the gate. */
  readonly reductionsDb: Float64Array
}

export interface StridedPlanes {
  /** The first one's address at the start of the block. */
  readonly planesAddress: number
  /** Bytes from one to the next. On a bus, that is always a block. */
  readonly strideBytes: number
  readonly planeCount: number
}

/** A stage before a strip's fader. It reads its own controls. */
export interface Insert {
  /** False while it is neutral and has come to rest: it is skipped. Only `update` can make it true again. */
  readonly active: boolean
  /** It still has sound to give, or state to let go of, though its input is silent. */
  readonly ringing: boolean
  /** Some of the strip's controls have changed. Go to them over this many frames, or at once for 0. */
  update(rampFrames: number): void
  /** Automation has moved the controls to where they stand at the end of the next `process`. */
  followAutomation(frames: number): void
  /** In place. */
  process(input: StridedPlanes, offset: number, frames: number): void
  dispose(): void
}
