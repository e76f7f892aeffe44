import { describeQuantity } from '../../mix/scales/description.ts'
import { linkValue } from '../../mix/scales/links.ts'
import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp, snapTo } from '../../mix/scales/scale.ts'
import { type Gang, gangChildren, moveGang, moveGangChild } from '../gca/gang.ts'
import type { GcaNode, KnobNode, Panel, PanelParameter } from './panel.ts'
import { followChildren } from './panel-gang.ts'
import type { PanelGesture, PanelLink, PanelValue } from './panel-link.ts'

type Writes = Map<string, PanelValue>

interface WritePlan {
  readonly writes: Writes
  readonly gangs: Map<GcaNode, Gang>
  /** The super knobs that pass this write on to their targets. */
  readonly superKnobs: readonly KnobNode[]
}

/** Is told of edits made at this panel, but not of values adopted from a peer. */
interface LocalEditListener {
  wrote(paths: readonly string[]): void
  released(): void
}

const SWITCH = describeQuantity({ toggled: true })

/**
 * Every value of a panel, by path. Linked values are read and written through the `PanelLink`, and the rest are stored
 * here.
 */
export class PanelValues {
  readonly panel: Panel
  /** The first control at a path sets that path's range and initial value. */
  readonly #parameters = new Map<string, PanelParameter>()
  readonly #own = new Map<string, PanelValue>()
  readonly #gangs = new Map<GcaNode, Gang | undefined>()
  readonly #superKnobs: KnobNode[] = []
  readonly #listeners = new Map<string, Set<() => void>>()
  readonly #watchers = new Set<LocalEditListener>()
  readonly #holds = new Map<ReadonlySet<string>, PanelGesture | undefined>()
  #link: PanelLink | undefined

  constructor(panel: Panel) {
    this.panel = panel
    for (const widget of panel.widgets) {
      for (const parameter of widget.parameters)
        if (!this.#parameters.has(parameter.path)) this.#parameters.set(parameter.path, parameter)
      if (widget.kind === 'gca') this.#gangs.set(widget, undefined)
      if (widget.kind === 'knob' && widget.links.length) this.#superKnobs.push(widget)
    }
  }

  get link(): PanelLink | undefined {
    return this.#link
  }

  get paths(): string[] {
    return [...this.#parameters.keys()]
  }

  /** Drives and follows the link until the returned function is called. */
  connect(link: PanelLink): () => void {
    const { paths } = this
    const stops = paths.map((path) => link.subscribe(path, () => this.#follow([path])))
    this.#link = link
    this.#follow(paths)
    return () => {
      for (const stop of stops) stop()
      this.#link = undefined
      this.#notify(paths)
    }
  }

  /** Calls back when the value at a path may have changed, whoever changed it. Returns the unsubscribe. */
  subscribe(path: string, listener: () => void): () => void {
    const listeners = this.#listeners.get(path) ?? new Set()
    this.#listeners.set(path, listeners.add(listener))
    return () => void listeners.delete(listener)
  }

  /** Listens for edits made at this panel. Returns the unsubscribe. */
  watch(watcher: LocalEditListener): () => void {
    this.#watchers.add(watcher)
    return () => void this.#watchers.delete(watcher)
  }

  /**
   * Marks these paths as being edited by a gesture, until the returned function is called. The gesture is one undo
   * step.
   */
  hold(paths: readonly string[]): () => void {
    const held = new Set(paths.flatMap((path) => this.tiedTo(path)))
    const gesture = this.#link?.beginGesture()
    this.#holds.set(held, gesture)
    return () => {
      this.#holds.delete(held)
      gesture?.end()
      for (const watcher of this.#watchers) watcher.released()
    }
  }

  isHeld(path: string): boolean {
    return [...this.#holds.keys()].some((held) => held.has(path))
  }

  /** The cap and then the children of the GCA that a path belongs to, or else the path alone. */
  tiedTo(path: string): string[] {
    const gca = [...this.#gangs.keys()].find(({ parameters }) =>
      parameters.some((parameter) => parameter.path === path),
    )
    return gca?.parameters.map((parameter) => parameter.path) ?? [path]
  }

  /** Whether the value is stored here, and is not part of a GCA with any linked path. */
  isOwn(path: string): boolean {
    return !this.tiedTo(path).some((each) => this.#link?.find(each))
  }

  /**
   * Applies a value from a peer, without telling the local-edit listeners. A `stored` value is old, so it does not
   * drive a super knob's targets.
   */
  adopt(path: string, value: number, kind: 'move' | 'stored'): void {
    const parameter = this.#parameterAt(path)
    const next = snapTo(this.quantityOf(parameter).scale, value)
    // Setting a GCA's child where it already is would forget how far it lies beyond an end stop.
    if (Math.abs(next - Number(this.get(path))) < 1e-9) return
    this.#apply([[parameter, next]], kind === 'move' ? this.#superKnobs : [])
  }

  get(path: string): PanelValue {
    const cap = this.#capAt(path)
    return cap ? this.#gangOf(cap).value : this.#stored(this.#parameterAt(path))
  }

  /** A number out of range is clamped. A wrong type or path throws, and changes nothing. */
  set(path: string, value: PanelValue): void {
    const kind = typeof this.get(path)
    if (typeof value !== kind || Number.isNaN(value)) {
      throw new TypeError(
        `"${path}" takes ${kind === 'number' ? 'a number' : 'true or false'}, not ${String(value)}.`,
      )
    }
    const parameter = this.#parameterAt(path)
    this.write([[parameter, snapTo(this.quantityOf(parameter).scale, Number(value))]])
  }

  /** The range, scale and text that a control shows. */
  quantityOf(parameter: PanelParameter): Quantity {
    // An unlinked GCA cap takes its scale and text from its linked children.
    const parameters = this.#capAt(parameter.path)?.members ?? [parameter]
    const linked = parameters.map(({ path }) => this.#link?.find(path)).find(Boolean)
    return linked ? parameter.linkedTo(linked.quantity ?? SWITCH) : parameter.quantity
  }

  /** Sets values together with all that depend on them, through GCAs and super knobs. Returns those that changed. */
  write(requested: readonly (readonly [PanelParameter, PanelValue])[]): Writes {
    const changes = this.#apply(requested, this.#superKnobs)
    for (const watcher of this.#watchers) watcher.wrote([...changes.keys()])
    return changes
  }

  #apply(
    requested: readonly (readonly [PanelParameter, PanelValue])[],
    superKnobs: readonly KnobNode[],
  ): Writes {
    const plan: WritePlan = { writes: new Map(), gangs: new Map(), superKnobs }
    const { writes, gangs } = plan
    for (const [parameter, value] of requested)
      this.#plan(parameter.path, this.quantityOf(parameter), value, plan)
    const caps = [...gangs.keys()].map(({ parameter }) => parameter.path)
    const paths = [...new Set([...writes.keys(), ...caps])]
    const before = paths.map((path) => this.#read(path))

    const linked: [string, PanelValue][] = []
    for (const [path, next] of writes) {
      if (this.#link?.find(path)) linked.push([path, next])
      else this.#own.set(path, next)
    }
    for (const [node, gang] of gangs) this.#gangs.set(node, gang)
    const [, gesture] =
      [...this.#holds].findLast(([held]) => requested.some(([{ path }]) => held.has(path))) ?? []
    if (linked.length) (gesture ?? this.#link)?.set(Object.fromEntries(linked))

    const after = paths.map((path): [string, PanelValue] => [path, this.#read(path)])
    const changes = new Map(after.filter(([, now], at) => now !== before[at]))
    this.#notify(paths)
    return changes
  }

  #plan(path: string, quantity: Quantity, requested: PanelValue, plan: WritePlan): void {
    const { writes, gangs, superKnobs } = plan
    // Super-knob links may form a cycle.
    if (writes.has(path)) return
    const number = clamp(Number(requested), quantity.scale.min, quantity.scale.max)
    writes.set(path, typeof this.#read(path) === 'boolean' ? number > 0 : number)

    for (const node of this.#gangs.keys()) {
      const child = node.members.findIndex((member) => member.path === path)
      const isCap = node.parameter.path === path
      if (!isCap && child < 0) continue
      if (!isCap && writes.has(node.parameter.path)) continue
      const gang = gangs.get(node) ?? this.#gangOf(node)
      const moved = isCap ? moveGang(gang, number) : moveGangChild(gang, child, number)
      gangs.set(node, moved)
      if (!isCap) {
        if (this.#isOnlyCapLinked(node)) writes.set(node.parameter.path, moved.value)
        continue
      }
      const capIsLinked = this.#link?.find(path)
      for (const [at, next] of gangChildren(moved).entries()) {
        const member = node.members[at]!
        // If the cap and the child are both linked, the mixer decides how the child follows the cap.
        if (capIsLinked && this.#link?.find(member.path)) continue
        this.#plan(member.path, this.quantityOf(node.parameter), next, plan)
      }
    }

    for (const knob of superKnobs) {
      if (knob.parameter.path !== path) continue
      const position = this.quantityOf(knob.parameter).scale.toPosition(number)
      for (const link of knob.links) {
        const target = this.#quantityAt(link.path)
        if (target) this.#plan(link.path, target, linkValue(link, position, target), plan)
      }
    }
  }

  /** Whether a GCA's cap is linked while its children are stored in the panel. */
  #isOnlyCapLinked({ parameter, members }: GcaNode): boolean {
    return Boolean(this.#link?.find(parameter.path)) && !members.some(({ path }) => this.#link?.find(path))
  }

  #follow(paths: readonly string[]): void {
    for (const node of this.#gangs.keys()) {
      if (!paths.includes(node.parameter.path) || !this.#isOnlyCapLinked(node)) continue
      const gang = moveGang(this.#gangOf(node), Number(this.#stored(node.parameter)))
      this.#gangs.set(node, gang)
      for (const [at, child] of gangChildren(gang).entries()) this.#own.set(node.members[at]!.path, child)
      this.#notify(node.members.map(({ path }) => path))
    }
    this.#notify(paths)
  }

  #gangOf(node: GcaNode): Gang {
    const children = node.members.map((member) => Number(this.#stored(member)))
    const gang = followChildren(this.#gangs.get(node), this.quantityOf(node.parameter).scale, children)
    this.#gangs.set(node, gang)
    return gang
  }

  /** The GCA whose cap is at this path, if the cap is unlinked and so is derived from its children. */
  #capAt(path: string): GcaNode | undefined {
    if (this.#link?.find(path)) return undefined
    return [...this.#gangs.keys()].find(({ parameter }) => parameter.path === path)
  }

  #parameterAt(path: string): PanelParameter {
    const parameter = this.#parameters.get(path)
    if (!parameter) throw new Error(`This panel has no value at "${path}".`)
    return parameter
  }

  /** A super knob may drive an address that has no control here. */
  #quantityAt(path: string): Quantity | undefined {
    const parameter = this.#parameters.get(path)
    const linked = this.#link?.find(path)
    return parameter ? this.quantityOf(parameter) : linked && (linked.quantity ?? SWITCH)
  }

  #read(path: string): PanelValue {
    return this.#link?.find(path)?.get() ?? this.get(path)
  }

  #stored(parameter: PanelParameter): PanelValue {
    return (
      this.#link?.find(parameter.path)?.get() ??
      this.#own.get(parameter.path) ??
      this.#parameterAt(parameter.path).initial
    )
  }

  #notify(paths: Iterable<string>): void {
    for (const path of paths) for (const listener of [...(this.#listeners.get(path) ?? [])]) listener()
  }
}
