import { type ReadonlySignal, signal } from '@preact/signals-core'
import type { Session } from '../../mixer/session.ts'
import { Authority } from './authority.ts'
import { type BrokerSettings, checkSettings } from './broker-settings.ts'
import { type Claim, outranks, type Role, readClaim } from './claims.ts'
import { Clock } from './clock.ts'
import { explainFailure, refusesVersion } from './failures.ts'
import { newGuid } from './topics.ts'
import { type Message, Wire } from './wire.ts'

export type { BrokerSettings }

export interface LinkStatus {
  /** While `offline` it keeps trying, and each failed attempt gives a new status. */
  readonly state: 'connecting' | 'online' | 'offline' | 'standby'
  readonly reason?: string
}

export interface MqttLink {
  readonly status: ReadonlySignal<LinkStatus>
  /** The GUIDs of the surfaces that have announced themselves. */
  readonly surfaces: ReadonlySignal<ReadonlySet<string>>
  close(): Promise<void>
}

const RETRY_MS = 1000
/** How long a claim stands unopposed before it wins; longer if the status says that a mixer is there. */
const HEARING_MS = 250
const CONTESTED_HEARING_MS = 1500
const TICK_MS = 25
/** A mixer on standby asks after the leader this often, and steps in after so many silences. */
const PROBE_MS = 1000
const PATIENCE = 3

/** Puts a session on a broker until it is closed or disposed of. Throws if the URL or the prefix is malformed. */
export function linkMqtt(session: Session, settings: BrokerSettings): MqttLink {
  return new Link(session, checkSettings(settings))
}

/** Keeps a connection up, and settles with any other mixer which of them has the prefix. */
class Link implements MqttLink {
  readonly status = signal<LinkStatus>({ state: 'connecting' })
  readonly surfaces = signal<ReadonlySet<string>>(new Set())
  readonly #session: Session
  readonly #guid = newGuid()
  readonly #since = Date.now() / 1000
  readonly #clock = new Clock()
  readonly #onDispose = (): void => void this.close()
  #settings: BrokerSettings
  #role: Role = 'new'
  #stoodBy = false
  #contested = false
  #silences = 0
  #wire: Wire | undefined
  #authority: Authority | undefined
  #cancelTimer: (() => void) | undefined
  #left: Promise<unknown> = Promise.resolve()
  #closed: Promise<void> | undefined

  constructor(session: Session, settings: BrokerSettings) {
    this.#session = session
    this.#settings = settings
    session.life.addEventListener('abort', this.#onDispose)
    if (session.life.aborted) this.#onDispose()
    else this.#connect()
  }

  close(): Promise<void> {
    this.#session.life.removeEventListener('abort', this.#onDispose)
    this.#closed ??= this.#leave((wire) => wire.retain('status', 'offline')).then(() => {
      this.#clock.close()
      this.status.value = { state: 'offline' }
    })
    return this.#closed
  }

  get #claim(): Claim {
    const playing = this.#session.transport.playing.peek()
    return { GUID: this.#guid, role: this.#role, playing, since: this.#since }
  }

  #connect(): void {
    if (this.#closed) return
    let connected = false
    this.#contested = false
    this.surfaces.value = new Set()
    try {
      this.#wire = new Wire({
        settings: this.#settings,
        clientId: this.#guid,
        clock: this.#clock,
        // The death of a mixer on standby must not read as the leader's.
        will: this.#role !== 'watching',
        onOpen: (): void => {
          connected = true
          const askedMs = performance.now()
          this.#wire!.subscribe(['claim', 'status', 'surfaces/+'], () =>
            this.#role === 'watching' ? this.#watch() : this.#stand(performance.now() - askedMs),
          )
        },
        onMessage: (message) => this.#receive(message),
        onLoss: (error) => this.#retry(error, connected),
      })
    } catch (error) {
      this.#retry(error as Error, false)
    }
  }

  #retry(error: Error | undefined, wasConnected: boolean): void {
    void this.#leave()
    if (this.#role === 'leading') this.#role = 'returning'
    // After a broker's restart, the leader is given time to come back.
    else if (this.#stoodBy) this.#role = 'watching'
    if (refusesVersion(error))
      this.#settings = { ...this.#settings, protocolVersion: this.#settings.protocolVersion === 5 ? 4 : 5 }
    this.#cancelTimer = this.#clock.after(RETRY_MS, () => this.#connect())
    this.status.value = { state: 'offline', reason: explainFailure(this.#settings.url, error, wasConnected) }
  }

  /** Ends this connection. Only a leader has last words. */
  #leave(lastWords?: (wire: Wire) => void): Promise<unknown> {
    this.#cancelTimer?.()
    if (this.#authority) {
      this.#authority.close()
      lastWords?.(this.#wire!)
    }
    this.#left = Promise.all([this.#left, this.#wire?.close()]).then(() => {})
    this.#authority = undefined
    this.#wire = undefined
    return this.#left
  }

  /** A will can be changed only by connecting again. */
  #rejoinAs(role: Role): void {
    this.#role = role
    void this.#leave((wire) => wire.send('claim', { ...this.#claim, resigned: true })).then(() =>
      this.#connect(),
    )
  }

  #stand(roundTripMs: number): void {
    this.#wire!.send('claim', this.#claim)
    // Counted in ticks, so that time for which this thread was busy, and so deaf, does not count.
    let heardMs = 0
    this.#cancelTimer = this.#clock.every(TICK_MS, (): void => {
      heardMs += TICK_MS
      // A leader that is returning expects to find its own `online`.
      const hearingMs = this.#contested && this.#role === 'new' ? CONTESTED_HEARING_MS : HEARING_MS
      if (heardMs >= hearingMs + 3 * roundTripMs) this.#lead()
    })
  }

  #lead(): void {
    this.#cancelTimer?.()
    this.#role = 'leading'
    this.#stoodBy = false
    this.#wire!.send('claim', this.#claim)
    this.#authority = new Authority(this.#session, this.#wire!, this.#clock, this.#guid, (): void => {
      this.status.value = { state: 'online' }
    })
  }

  #watch(): void {
    this.#silences = 0
    this.#cancelTimer = this.#clock.every(PROBE_MS, (): void => {
      if (this.#silences++ < PATIENCE) this.#wire!.send('claim', this.#claim)
      else this.#rejoinAs('new')
    })
    this.#showStandby()
  }

  #showStandby(): void {
    if (this.status.peek().state === 'standby') return
    const reason = `Another mixer is using the prefix ${this.#settings.prefix}. This one takes over if that one goes.`
    this.status.value = { state: 'standby', reason }
  }

  #receive(message: Message): void {
    const { kind, payload, retained } = message
    if (kind === 'claim') {
      const claim = retained ? undefined : readClaim(payload)
      if (claim && claim.GUID !== this.#guid) this.#hear(claim)
    } else if (kind === 'surfaces') {
      const others = [...this.surfaces.peek()].filter((guid) => guid !== message.rest)
      this.surfaces.value = new Set(payload.length ? [...others, message.rest] : others)
    } else if (this.#authority) this.#authority.receive(message)
    else if (kind === 'status') this.#contested = new TextDecoder().decode(payload) === 'online'
  }

  #hear(rival: Claim): void {
    if (this.#role === 'watching') {
      if (rival.role !== 'watching') this.#silences = 0
    } else if (outranks(rival, this.#claim)) {
      this.#stoodBy = true
      this.#rejoinAs('watching')
      this.#showStandby()
    } else {
      this.#wire!.send('claim', this.#claim)
      if (rival.resigned) this.#authority?.reassert()
    }
  }
}
