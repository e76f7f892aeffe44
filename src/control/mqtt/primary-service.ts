import { LocalClient } from '../../mixer/local-client.ts'
import type { Session } from '../../mixer/session.ts'
import type { BackgroundTimers } from './background-timers.ts'
import type { BrokerConnection, MqttMessage } from './broker-connection.ts'
import { COMMAND_FILTERS, CommandHandler } from './command-handler.ts'
import { publishMeters } from './meter-publisher.ts'
import { StatePublisher } from './state-publisher.ts'

/** MQTT does not mark the end of the retained messages, so this long without one is taken as the end. */
const RETAINED_IDLE_MS = 2000

/** The primary mixer's work on one connection: it handles commands, and publishes status, state and meters. */
export class PrimaryService {
  readonly #connection: BrokerConnection
  readonly #timers: BackgroundTimers
  readonly #state: StatePublisher
  readonly #commands: CommandHandler
  readonly #stopMeters: () => void
  #stopScanning: (() => void) | undefined
  #receivedRetained = false
  #publishedOnline = false
  #closed = false

  constructor(
    session: Session,
    connection: BrokerConnection,
    timers: BackgroundTimers,
    guid: string,
    onReady: () => void,
  ) {
    const client = new LocalClient(session, 'mqtt')
    this.#connection = connection
    this.#timers = timers
    this.#state = new StatePublisher(client, session.store, connection, timers, guid)
    this.#commands = new CommandHandler(client, connection, timers, this.#state)
    this.#stopMeters = publishMeters(client, connection, timers)
    connection.subscribe(COMMAND_FILTERS, (): void => {
      if (this.#closed) return
      // Published only after subscribing, because a client that sees `online` may send a command at once.
      this.#publishedOnline = true
      connection.publishRetained('status', 'online')
      onReady()
      this.#scanRetainedState()
    })
  }

  receive(message: MqttMessage): void {
    const { kind, subtopic, payload, retained } = message
    if (kind === 'status') {
      if (this.#publishedOnline && new TextDecoder().decode(payload) !== 'online')
        this.#connection.publishRetained('status', 'online')
    } else if (kind === 'state') {
      this.#receivedRetained ||= retained
      if (payload.length) this.#state.clearIfStale(subtopic)
    } else {
      this.#commands.receive(message)
    }
  }

  /** Overwrites the retained state that another mixer has published under the prefix. */
  republish(): void {
    this.#state.republish()
    this.#scanRetainedState()
  }

  close(): void {
    this.#closed = true
    this.#stopScanning?.()
    this.#stopMeters()
    this.#commands.close()
    this.#state.close()
  }

  /** Subscribes to the retained state for a while, to find and clear the topics of addresses that this mix lacks. */
  #scanRetainedState(): void {
    this.#stopScanning?.()
    this.#receivedRetained = true
    this.#connection.subscribe(['state/#'])
    this.#stopScanning = this.#timers.every(RETAINED_IDLE_MS, (): void => {
      if (!this.#receivedRetained) {
        this.#stopScanning?.()
        this.#connection.unsubscribe('state/#')
      }
      this.#receivedRetained = false
    })
  }
}
