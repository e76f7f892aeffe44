import type { Curve } from '../../../src/mix/automation/curve.ts'
import type { Value } from '../../../src/mix/mix.ts'
import type { Descriptor } from '../../../src/mix/parameters/descriptor.ts'
import { descriptorsOf, type OwnerKind, type PARAMETERS } from '../../../src/mix/parameters/parameters.ts'
import { AutomationCursor } from './automation-cursor.ts'

/** One parameter on the audio thread. A switch is 0 or 1, and a choice is the index of its option. */
export class Control {
  /**
   * The value that the DSP reads. It starts as a fraction so that V8 stores it as a raw double, with no heap number.
   */
  value = 0.5
  /** The position in its automation curve, if it is automated. */
  cursor: AutomationCursor | undefined
  #overridden = false
  readonly #descriptor: Descriptor

  constructor(descriptor: Descriptor) {
    this.#descriptor = descriptor
    this.reset()
  }

  get automated(): boolean {
    return this.cursor !== undefined
  }

  /** Whether it is a switch or a choice, whose automation jumps rather than ramps. */
  get stepped(): boolean {
    return this.#descriptor.type !== 'number'
  }

  reset(): void {
    this.write(this.#descriptor.default)
    this.automate(undefined)
  }

  /** An option that is not in the descriptor, such as a bus, is stored as index 0. The plan holds the real choice. */
  write(value: Value): void {
    const descriptor = this.#descriptor
    this.value =
      descriptor.type === 'choice' ? Math.max(0, descriptor.options.indexOf(value as string)) : Number(value)
  }

  automate(curve: Curve | undefined): void {
    const glideStep = this.#descriptor.type === 'number' ? this.#descriptor.interpolationStep : Infinity
    this.cursor = curve && new AutomationCursor(curve, glideStep)
    this.#overridden &&= this.automated
  }

  /** While an automated control is overridden, it keeps the value that was last written to it. */
  override(held: boolean): void {
    this.#overridden = held && this.automated
  }

  /** Sets `value` from the automation curve at a timeline frame, unless the control is overridden. */
  applyAutomationAt(frame: number): void {
    if (this.#overridden) return
    const cursor = this.cursor!
    cursor.seek(frame)
    this.value = cursor.originValue + cursor.slope * (frame - cursor.originFrame)
  }

  /** How many frames from `frame`, up to `limit`, one linear gain ramp can approximate the automation for. */
  linearFrames(frame: number, limit: number): number {
    if (this.#overridden) return limit
    const cursor = this.cursor!
    cursor.seek(frame)
    return Math.min(limit, cursor.maxLinearFrames, cursor.toFrame - frame) | 0
  }
}

export type ControlsFor<Table> = { readonly [Name in keyof Table]: Control }

/** A control for each parameter of one owner, by name: `controls.pan.value`. */
export type Controls<Kind extends OwnerKind> = ControlsFor<(typeof PARAMETERS)[Kind]>

export function controlsFor<Table extends Readonly<Record<string, Descriptor>>>(
  table: Table,
): ControlsFor<Table> {
  const entries = Object.entries(table).map(([name, descriptor]) => [name, new Control(descriptor)])
  return Object.fromEntries(entries) as ControlsFor<Table>
}

export function createControls<Kind extends OwnerKind>(kind: Kind): Controls<Kind> {
  return controlsFor(descriptorsOf(kind)) as Controls<Kind>
}
