import type { Value } from '../../src/mix/mix.ts'
import type { Plan } from '../../src/mix/plan.ts'
import { ChannelStrip } from './channel-strip.ts'
import { type Control, type Controls, createControls } from './controls.ts'
import type { Heap } from './heap.ts'
import { MasterSection } from './master-section.ts'
import { BLOCK_FRAMES, RAMP_SECONDS, type Span } from './timing.ts'

/** The strips and their controls: everything between the play handles and the outputs. */
export class Desk {
  readonly section: MasterSection
  /** In the plan's order. */
  channels: readonly ChannelStrip[] = []
  readonly #heap: Heap
  readonly #rampFrames: number
  /** Also the removed channels that are still fading out. */
  readonly #strips = new Map<string, ChannelStrip>()
  #rendered: readonly ChannelStrip[] = []
  #gangs = new Map<string, Controls<'gang'>>()
  #controls = new Map<string, Control>()
  #automatedSwitches: readonly Control[] = []

  constructor(heap: Heap, sampleRate: number, outputs: number) {
    this.#heap = heap
    this.#rampFrames = Math.round(RAMP_SECONDS * sampleRate)
    this.section = new MasterSection(heap, outputs)
  }

  configure(plan: Plan): void {
    this.#controls = new Map()
    const enlist = (owner: string, controls: Readonly<Record<string, Control>>): void => {
      for (const [name, control] of Object.entries(controls)) {
        const address = `${owner}/${name}`
        control.configure(plan.values.get(address), plan.automation.get(address))
        this.#controls.set(address, control)
      }
    }
    enlist('master', this.section.controls)
    enlist('monitor', this.section.monitorControls)
    this.section.configure(plan)
    this.#gangs = new Map(plan.gangs.map((id) => [id, this.#gangs.get(id) ?? createControls('gang')]))
    for (const [id, gang] of this.#gangs) enlist(`gang/${id}`, gang)
    this.channels = plan.channels.map((channel) => {
      const { id, gang } = channel
      const strip = this.#strips.get(id) ?? new ChannelStrip(this.#heap)
      this.#strips.set(id, strip)
      enlist(`ch/${id}`, strip.controls)
      strip.configure(channel, gang === undefined ? undefined : this.#gangs.get(gang), this.section.master)
      return strip
    })
    this.#automatedSwitches = [...this.#controls.values()].filter(
      ({ automated, stepped }) => automated && stepped,
    )
  }

  /** Frees the strips of removed channels, but for those that still sound. */
  sweep(sounding: ReadonlySet<ChannelStrip>): void {
    const kept = new Set([...this.channels, ...sounding])
    for (const [id, strip] of this.#strips) {
      if (kept.has(strip)) continue
      strip.dispose()
      this.#strips.delete(id)
    }
    this.#rendered = [...kept]
  }

  write(values: Iterable<readonly [string, Value]>, overrides: boolean): void {
    for (const [address, value] of values) this.#controls.get(address)?.write(value, overrides)
  }

  release(addresses: Iterable<string>): void {
    for (const address of addresses) this.#controls.get(address)?.release()
  }

  /** Takes every strip to where its controls stand at a frame: by a ramp, or at once where nothing sounds. */
  update(frame: number, atOnce: boolean): void {
    const { channels } = this
    const rampFrames = atOnce ? 0 : this.#rampFrames
    for (let each = 0; each < this.#automatedSwitches.length; each++)
      this.#automatedSwitches[each]!.moveTo(frame)
    let anySolo = false
    for (let each = 0; each < channels.length; each++) anySolo ||= channels[each]!.soloed
    for (let each = 0; each < channels.length; each++) {
      channels[each]!.soloedOut = anySolo && !channels[each]!.soloed
      channels[each]!.update(frame, rampFrames)
    }
    this.section.update(frame, rampFrames)
  }

  /** Frames until an automated switch may change, if within a block. Solo reaches every strip, so all stop there. */
  framesToNextSwitch(frame: number): number {
    let frames = BLOCK_FRAMES
    const switches = this.#automatedSwitches
    for (let each = 0; each < switches.length; each++) frames = switches[each]!.straightFrames(frame, frames)
    return frames
  }

  applyAutomation(span: Span): void {
    let switched = false
    for (let each = 0; each < this.#automatedSwitches.length; each++) {
      const control = this.#automatedSwitches[each]!
      const before = control.value
      control.moveTo(span.startFrame)
      switched ||= control.value !== before
    }
    if (switched || span.resumed) this.update(span.startFrame, span.resumed)
  }

  render(span: Span): void {
    for (let each = 0; each < this.#rendered.length; each++) this.#rendered[each]!.render(span)
    this.section.render(span)
  }
}
