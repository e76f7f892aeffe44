import type { Value } from '../../src/mix/mix.ts'
import type { Plan } from '../../src/mix/plan/plan.ts'
import { LiveSources } from './live/live-sources.ts'
import { WasmHeap } from './memory/wasm-heap.ts'
import { ClipPlayer } from './playback/clip-player.ts'
import type { Packet } from './playback/packet.ts'
import { PacketQueue } from './playback/packet-queue.ts'
import { OfflinePacketSource, type PacketSource } from './playback/packet-source.ts'
import { packetAt, Transport } from './playback/transport.ts'
import { REPORT, STRIP_METERS } from './protocol.ts'
import { MixGraph } from './strips/mix-graph.ts'
import { SpectrumTap } from './strips/spectrum-tap.ts'
import { BLOCK_FRAMES } from './timing.ts'

export interface EngineOptions {
  readonly sampleRate: number
  /** The channel count of the device or the file. A mix with more channels is downmixed to the first two. */
  readonly outputs: number
  /**
   * The source of packets in real time. Without a feed, the host plays from the start of the mix, and delivers each
   * packet before the first block that needs it.
   */
  readonly feed?: {
    /** How much audio to keep buffered ahead of the playhead. */
    readonly aheadSeconds: number
    /** Asks the host to fill this buffer and pass it to `deliver`. Called from the render loop. */
    readonly request: (buffer: ArrayBuffer) => void
  }
}

/** Changes that all take effect on the same frame. */
export interface Command {
  readonly values?: ReadonlyMap<string, Value>
  /** Whether `values` override their automation. */
  readonly overrides?: boolean
  /** Overridden addresses whose automation takes over again. */
  readonly release?: readonly string[]
  readonly playing?: boolean
  readonly loop?: boolean
  readonly seekFrame?: number
  /** Echoed in later reports, so that the host can tell which reports came after this command. */
  readonly serial?: number
  /** The strip whose audio `spectrumSamples` should hold, such as `ch/kick`; empty for none. */
  readonly spectrumOf?: string
  readonly stop?: 'take' | 'preview'
  /** Whether any of the plan's files is still being downloaded. */
  readonly downloading?: boolean
}

/**
 * Renders the whole mix, a block at a time. The worklet, the export worker and the command line are thin hosts round
 * this class. Call `configure` first. `render` and `report` allocate nothing; call the other methods between blocks.
 */
export class Engine {
  readonly live: LiveSources
  readonly #heap = new WasmHeap()
  readonly #packets: PacketSource
  readonly #transport: Transport
  readonly #clips: ClipPlayer
  readonly #graph: MixGraph
  readonly #spectrumTap: SpectrumTap
  #spectrumOwner = ''
  #report = new Float64Array(REPORT.peaks)

  constructor({ sampleRate, outputs, feed }: EngineOptions) {
    const heap = this.#heap
    this.#spectrumTap = new SpectrumTap(heap)
    this.#packets = feed
      ? new PacketQueue(feed.aheadSeconds * sampleRate, feed.request)
      : new OfflinePacketSource()
    this.#transport = new Transport(sampleRate, this.#packets)
    this.#clips = new ClipPlayer(heap, this.#packets)
    this.#graph = new MixGraph(heap, sampleRate, outputs)
    this.live = new LiveSources(heap, this.#graph, sampleRate)
  }

  /** The last block rendered, with a plane for each output channel. */
  get outputs(): readonly Float32Array[] {
    return this.#graph.masterSection.outputs.views
  }

  /** The last block of the master, before the monitor, with a plane for each speaker. */
  get master(): readonly Float32Array[] {
    return this.#graph.masterSection.master.output.views
  }

  /** The latest audio of the strip named by `spectrumOf`, laid out as `SpectrumTap.ring` is. */
  get spectrumSamples(): Float32Array | undefined {
    return this.#spectrumOwner ? this.#spectrumTap.ring : undefined
  }

  /** Whether the next block can be rendered without waiting for the disk. */
  get primed(): boolean {
    return this.#packets.isPrimed(packetAt(this.#transport.frame))
  }

  configure(plan: Plan): void {
    const graph = this.#graph
    const transport = this.#transport
    const quiet = !transport.rolling && !this.#soundsAcrossBreak
    graph.configure(plan, transport.soundingFrame)
    const clips = plan.channels.flatMap((channel, index) =>
      channel.clips.map((clip) => [graph.channels[index]!, clip] as const),
    )
    graph.disposeRemovedChannels(
      new Set([...this.#clips.configure(clips, transport.rolling), ...this.live.configure(plan)]),
    )
    graph.update(transport.soundingFrame, quiet)
    this.#tapSpectrum(this.#spectrumOwner)

    const serial = this.#report[REPORT.serial]!
    this.#report = new Float64Array(REPORT.peaks + plan.tracks + STRIP_METERS * graph.strips.length)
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
    spectrumOf,
    stop,
    downloading,
  }: Command): void {
    const transport = this.#transport
    if (release?.length) {
      this.#graph.registry.release(release)
      this.#graph.update(transport.soundingFrame, false)
    }
    if (values) this.#graph.writeValues(values, overrides, transport.soundingFrame)
    if (values) this.live.write(values)
    if (stop === 'preview') this.live.stopPreview()
    if (stop === 'take' || (seekFrame !== undefined && this.live.take?.started)) this.live.take?.stop()
    if (spectrumOf !== undefined) this.#tapSpectrum(spectrumOf)
    if (seekFrame !== undefined) transport.seek(seekFrame)
    transport.playing = playing ?? transport.playing
    transport.downloading = downloading ?? transport.downloading
    if (loop !== undefined) transport.setLoop(loop)
    if (serial !== undefined) this.#report[REPORT.serial] = serial
  }

  /** Memory for a packet inside the engine's own heap. A host with no feed fills it there, which saves a copy. */
  allocatePacket(bytes: number): Int32Array<ArrayBuffer> {
    const address = this.#clips.reserve(bytes)
    return new Int32Array(this.#heap.bytes.buffer as ArrayBuffer, address, bytes / 4)
  }

  deliver(packet: Packet): void {
    this.#clips.reserve(packet.bytes.length)
    this.#packets.deliver(packet)
  }

  render(): void {
    const graph = this.#graph
    const transport = this.#transport
    const { span } = transport
    transport.setEndless(this.live.recording)
    graph.beginBlock()
    for (let offset = 0; offset < BLOCK_FRAMES; offset += span.frames) {
      transport.beginSpan(offset, graph.framesToNextSwitch(transport.soundingFrame))
      if (span.rolling) graph.applyAutomation(span, span.resumed && !this.#soundsAcrossBreak)
      this.#clips.render(span)
      graph.declick(span)
      this.live.renderInputs(span)
      graph.render(span)
      this.live.renderOutputs(span)
      transport.endSpan()
    }
    graph.masterSection.endBlock()
  }

  /** The transport's state and the meters, laid out as REPORT says. The next call overwrites the array. */
  report(): Float64Array {
    const report = this.#report
    const transport = this.#transport
    const { strips, masterSection } = this.#graph
    const { master } = masterSection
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

  /**
   * Whether an effect's tail or a live source is audible across a break in the timeline. Gains must then ramp at the
   * break rather than jump.
   */
  get #soundsAcrossBreak(): boolean {
    return this.#graph.ringing || this.live.sounding
  }

  #tapSpectrum(owner: string): void {
    this.#spectrumOwner = owner
    const tapped = this.#graph.strip(owner)
    for (const strip of this.#graph.strips)
      strip.spectrumTap = strip === tapped ? this.#spectrumTap : undefined
  }
}
