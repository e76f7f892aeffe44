import type { Value } from '../../src/mix/mix.ts'
import type { Plan } from '../../src/mix/plan.ts'
import { ClipPlayer } from './clip-player.ts'
import { Desk } from './desk.ts'
import { Heap } from './heap.ts'
import { Packet } from './packet.ts'
import { REPORT } from './protocol.ts'
import { Tape } from './tape.ts'
import { BLOCK_FRAMES } from './timing.ts'
import { packetAt, Transport } from './transport.ts'

export interface EngineOptions {
  readonly sampleRate: number
  /** How many channels the device or the file has. A mix with more is folded down to the first two. */
  readonly outputs: number
  /** How far ahead of the playhead to keep audio in hand. */
  readonly aheadSeconds: number
  /** Hands a buffer to the feed, which fills it for `deliver`. Called from the render loop. */
  readonly request: (buffer: ArrayBuffer) => void
}

/** Changes that land on one frame. */
export interface Command {
  readonly values?: ReadonlyMap<string, Value>
  /** Whether those values hold off their automation. */
  readonly overrides?: boolean
  /** Addresses whose automation takes over again. */
  readonly release?: readonly string[]
  readonly playing?: boolean
  readonly loop?: boolean
  readonly seekFrame?: number
  readonly serial?: number
}

/**
 * Renders the whole mix, a block at a time. `configure` comes first. The worklet, the export worker and the command line are thin hosts
 * round this class. `render` and `report` allocate nothing; the other methods are called between blocks.
 */
export class Engine {
  readonly #tape: Tape
  readonly #transport: Transport
  readonly #clips: ClipPlayer
  readonly #desk: Desk
  #report = new Float64Array(REPORT.peaks)

  constructor({ sampleRate, outputs, aheadSeconds, request }: EngineOptions) {
    const heap = new Heap()
    this.#tape = new Tape(aheadSeconds * sampleRate, request)
    this.#transport = new Transport(sampleRate, this.#tape)
    this.#clips = new ClipPlayer(heap, this.#tape)
    this.#desk = new Desk(heap, sampleRate, outputs)
  }

  /** The last block, a plane for each output. */
  get outputs(): readonly Float32Array[] {
    return this.#desk.section.outputs.views
  }

  /** The last block before the monitor, a plane for each speaker. */
  get master(): readonly Float32Array[] {
    return this.#desk.section.master.output.views
  }

  /** Whether the next block can be rendered without waiting for the disk. */
  get primed(): boolean {
    return this.#tape.isPrimed(packetAt(this.#transport.frame))
  }

  configure(plan: Plan): void {
    const desk = this.#desk
    const transport = this.#transport
    desk.configure(plan)
    const clips = plan.channels.flatMap((channel, index) =>
      channel.clips.map((clip) => [desk.channels[index]!, clip] as const),
    )
    desk.sweep(this.#clips.configure(clips, transport.rolling))
    desk.update(transport.soundingFrame, !transport.rolling)

    const serial = this.#report[REPORT.serial]!
    this.#report = new Float64Array(REPORT.peaks + plan.tracks + 2 * plan.channels.length)
    this.#report[REPORT.serial] = serial
    this.#report[REPORT.revision] = plan.revision
    transport.lengthFrames = plan.frames
    this.#tape.revise(plan.revision, plan.frames)
  }

  command({ values, overrides = false, release, playing, loop, seekFrame, serial }: Command): void {
    const transport = this.#transport
    if (release) this.#desk.release(release)
    if (values) this.#desk.write(values, overrides)
    if (values || release) this.#desk.update(transport.soundingFrame, !transport.rolling)
    if (seekFrame !== undefined) transport.seek(seekFrame)
    transport.playing = playing ?? transport.playing
    transport.loop = loop ?? transport.loop
    if (serial !== undefined) this.#report[REPORT.serial] = serial
  }

  /** Takes back a buffer that `request` handed out, or its larger replacement. */
  deliver(buffer: ArrayBuffer): void {
    const packet = new Packet(buffer)
    this.#clips.reserve(packet)
    this.#tape.deliver(packet)
  }

  render(): void {
    const desk = this.#desk
    const transport = this.#transport
    const { span } = transport
    desk.section.beginBlock()
    for (let offset = 0; offset < BLOCK_FRAMES; offset += span.frames) {
      transport.begin(offset, desk.framesToNextSwitch(transport.soundingFrame))
      if (span.rolling) desk.applyAutomation(span)
      this.#clips.render(span)
      desk.render(span)
      transport.end()
    }
    desk.section.endBlock()
  }

  /** Laid out as REPORT says, and rewritten by the next call. */
  report(): Float64Array {
    const report = this.#report
    const transport = this.#transport
    const { channels, section } = this.#desk
    const { master } = section
    report[REPORT.frame] = transport.frame
    report[REPORT.playing] = transport.playing ? 1 : 0
    report[REPORT.dropouts] = transport.dropouts
    report[REPORT.starvedBlocks] = Math.ceil(transport.starvedFrames / BLOCK_FRAMES)
    report[REPORT.speakers] = master.routes.count
    master.routes.takePeaks(report, REPORT.peaks)
    const first = REPORT.peaks + master.routes.count
    for (let each = 0; each < channels.length; each++) channels[each]!.takePeaks(report, first + 2 * each)
    return report
  }
}
