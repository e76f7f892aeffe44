import type { Value } from '../../../src/mix/mix.ts'
import { parseAddress } from '../../../src/mix/parameters/address.ts'
import { SEND } from '../../../src/mix/parameters/parameters.ts'
import type { Plan } from '../../../src/mix/plan/plan.ts'
import { type Control, type ControlsFor, controlsFor } from './controls.ts'

export type SendControls = ControlsFor<typeof SEND>

type AnyControls = Readonly<Record<string, Control>>

/**
 * Maps addresses to controls. There are thousands of controls, so it tracks and resets only those that have been
 * written.
 */
export class ControlRegistry {
  automatedSwitches: readonly Control[] = []
  #owners = new Map<string, AnyControls>()
  readonly #sends = new Map<string, Map<string, SendControls>>()
  readonly #written = new Map<Control, string>()
  #automatedNumbers = new Map<string, Control[]>()

  /**
   * `owners` maps each address prefix, such as `ch/kick`, to its controls. An owner that has been removed keeps its
   * values while it fades out.
   */
  configure(owners: Map<string, AnyControls>, { values, automation }: Plan): void {
    for (const [control, owner] of this.#written) {
      if (owners.has(owner)) control.reset()
    }
    for (const owner of this.#sends.keys()) if (!owners.has(owner)) this.#sends.delete(owner)
    const fading = [...this.#written].filter(([, owner]) => !owners.has(owner) && this.#owners.has(owner))
    this.#written.clear()
    // Keep tracking the controls of removed owners, because an undo may restore one before its strip is freed.
    for (const [control, owner] of fading) this.#written.set(control, owner)
    this.#owners = owners
    this.write(values, false)

    const switches: Control[] = []
    this.#automatedNumbers = new Map()
    for (const [address, curve] of automation) {
      const control = this.#find(address)
      if (!control) continue
      const owner = this.#written.get(control)!
      control.automate(curve)
      if (control.stepped) switches.push(control)
      else this.#automatedNumbers.set(owner, [...this.automatedNumbers(owner), control])
    }
    this.automatedSwitches = switches
  }

  /** An owner's automated controls, apart from switches and choices. */
  automatedNumbers(owner: string): readonly Control[] {
    return this.#automatedNumbers.get(owner) ?? []
  }

  send(owner: string, bus: string): SendControls {
    const sends = this.#sends.get(owner) ?? new Map<string, SendControls>()
    if (!sends.has(bus)) this.#sends.set(owner, sends.set(bus, controlsFor(SEND)))
    return sends.get(bus)!
  }

  /** With `overrides`, an automated control ignores its automation until `release` is called for it. */
  write(values: Iterable<readonly [string, Value]>, overrides: boolean): void {
    for (const [address, value] of values) {
      const control = this.#find(address)
      control?.write(value)
      if (overrides && control?.automated) control.overridden = true
    }
  }

  release(addresses: Iterable<string>): void {
    for (const address of addresses) {
      const control = this.#find(address)
      if (control) control.overridden = false
    }
  }

  #find(address: string): Control | undefined {
    const { owner = '', name = '', bus } = parseAddress(address) ?? {}
    if (!this.#owners.has(owner)) return undefined
    const controls: AnyControls = bus === undefined ? this.#owners.get(owner)! : this.send(owner, bus)
    const control = controls[bus === undefined ? name : name.slice(name.lastIndexOf('/') + 1)]!
    this.#written.set(control, owner)
    return control
  }
}
