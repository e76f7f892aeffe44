import { batch, signal } from '@preact/signals-core'
import { curveValue } from '../mix/automation/curve.ts'
import { armedChannels, RECORDING } from '../mix/edits/input-edits.ts'
import { History } from '../mix/history.ts'
import { DEFAULT_RATE, MIX_RATES } from '../mix/limits.ts'
import { EMPTY_MIX, type Mix, type Value } from '../mix/mix.ts'
import { addressesOf, parseAddress, resolve, stillHolds } from '../mix/parameters/address.ts'
import {
  checkWrites,
  type Lookup,
  readValue,
  storedWrites,
  withDependants,
  withValues,
} from '../mix/parameters/values.ts'
import { type Plan, Planner, reshapes } from '../mix/plan/plan.ts'
import { busOrder } from '../mix/plan/routing.ts'
import { AutomationWriter } from './automation/automation-writer.ts'
import type { Platform } from './platform.ts'
import { Head } from './playback/head.ts'
import { Playback } from './playback/playback.ts'
import { Problems } from './problems.ts'
import { ScenePlayer } from './scene-player.ts'
import { Subscriptions } from './subscriptions.ts'

const TRANSPORT = ['transport/playing', 'transport/position', 'transport/loop']

interface TransportMove {
  readonly playing?: boolean
  readonly loop?: boolean
  readonly position?: number
}

function isTransient(address: string): boolean {
  return parseAddress(address)!.descriptor.transient === true
}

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
  /** How many times the mix has been replaced. */
  loads = 0
  readonly #history = new History(EMPTY_MIX)
  readonly #head = new Head()
  readonly #planner = new Planner()
  readonly #automation = new AutomationWriter(this, () => this.#publishMoving())
  readonly #scenes = new ScenePlayer(this)
  /** The values that are neither saved nor undone. */
  readonly #passing = new Map<string, Value>()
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
    if (!TRANSPORT.includes(address)) return readValue(mix, parameter, this.#lookup)
    const { playing, seconds, loop } = this.playback
    return { playing, position: seconds, loop }[parameter.name]!.peek()
  }

  /** All or nothing, on one frame, and one undo step. */
  rig(values: Readonly<Record<string, unknown>>, origin: string): void {
    const mix = this.mix.peek()
    const writes = checkWrites(mix, values)
    const desk = writes.filter(([{ address }]) => !TRANSPORT.includes(address))
    const moves = writes
      .filter(([{ address }]) => TRANSPORT.includes(address))
      .map(([{ name }, value]) => [name, value])
    this.#write(storedWrites(mix, desk, this.#lookup), Object.fromEntries(moves), origin)
  }

  /** Puts back stored values just as they were saved: a gang's offset is not stopped, nor a source slid. */
  restore(values: ReadonlyMap<string, Value>, origin: string): void {
    const checked = checkWrites(this.mix.peek(), Object.fromEntries(values))
    this.#write(new Map(checked.map(([{ address }, value]) => [address, value])), {}, origin)
  }

  /** Until the returned function is called, all changes are one undo step. */
  holdUndoStep(): () => void {
    return this.#history.hold()
  }

  /** A hand is on a control until the returned function is called. That is one undo step; then automation resumes. */
  beginGesture(): () => void {
    const endStep = this.#history.hold()
    const letGo = this.#automation.grab()
    return () => {
      letGo()
      endStep()
    }
  }

  /** Makes an edited mix the present one, as an undo step. */
  commit(mix: Mix, origin: string, audioChanged = false): void {
    this.checkOpen()
    busOrder(mix)
    this.#history.commit(mix)
    this.#adopt(origin, audioChanged)
  }

  /** Starts afresh with another mix. */
  replace(mix: Mix): void {
    this.#scenes.stop()
    this.playback.command({ playing: false, seekFrame: 0, release: this.#automation.releaseAll() })
    this.problems.dismiss(() => true)
    this.loads++
    this.#forgetPassing((address) => address.startsWith('ch/') || address === RECORDING)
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

  mixAfter(step: 'undo' | 'redo'): Mix | undefined {
    return this.#history.peek(step)
  }

  /** The plan with the latest values. */
  livePlan(): Plan {
    const plan = this.plan.peek()!
    const values = new Map([...this.mix.peek().values, ...this.#passing])
    return { ...plan, values, earFilters: this.#head.filtersFor(plan) }
  }

  onMove(): void {
    this.#automation.follow()
    this.#scenes.step()
    this.#publishMoving()
  }

  #publishMoving(): void {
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
    this.#scenes.stop()
    this.subscriptions.clear()
    this.playback.close()
  }

  readonly #lookup: Lookup = (address) => {
    const curve = this.#automation.overrides(address) ? undefined : this.plan.peek()?.automation.get(address)
    return curve
      ? curveValue(curve, this.playback.frame)
      : (this.mix.peek().values.get(address) ?? this.#passing.get(address))
  }

  #write(
    values: ReadonlyMap<string, Value>,
    { playing, loop, position }: TransportMove,
    origin: string,
  ): void {
    this.checkOpen()
    const { playback } = this
    const addresses = [...values.keys()]
    const stored = [...values].filter(([address]) => !isTransient(address))
    const before = this.mix.peek()
    if (addresses.some((address) => address.startsWith('bus/'))) busOrder(withValues(before, stored))
    if (values.get(RECORDING) && !this.get(RECORDING))
      this.platform.checkRecording?.(
        armedChannels(before, (address) => values.get(address) ?? this.get(address)),
      )
    // Nothing below this line can refuse the write.

    const release = playing && !playback.playing.peek() ? this.#automation.releaseAll() : undefined
    this.#automation.write(
      stored,
      playing === false || position !== undefined || values.has('automation/mode'),
    )
    const seekFrame = position === undefined ? undefined : Math.round(position * this.sampleRate)
    playback.command({ values, overrides: true, release, playing, loop, seekFrame })
    if (position !== undefined || playing) this.#automation.follow()
    this.store(values, origin)
  }

  /** Takes checked values exactly as given, and tells the listeners but not the engine. */
  protected store(values: ReadonlyMap<string, Value>, origin: string): void {
    const mix = this.mix.peek()
    const addresses = [...values.keys()]
    const passing = addresses.filter(isTransient)
    for (const address of passing) this.#passing.set(address, values.get(address)!)
    this.#history.commit(
      withValues(
        mix,
        [...values].filter(([address]) => !isTransient(address)),
      ),
    )
    if (reshapes(mix, this.#history.present, addresses)) this.#adopt(origin)
    this.#showHistory()
    this.subscriptions.publish([...withDependants(mix, addresses), ...TRANSPORT], origin)
    const triggers = passing.filter((address) => 'trigger' in parseAddress(address)!.descriptor)
    for (const address of triggers) this.#passing.delete(address)
    this.subscriptions.publish(triggers, origin)
    this.#publishMoving()
  }

  #forgetPassing(unwanted: (address: string, value: Value) => boolean): void {
    for (const [address, value] of this.#passing) if (unwanted(address, value)) this.#passing.delete(address)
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
    this.#forgetPassing((address, value) => !stillHolds(mix, address, value))
    const touched = [...before.values.keys(), ...mix.values.keys()]
    batch(() => {
      this.#showHistory()
      if (reshapes(before, mix, touched) || audioChanged) {
        this.platform.sweep?.(mix, this.#history.reachable)
        this.plan.value = this.#planner.plan(mix, this.sampleRate, (src) => this.platform.shapeOf(src))
        this.playback.configure(this.livePlan())
        void this.prepare(mix)
      } else {
        const valueAt = (address: string): Value =>
          mix.values.get(address) ?? resolve(mix, address).descriptor.default
        this.playback.command({ values: new Map(touched.map((address) => [address, valueAt(address)])) })
      }
    })
    this.subscriptions.publishAll(addressesOf(mix), origin)
  }
}
