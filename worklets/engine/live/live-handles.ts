import type { Value } from '../../../src/mix/mix.ts'
import type { Plan } from '../../../src/mix/plan/plan.ts'
import type { ChannelStrip } from '../channel-strip.ts'
import type { Desk } from '../desk.ts'
import type { Heap } from '../heap.ts'
import type { PlayHandle } from '../play-handle.ts'
import { REPORT } from '../protocol.ts'
import { RAMP_SECONDS, type Span } from '../timing.ts'
import type { SendBuffer } from './chunk.ts'
import { DeviceInput } from './device-input.ts'
import { Envelope } from './envelope.ts'
import { InputHandle } from './input-handle.ts'
import { InstrumentHandle } from './instrument-handle.ts'
import { PadPlayer } from './pad-player.ts'
import { PreviewHandle } from './preview-handle.ts'
import { RecordHandle, type TakeOrder } from './record-handle.ts'

function anySounds(handles: readonly PlayHandle[]): boolean {
  for (let each = 0; each < handles.length; each++) if (!handles[each]!.finished) return true
  return false
}

function renderAll(handles: readonly PlayHandle[], span: Span): void {
  for (let each = 0; each < handles.length; each++) if (!handles[each]!.finished) handles[each]!.render(span)
}

/** The play handles that are not on the timeline. Only a live host's commands start one, so no export has any. */
export class LiveHandles {
  readonly device = new DeviceInput()
  readonly pads: PadPlayer
  take: RecordHandle | undefined
  readonly #heap: Heap
  readonly #desk: Desk
  readonly #sampleRate: number
  readonly #fadeFrames: number
  readonly #generator: InstrumentHandle
  #inputs = new Map<ChannelStrip, readonly number[]>()
  #monitors: readonly InputHandle[] = []
  #previews: readonly PreviewHandle[] = []
  #frontPair: readonly [left: number, right: number] = [0, 1]

  constructor(heap: Heap, desk: Desk, sampleRate: number) {
    this.#heap = heap
    this.#desk = desk
    this.#sampleRate = sampleRate
    this.#fadeFrames = Math.round(RAMP_SECONDS * sampleRate)
    this.pads = new PadPlayer(heap, this.#fadeFrames)
    this.#generator = new InstrumentHandle(heap, sampleRate)
  }

  get sounding(): boolean {
    const inChannels = anySounds(this.pads.notes) || anySounds(this.#monitors)
    return inChannels || anySounds(this.#previews) || !this.#generator.finished
  }

  get recording(): boolean {
    return this.take !== undefined && !this.take.finished
  }

  /** Follows the desk's own `configure`. Returns the strips that still have a handle. */
  configure(plan: Plan): ChannelStrip[] {
    const { channels, section } = this.#desk
    const { room } = section.master
    this.pads.configure(plan, new Map(plan.channels.map(({ id }, index) => [id, channels[index]!])))
    this.#inputs = new Map(
      plan.channels.flatMap(({ input }, index) => (input ? [[channels[index]!, input]] : [])),
    )
    this.#followMonitors()
    this.#generator.configure(plan, section.master)
    const discrete = plan.monitor === 'speakers' && plan.tracks <= section.outputs.count
    this.#frontPair = discrete ? [room.left, room.right] : [0, 1]
    this.#routePreviews()
    return [...this.pads.notes, ...this.#monitors].map(({ owner }) => owner)
  }

  /** Follows the desk's own `change`. */
  write(values: ReadonlyMap<string, Value>): void {
    this.pads.write(values)
    this.#generator.write(values)
    this.#followMonitors()
  }

  record(order: TakeOrder, send: SendBuffer): RecordHandle {
    this.take = new RecordHandle(this.device, this.#sampleRate, order, send)
    return this.take
  }

  /** It takes the place of any other. */
  preview(send: SendBuffer): PreviewHandle {
    const handle = new PreviewHandle(this.#heap, this.#fadeFrames, send)
    this.stopPreview()
    this.#previews = [...this.#previews.filter(({ finished }) => !finished), handle]
    this.#routePreviews()
    return handle
  }

  stopPreview(): void {
    for (const preview of this.#previews) preview.stop()
  }

  /** Comes after the transport's fade, which is not theirs, and before the strips. */
  renderInputs(span: Span): void {
    renderAll(this.pads.notes, span)
    renderAll(this.#monitors, span)
    if (this.recording) this.take!.render(span)
  }

  /** Comes after the master. */
  renderOutputs(span: Span): void {
    if (!this.#generator.finished) this.#generator.render(span)
    renderAll(this.#previews, span)
  }

  /** Comes after the master's peaks have been written. */
  report(report: Float64Array): void {
    report[REPORT.walkSpeaker] = this.#generator.speaker
    this.#generator.raisePeaks(report, REPORT.peaks)
    this.device.takePeaks(report, REPORT.inputPeaks)
  }

  #followMonitors(): void {
    const wanted = new Map([...this.#inputs].filter(([strip]) => strip.controls.monitor.value))
    const kept = this.#monitors.filter(({ finished }) => !finished)
    for (const { owner, inputs, envelope } of kept) {
      const stays = wanted.get(owner)?.join() === inputs.join() && wanted.delete(owner)
      envelope.aim(stays ? 1 : 0, this.#fadeFrames)
    }
    const added = [...wanted].map(
      ([strip, inputs]) => new InputHandle(strip, this.device, inputs, new Envelope(this.#heap, 0)),
    )
    for (const { envelope } of added) envelope.aim(1, this.#fadeFrames)
    this.#monitors = [...kept, ...added]
  }

  #routePreviews(): void {
    const { outputs } = this.#desk.section
    for (const preview of this.#previews) {
      preview.left = outputs.lane(this.#frontPair[0])
      preview.right = outputs.lane(this.#frontPair[1])
    }
  }
}
