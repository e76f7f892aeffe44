import type { Value } from '../../src/mix/mix.ts'
import type { Plan } from '../../src/mix/plan/plan.ts'
import { ClipPlayer } from './clip-player.ts'
import { Desk } from './desk.ts'
import { Heap } from './heap.ts'
import { LiveHandles } from './live/live-handles.ts'
import type { Packet } from './packet.ts'
import { JustInTime, type PacketSupply } from './packet-supply.ts'
import { REPORT, STRIP_METERS } from './protocol.ts'
import { Scope } from './scope.ts'
import { Tape } from './tape.ts'
import { BLOCK_FRAMES } from './timing.ts'
import { packetAt, Transport } from './transport.ts'

export interface EngineOptions {
  readonly sampleRate: number
  /** How many channels the device or the file has. A mix with more is folded down to the first two. */
  readonly outputs: number
  /** Without one, the host plays from the top, and delivers each packet before the first block that needs it. */
  readonly feed?: {
    /** How far ahead of the playhead to keep audio in hand. */
    readonly aheadSeconds: number
    /** Hands over a buffer, to be filled for `deliver`. Called from the render loop. */
    readonly request: (buffer: ArrayBuffer) => void
  }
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
  /** The strip whose sound `scope` should hold, such as `ch/kick`; empty for none. */
  readonly watch?: string
  readonly stop?: 'take' | 'preview'
  /** Whether any of the plan's files is still being downloaded. */
  readonly arriving?: boolean
}

/**
 * Renders the whole mix, a block at a time. The worklet, the export worker and the command line are thin hosts round
 * this class. `configure` comes first. `render` and `report` allocate nothing; the rest are called between blocks.
 */
export class Engine {
  readonly live: LiveHandles
  readonly #heap = new Heap()
  readonly #tape: PacketSupply
  readonly #transport: Transport
  readonly #clips: ClipPlayer
  readonly #desk: Desk
  readonly #scope: Scope
  #watched = ''
  #report = new Float64Array(REPORT.peaks)

  constructor({ sampleRate, outputs, feed }: EngineOptions) {
    const heap = this.#heap
    this.#scope = new Scope(heap)
    this.#tape = feed ? new Tape(feed.aheadSeconds * sampleRate, feed.request) : new JustInTime()
    this.#transport = new Transport(sampleRate, this.#tape)
    this.#clips = new ClipPlayer(heap, this.#tape)
    this.#desk = new Desk(heap, sampleRate, outputs)
    this.live = new LiveHandles(heap, this.#desk, sampleRate)
  }

  /** The last block, a plane for each output. */
  get outputs(): readonly Float32Array[] {
    return this.#desk.section.outputs.views
  }

  /** The last block before the monitor, a plane for each speaker. */
  get master(): readonly Float32Array[] {
    return this.#desk.section.master.output.views
  }

  /** The watched strip's latest sound, as a Scope lays it out. */
  get scope(): Float32Array | undefined {
    return this.#watched ? this.#scope.ring : undefined
  }

  /** Whether the next block can be rendered without waiting for the disk. */
  get primed(): boolean {
    return this.#tape.isPrimed(packetAt(this.#transport.frame))
  }

  configure(plan: Plan): void {
    const desk = this.#desk
    const transport = this.#transport
    const quiet = !transport.rolling && !this.#sustained
    desk.configure(plan, transport.soundingFrame)
    const clips = plan.channels.flatMap((channel, index) =>
      channel.clips.map((clip) => [desk.channels[index]!, clip] as const),
    )
    desk.sweep(new Set([...this.#clips.configure(clips, transport.rolling), ...this.live.configure(plan)]))
    desk.update(transport.soundingFrame, quiet)
    this.#watch(this.#watched)

    const serial = this.#report[REPORT.serial]!
    this.#report = new Float64Array(REPORT.peaks + plan.tracks + STRIP_METERS * desk.strips.length)
    this.#report[REPORT.serial] = serial
    this.#report[REPORT.revision] = plan.revision
    transport.configure(plan)
  }

  command({
    values,
    overrides = false,
    release,
    playing,
    loop,
    seekFrame,
    serial,
    watch,
    stop,
    arriving,
  }: Command): void {
    const transport = this.#transport
    if (release?.length) {
      this.#desk.board.release(release)
      this.#desk.update(transport.soundingFrame, false)
    }
    if (values) this.#desk.change(values, overrides, transport.soundingFrame)
    if (values) this.live.write(values)
    if (stop === 'preview') this.live.stopPreview()
    if (stop === 'take' || (seekFrame !== undefined && this.live.take?.started)) this.live.take?.stop()
    if (watch !== undefined) this.#watch(watch)
    if (seekFrame !== undefined) transport.seek(seekFrame)
    transport.playing = playing ?? transport.playing
    transport.arriving = arriving ?? transport.arriving
    if (loop !== undefined) transport.setLoop(loop)
    if (serial !== undefined) this.#report[REPORT.serial] = serial
  }

  /** With no feed, a packet can be made where it will be played, which saves copying it. */
  roomFor(bytes: number): Int32Array<ArrayBuffer> {
    const address = this.#clips.reserve(bytes)
    return new Int32Array(this.#heap.bytes.buffer as ArrayBuffer, address, bytes / 4)
  }

  deliver(packet: Packet): void {
    this.#clips.reserve(packet.bytes.length)
    this.#tape.deliver(packet)
  }

  render(): void {
    const desk = this.#desk
    const transport = this.#transport
    const { span } = transport
    transport.setEndless(this.live.recording)
    desk.beginBlock()
    for (let offset = 0; offset < BLOCK_FRAMES; offset += span.frames) {
      transport.begin(offset, desk.framesToNextSwitch(transport.soundingFrame))
      if (span.rolling) desk.applyAutomation(span, span.resumed && !this.#sustained)
      this.#clips.render(span)
      desk.declick(span)
      this.live.renderInputs(span)
      desk.render(span)
      this.live.renderOutputs(span)
      transport.end()
    }
    desk.section.endBlock()
  }

  /** Laid out as REPORT says, and rewritten by the next call. */
  report(): Float64Array {
    const report = this.#report
    const transport = this.#transport
    const { strips, section } = this.#desk
    const { master } = section
    report[REPORT.frame] = transport.frame
    report[REPORT.playing] = transport.playing ? 1 : 0
    report[REPORT.buffering] = transport.buffering ? 1 : 0
    report[REPORT.dropouts] = transport.dropouts
    report[REPORT.starvedBlocks] = Math.ceil(transport.starvedFrames / BLOCK_FRAMES)
    master.takeMeters(report)
    this.live.report(report)
    const first = REPORT.peaks + master.output.count
    for (let each = 0; each < strips.length; each++)
      strips[each]!.takeMeters(report, first + STRIP_METERS * each)
    return report
  }

  /** Whether something sounds on across a break in the timeline, so that gains must ramp there rather than jump. */
  get #sustained(): boolean {
    return this.#desk.ringing || this.live.sounding
  }

  #watch(owner: string): void {
    this.#watched = owner
    const watched = this.#desk.strip(owner)
    for (const strip of this.#desk.strips) strip.scope = strip === watched ? this.#scope : undefined
  }
}
