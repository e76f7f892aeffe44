import { signal } from '@preact/signals-core'
import type { EngineCommand } from '../../../worklets/engine/engine.ts'
import { REPORT } from '../../../worklets/engine/protocol.ts'
import type { Value } from '../../mix/mix.ts'
import type { TransportRequest } from '../store/command.ts'

type TransportCommand = Pick<EngineCommand, 'playing' | 'loop' | 'seekFrame' | 'serial'>

/** The main thread's copy of the transport state. A request updates it at once; after that, the engine's reports do. */
export class Transport {
  readonly playing = signal(false)
  readonly loop = signal(false)
  readonly seconds = signal(0)
  readonly lengthSeconds = signal(0)
  /** True while playback is waiting for a download. */
  readonly buffering = signal(false)
  /** How many times audio was not read from disk in time, and how many silent blocks that caused. */
  readonly dropouts = signal(0)
  readonly starvedBlocks = signal(0)
  /** True while recording, when the playhead may pass the end of the mix. */
  recording = false
  #sampleRate = 1
  #lengthFrames = 0
  /** Counts the requests, so that a report which the engine sent before the latest one can be ignored. */
  #serial = 0

  get frame(): number {
    return Math.round(this.seconds.peek() * this.#sampleRate)
  }

  /** The command that makes a new engine continue from the current state. */
  get state(): TransportCommand {
    return {
      seekFrame: this.frame,
      playing: this.playing.peek(),
      loop: this.loop.peek(),
      serial: this.#serial,
    }
  }

  /** The value of `transport/NAME`. */
  read(name: string): Value {
    return (name === 'position' ? this.seconds : name === 'loop' ? this.loop : this.playing).peek()
  }

  setLength(frames: number, sampleRate: number): void {
    this.#sampleRate = sampleRate
    this.#lengthFrames = frames
    this.lengthSeconds.value = frames / sampleRate
  }

  /**
   * Applies a request, and returns the engine's command. Seeks are clamped to the mix, and play at the end restarts
   * from zero.
   */
  apply({ playing, loop, position }: TransportRequest): TransportCommand {
    const lastFrame = this.#lengthFrames
    const overshoots = !this.recording && this.frame > lastFrame
    const requestedFrame =
      position === undefined ? (overshoots ? lastFrame : undefined) : Math.round(position * this.#sampleRate)
    let seekFrame = requestedFrame === undefined ? undefined : Math.min(requestedFrame, lastFrame)
    if (playing && !this.playing.peek() && !this.recording && (seekFrame ?? this.frame) >= lastFrame)
      seekFrame = 0
    this.playing.value = playing ?? this.playing.peek()
    this.loop.value = loop ?? this.loop.peek()
    if (seekFrame !== undefined) this.seconds.value = seekFrame / this.#sampleRate
    if (playing !== undefined || seekFrame !== undefined) this.#serial++
    return { playing, loop, seekFrame, serial: this.#serial }
  }

  receive(report: Float64Array): void {
    this.dropouts.value = report[REPORT.dropouts]!
    this.starvedBlocks.value = report[REPORT.starvedBlocks]!
    this.buffering.value = report[REPORT.buffering] === 1
    if (report[REPORT.serial] !== this.#serial) return
    this.seconds.value = report[REPORT.frame]! / this.#sampleRate
    this.playing.value = report[REPORT.playing] === 1
  }

  /** Clears the state that only a running engine can have. */
  handleEngineClosed(): void {
    this.playing.value = false
    this.buffering.value = false
  }
}
