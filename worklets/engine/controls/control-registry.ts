import type { Curve } from '../../../src/mix/automation/curve.ts'
import type { Parameter } from '../../../src/mix/parameters/address.ts'
import { idIn } from '../../../src/mix/parameters/builders.ts'
import { SEND } from '../../../src/mix/parameters/parameters.ts'
import { type Control, type ControlsFor, controlsFor } from './controls.ts'

export type SendControls = ControlsFor<typeof SEND>

type AnyControls = Readonly<Record<string, Control>>

/** Maps addresses to controls, and keeps the lists of those that are automated. */
export class ControlRegistry {
  readonly automatedSwitches: Control[] = []
  readonly #owners = new Map<string, AnyControls>()
  /** By the id of the bus, and then by the sending strip. They are made when they are first needed. */
  readonly #sends = new Map<string, Map<string, SendControls>>()
  readonly #automatedNumbers = new Map<string, readonly Control[]>()

  /** `owner` is the prefix of the controls' addresses, such as `ch/kick`. */
  add(owner: string, controls: AnyControls): void {
    this.#owners.set(owner, controls)
  }

  /** Remove its automation first. Its controls keep their values, so that its strip can fade out. */
  remove(owner: string): void {
    this.#owners.delete(owner)
    this.#sends.delete(idIn('bus', owner) ?? '')
    for (const sends of this.#sends.values()) sends.delete(owner)
  }

  /** Undefined for a parameter that the mix graph has no use for, such as a scene's. */
  find({ owner, name, bus }: Parameter): Control | undefined {
    const controls = this.#owners.get(owner)
    if (!controls || bus === undefined) return controls?.[name]
    return (this.send(owner, bus) as AnyControls)[name.slice(name.lastIndexOf('/') + 1)]
  }

  send(owner: string, bus: string): SendControls {
    const sends = this.#sends.get(bus) ?? new Map<string, SendControls>()
    if (!sends.has(owner)) this.#sends.set(bus, sends.set(owner, controlsFor(SEND)))
    return sends.get(owner)!
  }

  /** An owner's automated controls, apart from switches and choices. */
  automatedNumbers(owner: string): readonly Control[] {
    return this.#automatedNumbers.get(owner) ?? []
  }

  /** Gives one of an owner's controls a lane, or with no curve takes it away. */
  automate(owner: string, control: Control, curve: Curve | undefined): void {
    const wasAutomated = control.automated
    control.automate(curve)
    if (wasAutomated === control.automated) return
    if (control.stepped) {
      if (curve) this.automatedSwitches.push(control)
      else this.automatedSwitches.splice(this.automatedSwitches.indexOf(control), 1)
      return
    }
    const others = this.automatedNumbers(owner).filter((each) => each !== control)
    if (curve || others.length) this.#automatedNumbers.set(owner, curve ? [...others, control] : others)
    else this.#automatedNumbers.delete(owner)
  }
}
