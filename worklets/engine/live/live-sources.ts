import type { Value } from '../../../src/mix/mix.ts'
import type { PlanUpdate } from '../../../src/mix/plan/plan.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { SoundSource } from '../playback/sound-source.ts'
import { REPORT } from '../protocol.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import type { MixGraph } from '../strips/mix-graph.ts'
import { RAMP_SECONDS, type Span } from '../timing.ts'
import { DeviceInput } from './device-input.ts'
import { Envelope } from './envelope.ts'
import { InputMonitor } from './input-monitor.ts'
import { PadPlayer } from './pad-player.ts'
import { PreviewPlayer } from './preview-player.ts'
import { SignalGenerator } from './signal-generator.ts'
import type { SendBuffer } from './stream-chunk.ts'
import { type TakeOptions, TakeRecorder } from './take-recorder.ts'

function anySounds(sources: readonly SoundSource[]): boolean {
  for (let each = 0; each < sources.length; each++) if (!sources[each]!.finished) return true
  return false
}

function renderAll(sources: readonly SoundSource[], span: Span): void {
  for (let each = 0; each < sources.length; each++) if (!sources[each]!.finished) sources[each]!.render(span)
}

/**
 * Runs everything that is not on the timeline: pads, input monitoring, recording, previews and the signal generator.
 * Only a real-time host's commands start these, so an export has none.
 */
export class LiveSources {
  readonly device = new DeviceInput()
  readonly pads: PadPlayer
  take: TakeRecorder | undefined
  readonly #heap: WasmHeap
  readonly #graph: MixGraph
  readonly #sampleRate: number
  readonly #fadeFrames: number
  readonly #generator: SignalGenerator
  readonly #inputs = new Map<ChannelStrip, readonly number[]>()
  #monitors: readonly InputMonitor[] = []
  #previews: readonly PreviewPlayer[] = []
  #frontPair: readonly [left: number, right: number] = [0, 1]

  constructor(heap: WasmHeap, graph: MixGraph, sampleRate: number) {
    this.#heap = heap
    this.#graph = graph
    this.#sampleRate = sampleRate
    this.#fadeFrames = Math.round(RAMP_SECONDS * sampleRate)
    this.pads = new PadPlayer(heap, this.#fadeFrames)
    this.#generator = new SignalGenerator(heap, sampleRate)
  }

  get sounding(): boolean {
    const inChannels = anySounds(this.pads.voices) || anySounds(this.#monitors)
    return inChannels || anySounds(this.#previews) || !this.#generator.finished
  }

  get recording(): boolean {
    return this.take !== undefined && !this.take.finished
  }

  /** The strips that a live source is still playing into. */
  get strips(): ChannelStrip[] {
    return [...this.pads.voices, ...this.#monitors].map(({ strip }) => strip)
  }

  /** Call after `MixGraph.apply`, with the channels that it removed. A call of `write` must follow. */
  update(update: PlanUpdate, removed: readonly ChannelStrip[]): void {
    const { strips, masterSection } = this.#graph
    this.pads.update(update, (id) => strips.channel(id)!)
    for (const strip of removed) this.#inputs.delete(strip)
    for (const { id, input } of update.channels) {
      if (input) this.#inputs.set(strips.channel(id)!, input)
      else this.#inputs.delete(strips.channel(id)!)
    }
    if (!update.master) return
    const { speakerLayout } = masterSection.master
    const discrete =
      update.master.monitor === 'speakers' && update.master.tracks <= masterSection.outputs.count
    this.#generator.connect(masterSection.master)
    this.#frontPair = discrete ? [speakerLayout.left, speakerLayout.right] : [0, 1]
    this.#routePreviews()
  }

  /** Call after `MixGraph.apply`, with the same values. */
  write(values: ReadonlyMap<string, Value>): void {
    this.pads.write(values)
    this.#generator.write(values)
    this.#updateMonitors()
  }

  startTake(options: TakeOptions, send: SendBuffer): TakeRecorder {
    this.take = new TakeRecorder(this.device, this.#sampleRate, options, send)
    return this.take
  }

  /** Starts a preview, and fades out any other. */
  startPreview(send: SendBuffer): PreviewPlayer {
    const player = new PreviewPlayer(this.#heap, this.#fadeFrames, send)
    this.stopPreview()
    this.#previews = [...this.#previews.filter(({ finished }) => !finished), player]
    this.#routePreviews()
    return player
  }

  stopPreview(): void {
    for (const preview of this.#previews) preview.stop()
  }

  /** Call before the strips render, and after the transport's declick fade, which must not apply to live sources. */
  renderInputs(span: Span): void {
    renderAll(this.pads.voices, span)
    renderAll(this.#monitors, span)
    if (this.recording) this.take!.render(span)
  }

  /** Call after the master has rendered. */
  renderOutputs(span: Span): void {
    if (!this.#generator.finished) this.#generator.render(span)
    renderAll(this.#previews, span)
  }

  /** Call after the master has written its peaks to the report, because the generator's peaks are merged into them. */
  report(report: Float64Array): void {
    report[REPORT.walkSpeaker] = this.#generator.speaker
    this.#generator.raisePeaks(report, REPORT.peaks)
    this.device.takePeaks(report, REPORT.inputPeaks)
  }

  #updateMonitors(): void {
    const wanted = new Map([...this.#inputs].filter(([strip]) => strip.controls.monitor.value))
    const kept = this.#monitors.filter(({ finished }) => !finished)
    for (const { strip, inputs, envelope } of kept) {
      const stays = wanted.get(strip)?.join() === inputs.join() && wanted.delete(strip)
      envelope.rampTo(stays ? 1 : 0, this.#fadeFrames)
    }
    const added = [...wanted].map(
      ([strip, inputs]) => new InputMonitor(strip, this.device, inputs, new Envelope(this.#heap, 0)),
    )
    for (const { envelope } of added) envelope.rampTo(1, this.#fadeFrames)
    this.#monitors = [...kept, ...added]
  }

  #routePreviews(): void {
    const { outputs } = this.#graph.masterSection
    for (const preview of this.#previews) {
      preview.leftAddress = outputs.planeAddress(this.#frontPair[0])
      preview.rightAddress = outputs.planeAddress(this.#frontPair[1])
    }
  }
}
