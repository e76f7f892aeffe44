import { batch, signal } from '@preact/signals-core'
import type { EngineCommand } from '../../../worklets/engine/engine.ts'
import { REPORT } from '../../../worklets/engine/protocol.ts'
import { MeterFeed } from '../../audio/meter-feed.ts'
import type { Value } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { parseAddress } from '../../mix/parameters/address.ts'
import { firstUpdate, type PlanUpdate } from '../../mix/plan/plan.ts'
import type { Planner } from '../../mix/plan/planner.ts'
import type { EngineHost, Platform } from '../platform.ts'
import { type Problems, reasonOf } from '../problems.ts'
import type { ChangeSet } from '../store/command.ts'
import type { MixStore } from '../store/mix-store.ts'
import type { Transport } from './transport.ts'

interface EngineLinkParts {
  readonly platform: Platform
  readonly problems: Problems
  readonly store: MixStore
  readonly planner: Planner
  readonly transport: Transport
  /**
   * Called when the playhead or play state may have changed without a command: after an engine report, or a failure.
   */
  onPlayheadChange(): void
}

/** If a context has not resumed within this time, it is replaced with a new one. */
const RESUME_TIMEOUT_MS = 1000

/** An engine that crashes this many times within this time is not restarted. */
const MAX_CRASHES = 3
const CRASH_WINDOW_MS = 30_000

/** Whether any of these values makes sound while the transport is stopped. */
export function startsEngine(values: ReadonlyMap<string, Value>): boolean {
  return [...values].some(
    ([address, value]) => value === true && parseAddress(address)!.descriptor.startsEngine,
  )
}

/**
 * The main thread's link to the engine. It sends one command for each change set, and receives the engine's reports.
 * The engine and its AudioContext are created only when sound is first needed. An engine that crashes is restarted.
 */
export class EngineLink {
  /** The browser or the device has stopped the sound. */
  readonly interrupted = signal(false)
  readonly deviceId = signal('')
  /** How many channels the device has. Until it has played, two are assumed. */
  readonly outputs = signal(2)
  readonly meters: MeterFeed
  /** The speaker that the generator's `walk` test signal is playing on, as an index into the played layout; or −1. */
  readonly walkSpeaker = signal(-1)
  /** The host, from when its engine has started until it is closed. */
  readonly running = signal<EngineHost | undefined>(undefined)
  readonly #parts: EngineLinkParts
  #host: EngineHost | undefined
  #sampleRate = 0
  #spectrumOf = ''
  #crashTimes: number[] = []
  /** Triggers that were fired while the engine was starting. */
  #queuedTriggers: Map<string, Value> | undefined

  constructor(parts: EngineLinkParts) {
    this.#parts = parts
    this.meters = new MeterFeed((owner) => parts.planner.strip(owner)?.meterSlot)
  }

  get output(): AudioNode | null {
    return this.#host?.node ?? null
  }

  /** Settles when the engine is up, or has failed to start. */
  get started(): Promise<void> {
    return this.#host?.started ?? Promise.resolve()
  }

  /** Undefined if the engine fails or is closed while it starts. */
  async whenStarted(): Promise<EngineHost | undefined> {
    await this.started.catch(() => {})
    return this.running.peek()
  }

  /** Sends a change set to the engine as one command, so that all of it takes effect on the same frame. */
  handleChange({ values, overrides, transport: request }: ChangeSet, update: PlanUpdate | undefined): void {
    const { transport, store } = this.#parts
    const sampleRate = update?.master?.sampleRate ?? this.#sampleRate
    const newRate = sampleRate !== this.#sampleRate
    if (newRate) this.close()
    this.#sampleRate = sampleRate
    if (update) {
      transport.setLength(update.frames, sampleRate)
      this.meters.revision = update.revision
    }
    const command = { update, values, overrides, ...transport.apply(request) }
    if (this.#queuedTriggers) {
      for (const [address, value] of values)
        if (value && parseAddress(address)!.descriptor.trigger) this.#queuedTriggers.set(address, value)
    }
    const hasChanges = update || values.size || overrides.size || Object.keys(request).length
    if (hasChanges) this.#host?.send(command)
    if (newRate && startsEngine(store.transient)) this.ensureStarted()
  }

  /** Reopens a source whose audio has moved to another copy of the same bytes. */
  reopen(src: string): void {
    this.#host?.reopen?.(src)
  }

  stopStream(stream: NonNullable<EngineCommand['stop']>): void {
    this.#host?.send({ stop: stream })
  }

  /**
   * Asks the engine for the samples of a strip, such as `ch/kick`, for the spectrum display. An empty string stops
   * them.
   */
  showSpectrumOf(owner: string): void {
    this.#spectrumOf = owner
    this.#host?.send({ spectrumOf: owner })
  }

  resetLoudness(): void {
    this.#host?.resetLoudness()
  }

  /** Resumes interrupted audio from the same position, with a new context if need be. Call it within a user gesture. */
  recover(): void {
    const host = this.#host
    const context = host?.context
    if (!context) return
    if (context.state === 'closed') {
      this.#restart()
      return
    }
    const { currentTime } = context
    host.resume?.()
    setTimeout(() => {
      if (this.#host === host && context.currentTime === currentTime && this.interrupted.peek())
        this.#restart()
    }, RESUME_TIMEOUT_MS)
  }

  /** Switches output device, and keeps the playhead position. An empty id selects the system default. */
  setDevice(id: string): void {
    this.deviceId.value = id
    this.#restart()
  }

  /** Starts or resumes the engine, without starting the transport. Throws if this page cannot play audio. */
  ensureStarted(): void {
    if (this.#host?.context?.state === 'closed') this.close()
    if (this.#host) this.#host.resume?.()
    else this.#start()
  }

  close(): void {
    this.#closeHost()
    this.#parts.transport.handleEngineClosed()
  }

  #closeHost(): void {
    this.#host?.close()
    this.#host = undefined
    this.#queuedTriggers = undefined
    this.running.value = undefined
    this.interrupted.value = false
  }

  #restart(): void {
    if (!this.#host) return
    this.#closeHost()
    this.#start()
  }

  #start(): void {
    const { problems, platform } = this.#parts
    const fail = (reason: string): void => {
      if (this.#host !== host) return
      this.close()
      problems.add({ name: 'Sound', reason })
      this.#parts.onPlayheadChange()
    }
    this.#queuedTriggers = new Map()
    const host: EngineHost = platform.createHost(this.#sampleRate, this.deviceId.peek(), {
      firstCommand: (outputs) => this.#firstCommand(outputs),
      onReport: (report) => this.#receive(report),
      onStall: (stalled) => {
        this.interrupted.value = stalled
      },
      onReadFailure: (src, reason) => problems.add({ name: fileNameOf(src), reason }),
      onCrash: (reason) => {
        if (this.#host !== host) return
        const now = Date.now()
        this.#crashTimes = [...this.#crashTimes.filter((time) => now - time < CRASH_WINDOW_MS), now]
        if (this.#crashTimes.length >= MAX_CRASHES)
          return fail(`The engine keeps stopping: ${reason}. Your mix is intact: press play to try again.`)
        this.#restart()
        problems.add({ name: 'Sound', reason: `The engine was restarted: ${reason}. Your mix is intact.` })
      },
    })
    this.#host = host
    host.started.then(
      () => {
        if (this.#host === host) this.running.value = host
      },
      (error: unknown) => fail(reasonOf(error)),
    )
  }

  #firstCommand(outputs: number): EngineCommand {
    const { planner, store, transport } = this.#parts
    const plan = planner.plan()
    const values = new Map([...plan.values, ...store.transient, ...(this.#queuedTriggers ?? [])])
    const overrides = new Map([...store.overridden].map((address) => [address, true]))
    this.#queuedTriggers = undefined
    this.outputs.value = outputs
    return { update: firstUpdate(plan), values, overrides, spectrumOf: this.#spectrumOf, ...transport.state }
  }

  #receive(report: Float64Array | Float32Array): void {
    if (report instanceof Float32Array) {
      this.meters.receiveSpectrum(report)
      return
    }
    this.meters.receive(report)
    batch(() => {
      this.walkSpeaker.value = report[REPORT.walkSpeaker]!
      this.#parts.transport.receive(report)
    })
    this.#parts.onPlayheadChange()
  }
}
