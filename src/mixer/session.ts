import { batch, signal } from '@preact/signals-core'
import type { Command } from '../../worklets/engine/engine.ts'
import { addressesOf, resolve } from '../mix/address.ts'
import { curveValue } from '../mix/automation.ts'
import { History } from '../mix/history.ts'
import { DEFAULT_RATE, MIX_RATES } from '../mix/limits.ts'
import { EMPTY_MIX, type Mix, type Value } from '../mix/mix.ts'
import { type Plan, Planner, reshapes } from '../mix/plan.ts'
import {
  checkWrites,
  type Lookup,
  readValue,
  storedWrites,
  withDependants,
  withValues,
} from '../mix/values.ts'
import { Head } from './head.ts'
import type { Platform } from './platform.ts'
import { Playback } from './playback.ts'
import { Problems } from './problems.ts'
import { Subscriptions } from './subscriptions.ts'

const TRANSPORT = ['transport/playing', 'transport/position', 'transport/loop']

/** One open mix: keeps the document, its history, the engine and the listeners in agreement. */
export class Session {
  readonly mix = signal(EMPTY_MIX)
  /** Changes with the channels, clips and gangs, but not with each value. */
  readonly plan = signal<Plan | undefined>(undefined)
  readonly canUndo = signal(false)
  readonly canRedo = signal(false)
  /** The address that a person last set on the screen. */
  readonly lastTouched = signal<string | undefined>(undefined)
  readonly problems = new Problems()
  readonly subscriptions = new Subscriptions((address) => this.get(address))
  readonly playback: Playback
  readonly platform: Platform
  readonly #history = new History(EMPTY_MIX)
  readonly #head = new Head()
  readonly #planner = new Planner()
  /** Automated addresses that a write has taken over. */
  readonly #overridden = new Set<string>()
  readonly #life = new AbortController()

  constructor(platform: Platform) {
    this.platform = platform
    this.playback = new Playback(this)
    this.#adopt('load', true)
  }

  /** Aborts when the session is disposed of. */
  get life(): AbortSignal {
    return this.#life.signal
  }

  get hostRate(): number | undefined {
    return this.platform.sampleRate
  }

  /** Undefined while the first file is still to decide it. */
  get fixedRate(): number | undefined {
    return this.hostRate ?? this.mix.peek().sampleRate
  }

  get sampleRate(): number {
    return this.fixedRate ?? DEFAULT_RATE
  }

  /** A host's context may run at a rate that a mix file cannot name. */
  atRate(mix: Mix, sampleRate: number): Mix {
    return mix.sampleRate || !MIX_RATES.includes(sampleRate) ? mix : { ...mix, sampleRate }
  }

  get(address: string): Value {
    const mix = this.mix.peek()
    const parameter = resolve(mix, address)
    if (parameter.kind !== 'transport') return readValue(mix, parameter, this.#lookup)
    const { playing, seconds, loop } = this.playback
    return { playing, position: seconds, loop }[parameter.name]!.peek()
  }

  /** All or nothing, on one frame, and one undo step. */
  rig(values: Readonly<Record<string, unknown>>, origin: string): void {
    this.checkOpen()
    const mix = this.mix.peek()
    const writes = checkWrites(mix, values)
    const desk = writes.filter(([{ kind }]) => kind !== 'transport')
    const stored = storedWrites(mix, desk, this.#lookup)
    const transport = Object.fromEntries(
      writes.filter(([{ kind }]) => kind === 'transport').map(([{ name }, value]) => [name, value]),
    ) as { playing?: boolean; loop?: boolean; position?: number }
    const { playing, loop, position } = transport
    const release = playing && !this.playback.playing.peek() ? [...this.#overridden] : undefined
    const seekFrame = position === undefined ? undefined : Math.round(position * this.sampleRate)
    const command: Command = { values: stored, overrides: true, release, playing, loop, seekFrame }
    this.playback.command(command)

    if (release) this.#overridden.clear()
    for (const address of stored.keys()) if (mix.automation.has(address)) this.#overridden.add(address)
    this.store(stored, origin)
  }

  /** Puts checked values at stored addresses exactly as given, and tells the listeners but not the engine. */
  protected store(stored: ReadonlyMap<string, Value>, origin: string): void {
    const mix = this.mix.peek()
    this.#history.commit(withValues(mix, stored))
    if (reshapes(mix, this.#history.present)) this.#adopt(origin)
    this.#showHistory()
    this.subscriptions.publish([...withDependants(mix, stored.keys()), ...TRANSPORT], origin)
    this.onMove()
  }

  /** Until the returned function is called, all changes are one undo step. */
  holdUndoStep(): () => void {
    return this.#history.hold()
  }

  /** A hand is on a control until the returned function is called: that is one undo step. Then their automation takes over again. */
  beginGesture(): () => void {
    const endStep = this.#history.hold()
    const earlier = new Set(this.#overridden)
    return () => {
      endStep()
      const release = [...this.#overridden].filter((address) => !earlier.has(address))
      if (!release.length) return
      for (const address of release) this.#overridden.delete(address)
      this.playback.command({ release })
      this.onMove()
    }
  }

  /** Makes an edited mix the present one, as an undo step. */
  commit(mix: Mix, origin: string, audioChanged = false): void {
    this.checkOpen()
    this.#history.commit(mix)
    this.#adopt(origin, audioChanged)
  }

  /** Starts afresh with another mix. */
  replace(mix: Mix): void {
    this.playback.command({ playing: false, seekFrame: 0, release: [...this.#overridden] })
    this.#overridden.clear()
    this.problems.dismiss(() => true)
    this.#history.reset(mix)
    this.#adopt('load', true)
  }

  undo(): void {
    this.#history.undo()
    this.#adopt('undo')
  }

  redo(): void {
    this.#history.redo()
    this.#adopt('undo')
  }

  /** The plan with the latest values. */
  livePlan(): Plan {
    const plan = this.plan.peek()!
    return { ...plan, values: this.mix.peek().values, earFilters: this.#head.filtersFor(plan) }
  }

  onMove(): void {
    const mix = this.mix.peek()
    this.subscriptions.publish(TRANSPORT, 'transport')
    if (mix.automation.size)
      this.subscriptions.publish(withDependants(mix, mix.automation.keys()), 'automation')
  }

  /** Fetches what a mix needs beyond its audio. If that fails, it says so, and the mix plays without. */
  async prepare(mix: Mix): Promise<void> {
    if (mix.values.get('monitor/mode') !== 'binaural' || this.#head.fetched) return
    try {
      await this.#head.fetch()
      this.playback.configure(this.livePlan())
    } catch {
      this.problems.add({
        name: 'Binaural',
        reason: 'Its data could not be fetched, so you hear a stereo downmix.',
      })
    }
  }

  checkOpen(): void {
    this.life.throwIfAborted()
  }

  async dispose(): Promise<void> {
    this.#life.abort(new DOMException('This mixer has been disposed of.', 'AbortError'))
    this.subscriptions.clear()
    this.playback.close()
  }

  readonly #lookup: Lookup = (address) => {
    const curve = this.#overridden.has(address) ? undefined : this.plan.peek()?.automation.get(address)
    return curve ? curveValue(curve, this.playback.frame) : this.mix.peek().values.get(address)
  }

  #showHistory(): void {
    batch(() => {
      this.mix.value = this.#history.present
      this.canUndo.value = this.#history.canUndo
      this.canRedo.value = this.#history.canRedo
    })
  }

  /** Brings everything into line with the history's present mix. */
  #adopt(origin: string, audioChanged = false): void {
    const before = this.mix.peek()
    const mix = this.#history.present
    batch(() => {
      this.#showHistory()
      if (reshapes(before, mix) || audioChanged) {
        this.platform.sweep?.(mix, this.#history.reachable)
        this.plan.value = this.#planner.plan(mix, this.sampleRate, (src) => this.platform.shapeOf(src))
        this.playback.configure(this.livePlan())
        void this.prepare(mix)
      } else {
        const touched = [...before.values.keys(), ...mix.values.keys()]
        const valueAt = (address: string): Value =>
          mix.values.get(address) ?? resolve(mix, address).descriptor.default
        this.playback.command({ values: new Map(touched.map((address) => [address, valueAt(address)])) })
      }
    })
    this.subscriptions.publishAll(addressesOf(mix), origin)
  }
}
