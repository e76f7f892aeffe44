import { LAYOUTS, type LayoutName, loudnessWeights } from '../../src/mix/spatial/layouts.ts'
import { LoudnessMeter } from '../dsp/loudness-meter.ts'
import { Engine, type EngineCommand } from './engine.ts'
import type { PadSample } from './live/pad-player.ts'
import type { SendBuffer } from './live/stream-chunk.ts'
import type { TakeOptions } from './live/take-recorder.ts'
import { Packet } from './playback/packet.ts'
import { REPORT } from './protocol.ts'
import { BLOCK_FRAMES } from './timing.ts'

const AHEAD_SECONDS = 1
/** Reports are sent a little more often than a screen refreshes. */
const REPORT_SECONDS = 0.012
const REPORTS_PER_SPECTRUM = 3
const NO_INPUTS: readonly Float32Array[] = []

/** What a worker's port carries: a preview to play, or a take to record with these options. */
export type StreamRequest = 'preview' | TakeOptions

function senderTo(port: MessagePort): SendBuffer {
  const transfer = [new ArrayBuffer(0)]
  return (buffer) => {
    transfer[0] = buffer
    port.postMessage(buffer, transfer)
  }
}

/**
 * Wraps the engine for real-time use. It exchanges packets with the feed on one port, measures loudness, and sends
 * reports on another port.
 */
export class RealtimeEngine {
  readonly #engine: Engine
  readonly #reportBlocks: number
  readonly #streamPorts = new Map<'preview' | 'take', MessagePort>()
  #request: SendBuffer | undefined
  #feed: MessagePort | undefined
  #reports: MessagePort | undefined
  #blocksToReport = 0
  #reportsSinceSpectrum = 0
  #open = true
  #loudness: { readonly layout: LayoutName; readonly meter: LoudnessMeter } | undefined

  constructor(sampleRate: number, outputs: number) {
    this.#reportBlocks = Math.max(1, Math.floor((REPORT_SECONDS * sampleRate) / BLOCK_FRAMES))
    const request = (buffer: ArrayBuffer): void => this.#request?.(buffer)
    this.#engine = new Engine({ sampleRate, outputs, feed: { aheadSeconds: AHEAD_SECONDS, request } })
  }

  get primed(): boolean {
    return this.#engine.primed
  }

  /** Call this before any other method. */
  connect(feed: MessagePort, reports: MessagePort): void {
    this.#feed = feed
    this.#reports = reports
    this.#request = senderTo(feed)
    feed.onmessage = ({ data }: MessageEvent<ArrayBuffer | PadSample>): void =>
      'planes' in data ? this.#engine.live.pads.load(data) : this.#engine.deliver(new Packet(data))
  }

  /** Starts a preview or a take, whose chunks are exchanged with a worker on this port. */
  attach(port: MessagePort, stream: StreamRequest): void {
    const { live } = this.#engine
    const kind = stream === 'preview' ? stream : 'take'
    const receiver =
      stream === 'preview' ? live.startPreview(senderTo(port)) : live.startTake(stream, senderTo(port))
    this.#streamPorts.get(kind)?.close()
    this.#streamPorts.set(kind, port)
    port.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => receiver.deliver(data)
  }

  resetLoudness(): void {
    this.#loudness?.meter.reset()
  }

  command(command: EngineCommand): void {
    this.#engine.command(command)
    const master = command.update?.master
    if (!master || master.layout === this.#loudness?.layout) return
    const { layout, sampleRate } = master
    this.#loudness = { layout, meter: new LoudnessMeter(sampleRate, loudnessWeights(LAYOUTS[layout])) }
  }

  close(): void {
    this.#open = false
    this.#feed?.close()
    this.#reports?.close()
    this.#engine.live.take?.finish()
    for (const port of this.#streamPorts.values()) port.close()
  }

  /** Renders one block. Returns false once closed, as an AudioWorkletProcessor's `process` does. */
  process(outputs: readonly Float32Array[], inputs: readonly Float32Array[] = NO_INPUTS): boolean {
    const engine = this.#engine
    const meter = this.#loudness?.meter
    // No plan has arrived yet.
    if (!meter) return this.#open
    engine.live.device.receive(inputs)
    engine.render()
    meter.process(engine.master, BLOCK_FRAMES)
    for (let speaker = 0; speaker < outputs.length; speaker++) outputs[speaker]!.set(engine.outputs[speaker]!)
    if (--this.#blocksToReport <= 0) {
      this.#blocksToReport = this.#reportBlocks
      const report = engine.report()
      meter.read(report, REPORT.momentaryLufs)
      this.#reports?.postMessage(report)
      this.#reportsSinceSpectrum = (this.#reportsSinceSpectrum + 1) % REPORTS_PER_SPECTRUM
      if (engine.spectrumSamples && this.#reportsSinceSpectrum === 0)
        this.#reports?.postMessage(engine.spectrumSamples)
    }
    return this.#open
  }
}
