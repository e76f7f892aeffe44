import { signal } from '@preact/signals-core'
import type { EngineCommand } from '../../../worklets/engine/engine.ts'
import { REPORT } from '../../../worklets/engine/protocol.ts'
import type { Value } from '../../mix/mix.ts'
import type { TransportRequest } from '../store/command.ts'

type TransportCommand = Pick<EngineCommand, 'playing' | 'loop' | 'seekFrame' | 'serial'>

/** Play, loop and the playhead, as the page sees them. A request shows at once, and the engine's reports then follow it. */
export class Transport {
  readonly playing = signal(false)
  readonly loop = signal(false)
  readonly seconds = signal(0)
  readonly lengthSeconds = signal(0)
  /** It is playing, but waits for a download. */
  readonly buffering = signal(false)
  /** How often the disk has been late, and how many blocks of silence that has caused. */
  readonly dropouts = signal(0)
  readonly starvedBlocks = signal(0)
  /** A take is under way, so the playhead may be beyond the end of the mix. */
  recording = false
  #sampleRate = 1
  #lengthFrames = 0
  /** Counts the requests, so that a report which the engine sent before the latest one can be ignored. */
  #serial = 0

  get frame(): number {
    return Math.round(this.seconds.peek() * this.#sampleRate)
  }

  /** What a new engine must be told in order to carry on from here. */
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

  /** Returns what to tell the engine. The playhead stays within the mix, and playing from the end starts from the top. */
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

  /** The engine has gone. */
  handleEngineClosed(): void {
    this.playing.value = false
    this.buffering.value = false
  }
}
