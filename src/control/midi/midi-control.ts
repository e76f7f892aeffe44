import { computed, signal } from '@preact/signals-core'
import { LocalClient } from '../../mixer/local-client.ts'
import type { Problem } from '../../mixer/problems.ts'
import type { Session } from '../../mixer/session.ts'
import { Binding } from './binding.ts'
import { type ChannelSelection, MackieSurface } from './mackie/surface.ts'
import { entriesOf, type Mapping, matchesMessage, readMapping } from './mappings.ts'
import type { MidiMessage } from './messages.ts'
import { MidiLearn } from './midi-learn.ts'
import { ParameterAccess } from './parameter-access.ts'
import { isGranted, type MidiNavigator, requestAccess } from './permission.ts'
import { Ports } from './ports.ts'

/** The minimum interval between feedback updates. */
const FEEDBACK_MS = 30
/** Feedback is also polled, for changes that no event reports, such as a fader that has stopped moving. */
const TICK_MS = 100

export interface MidiOptions {
  readonly browser: MidiNavigator
  readonly selection: ChannelSelection
  /** Called when the mix rejects a write, as when a fader's gang is off. */
  onRefusal(reason: string): void
}

export type MidiStatus =
  | { readonly state: 'off' | 'asking' }
  | { readonly state: 'on'; readonly sysex: boolean }
  | { readonly state: 'failed'; readonly reason: string }

/** Connects MIDI controllers to a session, until the session is disposed of. */
export class MidiControl {
  readonly status = signal<MidiStatus>({ state: 'off' })
  /** One item for each of the mix's `midi` entries: its mapping, or an error message. */
  readonly mappings = signal<readonly (Mapping | string)[]>([])
  readonly learner: MidiLearn
  readonly ports = new Ports({
    onMessage: (port, message) => this.#receive(port, message),
    onConnectionChange: (port) => this.#resetPort(port),
  })
  readonly #session: Session
  readonly #options: MidiOptions
  readonly #parameters: ParameterAccess
  /** Keyed by the entry object in the mix, so that editing one mapping does not reset the others. */
  #bindings = new Map<unknown, Binding>()
  #problems: Problem[] = []
  #mackie: { port: string; surface: MackieSurface } | undefined
  #feedbackAtMs = -Infinity
  #feedbackTimer: ReturnType<typeof setTimeout> | undefined
  #ticker: ReturnType<typeof setInterval> | undefined

  constructor(session: Session, options: MidiOptions) {
    this.#session = session
    this.#options = options
    const client = new LocalClient(session, 'midi')
    this.#parameters = new ParameterAccess(client, options.onRefusal)
    this.learner = new MidiLearn(session)
    const stops = [
      computed(() => client.mix.value.rest.midi).subscribe((midi) => this.#bind(entriesOf(midi))),
      client.subscribe('#', () => this.#sendFeedback()),
    ]
    session.disposeSignal.addEventListener('abort', () => {
      for (const stop of stops) stop()
      this.useMackie('')
      this.ports.use(undefined)
      clearInterval(this.#ticker)
      clearTimeout(this.#feedbackTimer)
    })
  }

  /**
   * Opens the ports, which may prompt for permission. SysEx is optional, and is requested only for a Mackie Control's
   * display.
   */
  async connect(): Promise<void> {
    await this.#open(false)
    if (this.#mackie && this.status.peek().state === 'on') await this.#open(true)
  }

  /** Opens the ports if permission has already been granted. It never prompts. */
  async resume(): Promise<void> {
    const { browser } = this.#options
    if (await isGranted(browser, false)) await this.#open(false)
    if (this.#mackie && (await isGranted(browser, true))) await this.#open(true)
  }

  /** Treats this port as a Mackie Control. An empty name turns that off. */
  useMackie(port: string): void {
    if (port === (this.#mackie?.port ?? '')) return
    this.#mackie?.surface.close()
    const send = (bytes: number[]): void => this.ports.send(port, bytes)
    this.#mackie = port
      ? { port, surface: new MackieSurface(this.#parameters, this.#options.selection, send) }
      : undefined
    this.#sendFeedback()
  }

  async #open(sysex: boolean): Promise<void> {
    const isOn = (withSysex: boolean): boolean => {
      const status = this.status.peek()
      return status.state === 'on' && (status.sysex || !withSysex)
    }
    if (isOn(sysex)) return
    if (!isOn(false)) this.status.value = { state: 'asking' }
    const access = await requestAccess(this.#options.browser, sysex)
    if (this.#session.disposeSignal.aborted || isOn(sysex)) return
    if (typeof access === 'string') {
      if (!isOn(false)) this.status.value = { state: 'failed', reason: access }
      return
    }
    this.status.value = { state: 'on', sysex: access.sysexEnabled }
    this.#ticker ??= setInterval(() => this.#sendFeedback(), TICK_MS)
    this.ports.use(access)
  }

  #bind(entries: readonly unknown[]): void {
    const before = this.#bindings
    const mappings = entries.map(readMapping)
    const { problems } = this.#session
    const known = this.#problems
    this.#bindings = new Map()
    this.#problems = []
    for (const [index, mapping] of mappings.entries()) {
      const entry = entries[index]
      if (typeof mapping === 'string')
        this.#problems.push({ name: `MIDI mapping ${index + 1}`, reason: mapping })
      else this.#bindings.set(entry, before.get(entry) ?? new Binding(mapping, this.#parameters))
    }
    this.mappings.value = mappings
    problems.dismiss((problem) => known.includes(problem))
    for (const problem of this.#problems) problems.add(problem)
    for (const [entry, binding] of before) if (this.#bindings.get(entry) !== binding) binding.reset()
  }

  #receive(port: string, message: MidiMessage): void {
    const bindings = [...this.#bindings.values()].filter(
      ({ mapping }) => mapping.port === port && matchesMessage(mapping, message),
    )
    if (port === this.#mackie?.port) this.#mackie.surface.receive(message)
    else if (this.learner.receive({ ...message, port })) for (const binding of bindings) binding.reset()
    else for (const binding of bindings) binding.receive(message)
    this.#sendFeedback()
  }

  #resetPort(port: string): void {
    if (this.#session.disposeSignal.aborted) return
    for (const binding of this.#bindings.values()) if (binding.mapping.port === port) binding.reset()
    if (port === this.#mackie?.port) this.#mackie.surface.reset()
    this.#sendFeedback()
  }

  /** Sends feedback, throttled. Every event calls this, so feedback continues when a hidden tab's timers are late. */
  #sendFeedback(): void {
    if (this.#ticker === undefined || this.#session.disposeSignal.aborted) return
    const waitMs = this.#feedbackAtMs + FEEDBACK_MS - performance.now()
    if (waitMs > 0) {
      this.#feedbackTimer ??= setTimeout(() => {
        this.#feedbackTimer = undefined
        this.#sendFeedback()
      }, waitMs)
      return
    }
    this.#feedbackAtMs = performance.now()
    this.#mackie?.surface.refresh()
    for (const binding of this.#bindings.values()) {
      const { port } = binding.mapping
      if (port !== this.#mackie?.port && !this.learner.receiving.peek())
        for (const bytes of binding.feedback()) this.ports.send(port, bytes)
    }
  }
}
