import type { Plan } from '../../src/mix/plan/plan.ts'
import { LAYOUTS, type LayoutName, loudnessWeights } from '../../src/mix/spatial/layouts.ts'
import { LoudnessMeter } from '../dsp/loudness-meter.ts'
import { type Command, Engine } from './engine.ts'
import type { SendBuffer } from './live/chunk.ts'
import type { PadSample } from './live/pad-player.ts'
import type { TakeOrder } from './live/record-handle.ts'
import { Packet } from './packet.ts'
import { REPORT } from './protocol.ts'
import { BLOCK_FRAMES } from './timing.ts'

const AHEAD_SECONDS = 1
/** A little more often than a screen refreshes. */
const REPORT_SECONDS = 0.012
const SCOPE_REPORTS = 3
const NO_INPUTS: readonly Float32Array[] = []

/** What a worker at the other end of a port is for. */
export type PortJob = 'preview' | TakeOrder

function senderTo(port: MessagePort): SendBuffer {
  const transfer = [new ArrayBuffer(0)]
  return (buffer) => {
    transfer[0] = buffer
    port.postMessage(buffer, transfer)
  }
}

/** Runs the engine in real time: packets come and go on one port, and reports leave on another. */
export class LiveHost {
  readonly #engine: Engine
  readonly #reportBlocks: number
  readonly #jobs = new Map<'preview' | 'take', MessagePort>()
  #request: SendBuffer | undefined
  #feed: MessagePort | undefined
  #reports: MessagePort | undefined
  #blocksToReport = 0
  #reportsToScope = 0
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

  /** Comes first. */
  connect(feed: MessagePort, reports: MessagePort): void {
    this.#feed = feed
    this.#reports = reports
    this.#request = senderTo(feed)
    feed.onmessage = ({ data }: MessageEvent<ArrayBuffer | PadSample>): void =>
      'planes' in data ? this.#engine.live.pads.load(data) : this.#engine.deliver(new Packet(data))
  }

  /** Starts a preview or a take, whose chunks go to and fro on this port. */
  attach(port: MessagePort, job: PortJob): void {
    const { live } = this.#engine
    const kind = job === 'preview' ? job : 'take'
    const handle = job === 'preview' ? live.preview(senderTo(port)) : live.record(job, senderTo(port))
    this.#jobs.get(kind)?.close()
    this.#jobs.set(kind, port)
    port.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => handle.deliver(data)
  }

  configure(plan: Plan): void {
    const { layout, sampleRate } = plan
    this.#engine.configure(plan)
    if (layout === this.#loudness?.layout) return
    this.#loudness = { layout, meter: new LoudnessMeter(sampleRate, loudnessWeights(LAYOUTS[layout])) }
  }

  resetLoudness(): void {
    this.#loudness?.meter.reset()
  }

  command(command: Command): void {
    this.#engine.command(command)
  }

  close(): void {
    this.#open = false
    this.#feed?.close()
    this.#reports?.close()
    this.#engine.live.take?.finish()
    for (const port of this.#jobs.values()) port.close()
  }

  /** Returns whether to go on. */
  process(outputs: readonly Float32Array[], inputs: readonly Float32Array[] = NO_INPUTS): boolean {
    const engine = this.#engine
    const meter = this.#loudness?.meter
    // The first plan has not come yet.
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
      this.#reportsToScope = (this.#reportsToScope + 1) % SCOPE_REPORTS
      if (engine.scope && this.#reportsToScope === 0) this.#reports?.postMessage(engine.scope)
    }
    return this.#open
  }
}
