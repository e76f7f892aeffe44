import { describeQuantity } from '../../mix/scales/description.ts'
import { linkValue } from '../../mix/scales/links.ts'
import type { Quantity } from '../../mix/scales/quantity.ts'
import { clamp, snapTo } from '../../mix/scales/scale.ts'
import { type Gang, gangChildren, moveGang, moveGangChild } from '../gca/gang.ts'
import type { GcaNode, KnobNode, Panel, Port } from './panel.ts'
import { followChildren } from './panel-gang.ts'
import type { PanelLink, PanelValue } from './panel-link.ts'

type Writes = Map<string, PanelValue>

interface Plan {
  readonly writes: Writes
  readonly gangs: Map<GcaNode, Gang>
  /** Those that drive their targets. */
  readonly superKnobs: readonly KnobNode[]
}

/** Hears of what is done at this panel, as opposed to what it adopts. */
interface Watcher {
  wrote(paths: readonly string[]): void
  released(): void
}

const SWITCH = describeQuantity({ toggled: true })

/** Every value of a panel, by path. Those that the link knows live there, and the rest here. */
export class PanelValues {
  readonly panel: Panel
  /** The first control at a path gives it its range and its start. */
  readonly #ports = new Map<string, Port>()
  readonly #own = new Map<string, PanelValue>()
  readonly #gangs = new Map<GcaNode, Gang | undefined>()
  readonly #superKnobs: KnobNode[] = []
  readonly #listeners = new Map<string, Set<() => void>>()
  readonly #watchers = new Set<Watcher>()
  readonly #holds = new Set<ReadonlySet<string>>()
  #link: PanelLink | undefined

  constructor(panel: Panel) {
    this.panel = panel
    for (const widget of panel.widgets) {
      for (const port of widget.ports) if (!this.#ports.has(port.path)) this.#ports.set(port.path, port)
      if (widget.kind === 'gca') this.#gangs.set(widget, undefined)
      if (widget.kind === 'knob' && widget.links.length) this.#superKnobs.push(widget)
    }
  }

  get link(): PanelLink | undefined {
    return this.#link
  }

  get paths(): string[] {
    return [...this.#ports.keys()]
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

  /** Returns the unsubscribe. */
  watch(watcher: Watcher): () => void {
    this.#watchers.add(watcher)
    return () => void this.#watchers.delete(watcher)
  }

  /** A hand is on these until the returned function is called; what it does meanwhile is one undo step. */
  hold(paths: readonly string[]): () => void {
    const held = new Set(paths.flatMap((path) => this.tiedTo(path)))
    const endGesture = this.#link?.beginGesture()
    this.#holds.add(held)
    return () => {
      this.#holds.delete(held)
      endGesture?.()
      for (const watcher of this.#watchers) watcher.released()
    }
  }

  isHeld(path: string): boolean {
    return [...this.#holds].some((held) => held.has(path))
  }

  /** The cap and then the children of the GCA that a path belongs to, or else the path alone. */
  tiedTo(path: string): string[] {
    const gca = [...this.#gangs.keys()].find(({ ports }) => ports.some((port) => port.path === path))
    return gca?.ports.map((port) => port.path) ?? [path]
  }

  /** Whether the value lives here, and is no part of a GCA that drives the link. */
  isOwn(path: string): boolean {
    return !this.tiedTo(path).some((each) => this.#link?.find(each))
  }

  /** Takes a peer's value, unheard by the watchers. A `stored` one is old, so a super knob drives nothing by it. */
  adopt(path: string, value: number, kind: 'move' | 'stored'): void {
    const port = this.#portAt(path)
    const next = snapTo(this.quantityOf(port).scale, value)
    // Setting a GCA's child where it already is would forget how far it lies beyond an end stop.
    if (Math.abs(next - Number(this.get(path))) < 1e-9) return
    this.#apply([[port, next]], kind === 'move' ? this.#superKnobs : [])
  }

  get(path: string): PanelValue {
    const cap = this.#capAt(path)
    return cap ? this.#gangOf(cap).value : this.#stored(this.#portAt(path))
  }

  /** A number out of range is clamped. A wrong type or path throws, and changes nothing. */
  set(path: string, value: PanelValue): void {
    const kind = typeof this.get(path)
    if (typeof value !== kind || Number.isNaN(value)) {
      throw new TypeError(
        `"${path}" takes ${kind === 'number' ? 'a number' : 'true or false'}, not ${String(value)}.`,
      )
    }
    const port = this.#portAt(path)
    this.write([[port, snapTo(this.quantityOf(port).scale, Number(value))]])
  }

  /** The range, scale and text that a control shows. */
  quantityOf(port: Port): Quantity {
    // A cap over addresses takes their scale and text, unless it is one itself.
    const ports = this.#capAt(port.path)?.members ?? [port]
    const linked = ports.map(({ path }) => this.#link?.find(path)).find(Boolean)
    return linked ? port.linkedTo(linked.quantity ?? SWITCH) : port.quantity
  }

  /** Sets values and all that hang on them, together. Returns those that changed. */
  write(asked: readonly (readonly [Port, PanelValue])[]): Writes {
    const changes = this.#apply(asked, this.#superKnobs)
    for (const watcher of this.#watchers) watcher.wrote([...changes.keys()])
    return changes
  }

  #apply(asked: readonly (readonly [Port, PanelValue])[], superKnobs: readonly KnobNode[]): Writes {
    const plan: Plan = { writes: new Map(), gangs: new Map(), superKnobs }
    const { writes, gangs } = plan
    for (const [port, value] of asked) this.#plan(port.path, this.quantityOf(port), value, plan)
    const caps = [...gangs.keys()].map(({ port }) => port.path)
    const paths = [...new Set([...writes.keys(), ...caps])]
    const before = paths.map((path) => this.#read(path))

    const linked: [string, PanelValue][] = []
    for (const [path, next] of writes) {
      if (this.#link?.find(path)) linked.push([path, next])
      else this.#own.set(path, next)
    }
    for (const [node, gang] of gangs) this.#gangs.set(node, gang)
    if (linked.length) this.#link?.set(Object.fromEntries(linked))

    const after = paths.map((path): [string, PanelValue] => [path, this.#read(path)])
    const changes = new Map(after.filter(([, now], at) => now !== before[at]))
    this.#notify(paths)
    return changes
  }

  #plan(path: string, quantity: Quantity, asked: PanelValue, plan: Plan): void {
    const { writes, gangs, superKnobs } = plan
    // Links may run in a circle.
    if (writes.has(path)) return
    const number = clamp(Number(asked), quantity.scale.min, quantity.scale.max)
    writes.set(path, typeof this.#read(path) === 'boolean' ? number > 0 : number)

    for (const node of this.#gangs.keys()) {
      const child = node.members.findIndex((member) => member.path === path)
      const isCap = node.port.path === path
      if (!isCap && child < 0) continue
      if (!isCap && writes.has(node.port.path)) continue
      const gang = gangs.get(node) ?? this.#gangOf(node)
      const moved = isCap ? moveGang(gang, number) : moveGangChild(gang, child, number)
      gangs.set(node, moved)
      if (!isCap) {
        if (this.#leadsAlone(node)) writes.set(node.port.path, moved.value)
        continue
      }
      const capIsLinked = this.#link?.find(path)
      for (const [at, next] of gangChildren(moved).entries()) {
        const member = node.members[at]!
        // With both in a mix, it is for the mix to say what follows the cap.
        if (capIsLinked && this.#link?.find(member.path)) continue
        this.#plan(member.path, this.quantityOf(node.port), next, plan)
      }
    }

    for (const knob of superKnobs) {
      if (knob.port.path !== path) continue
      const position = this.quantityOf(knob.port).scale.toPosition(number)
      for (const link of knob.links) {
        const target = this.#quantityAt(link.path)
        if (target) this.#plan(link.path, target, linkValue(link, position, target), plan)
      }
    }
  }

  /** Whether the cap is linked and its children are the panel's own. */
  #leadsAlone({ port, members }: GcaNode): boolean {
    return Boolean(this.#link?.find(port.path)) && !members.some(({ path }) => this.#link?.find(path))
  }

  #follow(paths: readonly string[]): void {
    for (const node of this.#gangs.keys()) {
      if (!paths.includes(node.port.path) || !this.#leadsAlone(node)) continue
      const gang = moveGang(this.#gangOf(node), Number(this.#stored(node.port)))
      this.#gangs.set(node, gang)
      for (const [at, child] of gangChildren(gang).entries()) this.#own.set(node.members[at]!.path, child)
      this.#notify(node.members.map(({ path }) => path))
    }
    this.#notify(paths)
  }

  #gangOf(node: GcaNode): Gang {
    const children = node.members.map((member) => Number(this.#stored(member)))
    const gang = followChildren(this.#gangs.get(node), this.quantityOf(node.port).scale, children)
    this.#gangs.set(node, gang)
    return gang
  }

  /** The GCA whose cap is at this path and stands for nothing but its children. */
  #capAt(path: string): GcaNode | undefined {
    if (this.#link?.find(path)) return undefined
    return [...this.#gangs.keys()].find(({ port }) => port.path === path)
  }

  #portAt(path: string): Port {
    const port = this.#ports.get(path)
    if (!port) throw new Error(`This panel has no value at "${path}".`)
    return port
  }

  /** A super knob may drive an address that has no control here. */
  #quantityAt(path: string): Quantity | undefined {
    const port = this.#ports.get(path)
    const linked = this.#link?.find(path)
    return port ? this.quantityOf(port) : linked && (linked.quantity ?? SWITCH)
  }

  #read(path: string): PanelValue {
    return this.#link?.find(path)?.get() ?? this.get(path)
  }

  #stored(port: Port): PanelValue {
    return this.#link?.find(port.path)?.get() ?? this.#own.get(port.path) ?? this.#portAt(port.path).initial
  }

  #notify(paths: Iterable<string>): void {
    for (const path of paths) for (const listener of [...(this.#listeners.get(path) ?? [])]) listener()
  }
}
