import type { PROCESSING } from '../../../src/mix/parameters/processing-parameters.ts'
import type { ControlsFor } from '../controls/controls.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'

/** What an insert needs from the strip that it is in. */
export interface InsertHost<Controls = ControlsFor<typeof PROCESSING>> {
  readonly heap: WasmHeap
  readonly sampleRate: number
  /** Trim is applied with the fader, after the inserts, so an insert that depends on level must allow for it. */
  readonly controls: Controls
  /** The most planes that the strip will ever have. */
  readonly maxPlanes: number
  /** A bus has a plane for each speaker of this layout. The layout changes only between blocks. */
  readonly speakerLayout: SpeakerLayout
  /** The address of a plane that holds the side-chain's rectified level, or 0 if the strip has no side-chain. */
  readonly sidechainAddress: number
  /** The greatest gain reduction since the last report, in dB: the compressor's, then the gate's. Inserts write it. */
  readonly reductionsDb: Float64Array
}

/** Evenly spaced planes of audio in the WebAssembly heap. */
export interface StridedPlanes {
  /** The address of the first plane's sample at the start of the block. */
  readonly planesAddress: number
  /** Bytes from one plane to the next. On a bus, this is always one block. */
  readonly strideBytes: number
  readonly planeCount: number
}

/** A processing stage before a strip's fader. It reads its own controls. */
export interface Insert {
  /** False once it is neutral and its ramps have ended, and the strip then skips it. Only `update` sets it again. */
  readonly active: boolean
  /** Whether it must keep running on silent input, because it has a tail to play or state to decay. */
  readonly ringing: boolean
  /**
   * Called when the strip's controls have changed. Ramps to the new values over `rampFrames`, or jumps if that is 0.
   */
  update(rampFrames: number): void
  /** Called when automation has set the controls to their values at the end of the next `process`. */
  followAutomation(frames: number): void
  /** Processes `frames` frames in place, from frame `offset` of the block. */
  process(input: StridedPlanes, offset: number, frames: number): void
  dispose(): void
}
