import { LAYOUTS, type LayoutName, loudnessWeights } from '../../src/mix/layouts.ts'
import type { Plan } from '../../src/mix/plan.ts'
import { LoudnessMeter } from '../dsp/loudness-meter.ts'
import { type Command, Engine } from './engine.ts'
import { REPORT } from './protocol.ts'
import { BLOCK_FRAMES } from './timing.ts'

const AHEAD_SECONDS = 1
/** A little more often than a screen refreshes. */
const REPORT_SECONDS = 0.012
const SCOPE_REPORTS = 3

/** Runs the engine in real time: packets come and go on one port, and reports leave on another. */
export class LiveHost {
  readonly #engine: Engine
  readonly #reportBlocks: number
  readonly #transfer: ArrayBuffer[] = [new ArrayBuffer(0)]
  #feed: MessagePort | undefined
  #reports: MessagePort | undefined
  #blocksToReport = 0
  #reportsToScope = 0
  #open = true
  #loudness: { readonly layout: LayoutName; readonly meter: LoudnessMeter } | undefined

  constructor(sampleRate: number, outputs: number) {
    this.#reportBlocks = Math.max(1, Math.floor((REPORT_SECONDS * sampleRate) / BLOCK_FRAMES))
    const request = (buffer: ArrayBuffer): void => {
      this.#transfer[0] = buffer
      this.#feed?.postMessage(buffer, this.#transfer)
    }
    this.#engine = new Engine({ sampleRate, outputs, aheadSeconds: AHEAD_SECONDS, request })
  }

  get primed(): boolean {
    return this.#engine.primed
  }

  /** Comes first. */
  connect(feed: MessagePort, reports: MessagePort): void {
    this.#feed = feed
    this.#reports = reports
    feed.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => this.#engine.deliver(data)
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
  }

  /** Returns whether to go on. */
  process(outputs: readonly Float32Array[]): boolean {
    const engine = this.#engine
    const meter = this.#loudness?.meter
    // The first plan has not come yet.
    if (!meter) return this.#open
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
