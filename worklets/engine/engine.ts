import type { PlanUpdate } from '../../src/mix/plan/plan.ts'
import { LiveSources } from './live/live-sources.ts'
import { WasmHeap } from './memory/wasm-heap.ts'
import { ClipPlayer } from './playback/clip-player.ts'
import type { Packet } from './playback/packet.ts'
import { PacketQueue } from './playback/packet-queue.ts'
import { OfflinePacketSource, type PacketSource } from './playback/packet-source.ts'
import { packetAt, Transport } from './playback/transport.ts'
import { REPORT, STRIP_METERS } from './protocol.ts'
import type { ChannelStrip } from './strips/channel-strip.ts'
import { type GraphChange, MixGraph } from './strips/mix-graph.ts'
import { SpectrumTap } from './strips/spectrum-tap.ts'
import type { Strip } from './strips/strip.ts'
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
export interface EngineCommand extends GraphChange {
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
 * this class. The first command must hold the whole plan. `render` and `report` allocate nothing; call the other methods between blocks.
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
  #tapped: Strip | undefined
  #meterSlots = 0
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

  /**
   * Whether the next block can be rendered without waiting for the disk. A seek's target does not count yet, because
   * its audio is asked for only once the fade-out has been rendered.
   */
  get primed(): boolean {
    return this.#packets.isPrimed(packetAt(this.#transport.soundingFrame))
  }

  command(command: EngineCommand): void {
    const { update, values, overrides, playing, loop, seekFrame, serial, spectrumOf, stop, downloading } =
      command
    const transport = this.#transport
    if (update || values || overrides) {
      const atOnce = update !== undefined && !transport.rolling && !this.#soundsAcrossBreak
      const removed = this.#graph.apply(command, transport.soundingFrame, atOnce)
      if (update) this.live.update(update, removed)
      this.live.write(values ?? new Map())
      if (update) this.#follow(update, removed)
    }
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
    const packets = this.#packets
    const { index, baseRevision, bytes } = packet
    this.#clips.reserve(bytes.length + (baseRevision ? (packets.get(index)?.bytes.length ?? 0) : 0))
    packets.deliver(packet)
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
    takeMeters(strips.channels, report, first)
    takeMeters(strips.buses, report, first)
    return report
  }

  /**
   * Whether an effect's tail or a live source is audible across a break in the timeline. Gains must then ramp at the
   * break rather than jump.
   */
  get #soundsAcrossBreak(): boolean {
    return this.#graph.ringing || this.live.sounding
  }

  /** Brings the clips, the meters and the transport into line with the graph. */
  #follow(update: PlanUpdate, removed: readonly ChannelStrip[]): void {
    const { strips, masterSection } = this.#graph
    for (const strip of removed) this.#clips.setClips(strip, [])
    for (const { id, clips } of update.channels) this.#clips.setClips(strips.channel(id)!, clips)
    strips.disposeSilent(new Set([...this.#clips.dropSilent(this.#transport.rolling), ...this.live.strips]))
    this.#tapSpectrum(this.#spectrumOwner)

    for (const { meterSlot } of [...update.channels, ...update.buses])
      this.#meterSlots = Math.max(this.#meterSlots, meterSlot + 1)
    const length = REPORT.peaks + masterSection.master.output.count + STRIP_METERS * this.#meterSlots
    if (length !== this.#report.length) {
      const header = this.#report.subarray(0, REPORT.peaks)
      this.#report = new Float64Array(length)
      this.#report.set(header)
    }
    this.#report[REPORT.revision] = update.revision
    this.#transport.configure(update)
  }

  #tapSpectrum(owner: string): void {
    if (this.#tapped) this.#tapped.spectrumTap = undefined
    this.#spectrumOwner = owner
    this.#tapped = this.#graph.strips.strip(owner)
    if (this.#tapped) this.#tapped.spectrumTap = this.#spectrumTap
  }
}

function takeMeters(strips: readonly Strip[], report: Float64Array, first: number): void {
  for (let each = 0; each < strips.length; each++)
    strips[each]!.takeMeters(report, first + STRIP_METERS * strips[each]!.plan.meterSlot)
}
