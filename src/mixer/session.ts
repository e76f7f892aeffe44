import { computed, type ReadonlySignal, signal } from '@preact/signals-core'
import { curveValue } from '../mix/automation/curve.ts'
import { changesStructure } from '../mix/diff.ts'
import { armedChannels, RECORDING } from '../mix/edits/input-edits.ts'
import { DEFAULT_RATE, MIX_RATES } from '../mix/limits.ts'
import { EMPTY_MIX, type Mix, type Value } from '../mix/mix.ts'
import { hasOwner, type Parameter, resolve } from '../mix/parameters/address.ts'
import { type Address, ownerPath } from '../mix/parameters/builders.ts'
import type { ValueListener } from '../mix/parameters/subscriptions.ts'
import type { ChannelPlan, Plan } from '../mix/plan/plan.ts'
import { Planner, playedLayoutOf } from '../mix/plan/planner.ts'
import { AutomationRecorder } from './automation/automation-recorder.ts'
import { SceneFader } from './automation/scene-fader.ts'
import type { MixOutline } from './client.ts'
import type { Platform } from './platform.ts'
import { EngineLink, startsEngine } from './playback/engine-link.ts'
import { HrtfLoader } from './playback/hrtf-loader.ts'
import { Transport } from './playback/transport.ts'
import { Problems } from './problems.ts'
import type { ChangeSet, Command, Origin, Transaction, TransportRequest } from './store/command.ts'
import { type Direction, History } from './store/history.ts'
import { MixStore } from './store/mix-store.ts'
import { Notifier } from './store/notifier.ts'

/** One open mix. It creates the store, and connects the parts that consume its change sets. */
export class Session {
  readonly platform: Platform
  readonly problems = new Problems()
  readonly history = new History()
  readonly transport = new Transport()
  readonly store: MixStore
  readonly engine: EngineLink
  readonly mix: ReadonlySignal<Mix>
  /** `outline` and `plan` are computed lazily. They change with the strips, their routing and their audio. */
  readonly outline: ReadonlySignal<MixOutline>
  readonly plan: ReadonlySignal<Plan>
  /** The address of the on-screen control that was last moved, for MIDI learn. */
  readonly lastTouched = signal<Address | undefined>(undefined)
  /** How many times the mix has been replaced. */
  loadCount = 0
  readonly #hrtf = new HrtfLoader()
  readonly #planner: Planner
  readonly #notifier: Notifier
  readonly #recorder: AutomationRecorder
  readonly #scenes: SceneFader
  readonly #structureChanges = signal(0)
  readonly #disposal = new AbortController()

  constructor(platform: Platform) {
    const { problems, transport } = this
    const planner = new Planner(
      (src) => platform.shapeOf(src),
      (layout, sampleRate) => this.#hrtf.filtersFor(layout, sampleRate),
    )
    const store = new MixStore({
      isPlaying: () => transport.playing.peek(),
      automatedValue(address) {
        const curve = planner.curve(address)
        return curve && curveValue(curve, transport.frame)
      },
      admit: (values, request) => this.#admit(values, request),
      onIdle: () => this.#notifier.flush(),
    })
    this.platform = platform
    this.store = store
    this.mix = store.mix
    this.engine = new EngineLink({
      platform,
      problems,
      store,
      planner,
      transport,
      onPlayheadChange: () => this.#handlePlayhead(),
    })
    this.#planner = planner
    this.#notifier = new Notifier((parameter) =>
      hasOwner(store.mix.peek(), parameter) ? this.#read(parameter) : undefined,
    )
    this.#recorder = new AutomationRecorder(store, transport)
    this.#scenes = new SceneFader(store, problems)
    this.outline = this.#computedOnStructure(() => ({
      sampleRate: this.sampleRate,
      layout: playedLayoutOf(store.mix.peek()),
      isStereo: (id) => (planner.strip(ownerPath('ch', id)) as ChannelPlan | undefined)?.stereo === true,
    }))
    this.plan = this.#computedOnStructure(() => planner.plan())
    store.consume((change) => this.#handleChange(change))
    // The first change set gives the planner and the engine link their sample rate.
    store.dispatch({ type: 'edit', origin: 'load', change: () => EMPTY_MIX })
  }

  /** Aborts when the session is disposed of. */
  get disposeSignal(): AbortSignal {
    return this.#disposal.signal
  }

  get hostRate(): number | undefined {
    return this.platform.sampleRate
  }

  /** The sample rate of the host context, or else of the mix. Undefined until the first imported file sets it. */
  get fixedRate(): number | undefined {
    return this.hostRate ?? this.mix.peek().sampleRate
  }

  get sampleRate(): number {
    return this.fixedRate ?? DEFAULT_RATE
  }

  /**
   * Sets the sample rate of a mix that has none. A rate that mix files do not allow, which a host context may have, is
   * not set.
   */
  withSampleRate(mix: Mix, sampleRate: number): Mix {
    return mix.sampleRate || !MIX_RATES.includes(sampleRate) ? mix : { ...mix, sampleRate }
  }

  get(address: string): Value {
    return this.#notifier.isFiring(address) || this.#read(resolve(this.mix.peek(), address))
  }

  subscribe(pattern: string, listener: ValueListener<Origin>): () => void {
    return this.#notifier.subscriptions.add(pattern, listener)
  }

  write(values: Readonly<Record<string, unknown>>, origin: Origin, transaction?: Transaction): void {
    this.#dispatch({ type: 'write', values, origin, transaction })
  }

  /** Set `audioChanged` if audio files have been added or removed, or have changed length. */
  edit(change: (mix: Mix) => Mix, origin: Origin, { audioChanged = false } = {}): void {
    this.#dispatch({ type: 'edit', change, origin, audioChanged })
  }

  /** Updates the plan after audio files are added or removed, or change length. It adds no undo step. */
  refreshAudio(): void {
    if (!this.disposeSignal.aborted) this.edit((mix) => mix, 'load', { audioChanged: true })
  }

  /** Replaces the mix, and clears the undo history and the problems. */
  load(mix: Mix): void {
    this.problems.dismiss(() => true)
    this.store.dispatch({ type: 'load', change: () => mix, origin: 'load', audioChanged: true })
  }

  /** Undoes or redoes a step, if there is one. */
  step(direction: Direction): void {
    const step = this.history.next[direction].peek()
    if (!step) return
    const change = (mix: Mix): Mix => step.applyTo(mix, direction === 'undo' ? 'before' : 'after')
    this.store.dispatch({ type: direction, change, origin: 'undo', transaction: step.transaction })
  }

  endGesture(gesture: Transaction): void {
    if (!this.disposeSignal.aborted) this.#recorder.endGesture(gesture)
  }

  /**
   * Fetches the HRTF data if the mix is monitored binaurally. On failure it reports a problem, and a downmix plays
   * instead.
   */
  async loadHrtfIfNeeded(mix: Mix): Promise<void> {
    if (mix.values.get('monitor/mode') !== 'binaural' || this.#hrtf.fetched) return
    try {
      await this.#hrtf.fetch()
      this.refreshAudio()
    } catch {
      this.problems.add({
        name: 'Binaural',
        reason: 'The HRTF data could not be downloaded, so you hear a stereo downmix instead.',
      })
    }
  }

  throwIfDisposed(): void {
    this.disposeSignal.throwIfAborted()
  }

  async dispose(): Promise<void> {
    this.#disposal.abort(new DOMException('This mixer has been disposed of.', 'AbortError'))
    this.#scenes.stop()
    this.#notifier.subscriptions.clear()
    this.engine.close()
  }

  #dispatch(command: Command): void {
    this.throwIfDisposed()
    this.store.dispatch(command)
  }

  #read(parameter: Parameter): Value {
    return parameter.descriptor.transport ? this.transport.read(parameter.name) : this.store.read(parameter)
  }

  /** The order matters: the engine link updates the transport, which the automation recorder then reads. */
  #handleChange(change: ChangeSet): void {
    if (change.type === 'load') this.loadCount++
    this.history.record(change)
    const update = this.#planner.update(change.after, change.diff, this.sampleRate, change.audioChanged)
    this.engine.handleChange(change, update)
    this.#recorder.handleChange(change)
    this.#scenes.handleChange(change)
    this.#notifier.record(change)
    if (update || changesStructure(change.diff))
      this.#structureChanges.value = this.#structureChanges.peek() + 1
    if (update?.master) void this.loadHrtfIfNeeded(change.after)
  }

  #handlePlayhead(): void {
    this.#recorder.handlePlayhead()
    this.#scenes.step()
    this.#notifier.publishPlayhead(this.mix.peek())
  }

  /**
   * Starts the engine if a write needs it. Throws, which rejects the write, if the engine or the recording cannot
   * start.
   */
  #admit(values: ReadonlyMap<Address, Value>, { playing }: TransportRequest): void {
    if (values.get(RECORDING) && !this.get(RECORDING))
      this.platform.checkRecording?.(
        armedChannels(this.mix.peek(), (address) => values.get(address) ?? this.get(address)),
      )
    if (playing || startsEngine(values)) this.engine.ensureStarted()
  }

  #computedOnStructure<T>(read: () => T): ReadonlySignal<T> {
    return computed(() => {
      void this.#structureChanges.value
      return read()
    })
  }
}
