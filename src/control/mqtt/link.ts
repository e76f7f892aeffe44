import { type ReadonlySignal, signal } from '@preact/signals-core'
import type { Session } from '../../mixer/session.ts'
import { BackgroundTimers } from './background-timers.ts'
import { BrokerConnection, type MqttMessage } from './broker-connection.ts'
import { type BrokerSettings, checkSettings } from './broker-settings.ts'
import { type Claim, outranks, ROLE, type Role, readClaim } from './claims.ts'
import { describeConnectionError, isVersionRefusal } from './connection-errors.ts'
import { PrimaryService } from './primary-service.ts'
import { newGuid } from './topics.ts'

export type { BrokerSettings }

export interface LinkStatus {
  /** While `offline` the link keeps retrying, and each failed attempt sets a new status. */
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
/** A candidate becomes the primary if no higher claim arrives in this time. It waits longer if `status` is `online`. */
const ELECTION_MS = 250
const CONTESTED_ELECTION_MS = 1500
const TICK_MS = 25
/**
 * A standby publishes its claim this often, and the primary answers. After too many misses the standby becomes a
 * candidate.
 */
const HEARTBEAT_MS = 1000
const MAX_MISSED_HEARTBEATS = 3

/**
 * Connects a session to a broker until the link is closed or the session is disposed of. Throws if the URL or the
 * prefix is malformed.
 */
export function linkMqtt(session: Session, settings: BrokerSettings): MqttLink {
  return new Link(session, checkSettings(settings))
}

/** Reconnects when the connection drops, and elects a primary among the mixers that share the prefix. */
class Link implements MqttLink {
  readonly status = signal<LinkStatus>({ state: 'connecting' })
  readonly surfaces = signal<ReadonlySet<string>>(new Set())
  readonly #session: Session
  readonly #guid = newGuid()
  readonly #since = Date.now() / 1000
  readonly #timers = new BackgroundTimers()
  readonly #onDispose = (): void => void this.close()
  #settings: BrokerSettings
  #role: Role = ROLE.candidate
  #wasStandby = false
  #statusIsOnline = false
  #missedHeartbeats = 0
  #connection: BrokerConnection | undefined
  #primary: PrimaryService | undefined
  #cancelTimer: (() => void) | undefined
  #disconnected: Promise<unknown> = Promise.resolve()
  #closed: Promise<void> | undefined

  constructor(session: Session, settings: BrokerSettings) {
    this.#session = session
    this.#settings = settings
    session.disposeSignal.addEventListener('abort', this.#onDispose)
    if (session.disposeSignal.aborted) this.#onDispose()
    else this.#connect()
  }

  close(): Promise<void> {
    this.#session.disposeSignal.removeEventListener('abort', this.#onDispose)
    this.#closed ??= this.#disconnect((connection) => connection.publishRetained('status', 'offline')).then(
      () => {
        this.#timers.close()
        this.status.value = { state: 'offline' }
      },
    )
    return this.#closed
  }

  get #claim(): Claim {
    const playing = this.#session.transport.playing.peek()
    return { GUID: this.#guid, role: this.#role, playing, since: this.#since }
  }

  #connect(): void {
    if (this.#closed) return
    let connected = false
    this.#statusIsOnline = false
    this.surfaces.value = new Set()
    try {
      this.#connection = new BrokerConnection({
        settings: this.#settings,
        clientId: this.#guid,
        timers: this.#timers,
        // A standby has no last will: its `offline` would be taken for the primary's.
        will: this.#role !== ROLE.standby,
        onConnect: (): void => {
          connected = true
          const subscribedAtMs = performance.now()
          this.#connection!.subscribe(['claim', 'status', 'surfaces/+'], () =>
            this.#role === ROLE.standby
              ? this.#becomeStandby()
              : this.#startElection(performance.now() - subscribedAtMs),
          )
        },
        onMessage: (message) => this.#receive(message),
        onDisconnect: (error) => this.#retry(error, connected),
      })
    } catch (error) {
      this.#retry(error as Error, false)
    }
  }

  #retry(error: Error | undefined, wasConnected: boolean): void {
    void this.#disconnect()
    if (this.#role === ROLE.primary) this.#role = ROLE.formerPrimary
    // A former standby returns as one, so that the primary has time to reconnect after a broker restart.
    else if (this.#wasStandby) this.#role = ROLE.standby
    if (isVersionRefusal(error))
      this.#settings = { ...this.#settings, protocolVersion: this.#settings.protocolVersion === 5 ? 4 : 5 }
    this.#cancelTimer = this.#timers.after(RETRY_MS, () => this.#connect())
    this.status.value = {
      state: 'offline',
      reason: describeConnectionError(this.#settings.url, error, wasConnected),
    }
  }

  /** Closes the connection. `publishFinal` is called first, but only if this mixer is the primary. */
  #disconnect(publishFinal?: (connection: BrokerConnection) => void): Promise<unknown> {
    this.#cancelTimer?.()
    if (this.#primary) {
      this.#primary.close()
      publishFinal?.(this.#connection!)
    }
    this.#disconnected = Promise.all([this.#disconnected, this.#connection?.close()]).then(() => {})
    this.#primary = undefined
    this.#connection = undefined
    return this.#disconnected
  }

  /** The last will depends on the role, and MQTT can change it only by reconnecting. */
  #reconnectAs(role: Role): void {
    this.#role = role
    void this.#disconnect((connection) =>
      connection.publish('claim', { ...this.#claim, resigned: true }),
    ).then(() => this.#connect())
  }

  #startElection(roundTripMs: number): void {
    this.#connection!.publish('claim', this.#claim)
    // Counts ticks, not wall-clock time, because a blocked thread could not have received another mixer's claim.
    let elapsedMs = 0
    this.#cancelTimer = this.#timers.every(TICK_MS, (): void => {
      elapsedMs += TICK_MS
      // A former primary does not wait longer: the retained `online` is probably its own.
      const electionMs =
        this.#statusIsOnline && this.#role === ROLE.candidate ? CONTESTED_ELECTION_MS : ELECTION_MS
      if (elapsedMs >= electionMs + 3 * roundTripMs) this.#becomePrimary()
    })
  }

  #becomePrimary(): void {
    this.#cancelTimer?.()
    this.#role = ROLE.primary
    this.#wasStandby = false
    this.#connection!.publish('claim', this.#claim)
    this.#primary = new PrimaryService(
      this.#session,
      this.#connection!,
      this.#timers,
      this.#guid,
      (): void => {
        this.status.value = { state: 'online' }
      },
    )
  }

  #becomeStandby(): void {
    this.#missedHeartbeats = 0
    this.#cancelTimer = this.#timers.every(HEARTBEAT_MS, (): void => {
      if (this.#missedHeartbeats++ < MAX_MISSED_HEARTBEATS) this.#connection!.publish('claim', this.#claim)
      else this.#reconnectAs(ROLE.candidate)
    })
    this.#showStandby()
  }

  #showStandby(): void {
    if (this.status.peek().state === 'standby') return
    const reason = `Another mixer is using the prefix ${this.#settings.prefix}. This one is on standby, and takes over if that one disconnects.`
    this.status.value = { state: 'standby', reason }
  }

  #receive(message: MqttMessage): void {
    const { kind, payload, retained } = message
    if (kind === 'claim') {
      const claim = retained ? undefined : readClaim(payload)
      if (claim && claim.GUID !== this.#guid) this.#onClaim(claim)
    } else if (kind === 'surfaces') {
      const others = [...this.surfaces.peek()].filter((guid) => guid !== message.subtopic)
      this.surfaces.value = new Set(payload.length ? [...others, message.subtopic] : others)
    } else if (this.#primary) this.#primary.receive(message)
    else if (kind === 'status') this.#statusIsOnline = new TextDecoder().decode(payload) === 'online'
  }

  #onClaim(other: Claim): void {
    if (this.#role === ROLE.standby) {
      if (other.role !== ROLE.standby) this.#missedHeartbeats = 0
    } else if (outranks(other, this.#claim)) {
      this.#wasStandby = true
      this.#reconnectAs(ROLE.standby)
      this.#showStandby()
    } else {
      this.#connection!.publish('claim', this.#claim)
      if (other.resigned) this.#primary?.republish()
    }
  }
}
