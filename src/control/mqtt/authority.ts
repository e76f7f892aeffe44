import { LocalClient } from '../../mixer/local-client.ts'
import type { Session } from '../../mixer/session.ts'
import type { Clock } from './clock.ts'
import { COMMAND_FILTERS, Commands } from './commands.ts'
import { publishMeters } from './meter-publisher.ts'
import { StatePublisher } from './state-publisher.ts'
import type { Message, Wire } from './wire.ts'

/** MQTT does not say when the retained messages are over, so a lull stands for that. */
const LULL_MS = 2000

/** All that a mixer does while the prefix is its own, on one connection. */
export class Authority {
  readonly #wire: Wire
  readonly #clock: Clock
  readonly #state: StatePublisher
  readonly #commands: Commands
  readonly #stopMeters: () => void
  #stopSweeping: (() => void) | undefined
  #foundMore = false
  #announced = false
  #closed = false

  constructor(session: Session, wire: Wire, clock: Clock, guid: string, onReady: () => void) {
    const client = new LocalClient(session, 'mqtt')
    this.#wire = wire
    this.#clock = clock
    this.#state = new StatePublisher(session, wire, clock, guid)
    this.#commands = new Commands(client, wire, clock, this.#state)
    this.#stopMeters = publishMeters(client, wire, clock)
    wire.subscribe(COMMAND_FILTERS, (): void => {
      if (this.#closed) return
      // Whoever waits for `online` may send a command at once.
      this.#announced = true
      wire.retain('status', 'online')
      onReady()
      this.#sweep()
    })
  }

  receive(message: Message): void {
    const { kind, rest, payload, retained } = message
    if (kind === 'status') {
      if (this.#announced && new TextDecoder().decode(payload) !== 'online')
        this.#wire.retain('status', 'online')
    } else if (kind === 'state') {
      this.#foundMore ||= retained
      if (payload.length) this.#state.found(rest)
    } else {
      this.#commands.receive(message)
    }
  }

  /** For when another mixer has been publishing under the prefix. */
  reassert(): void {
    this.#state.republish()
    this.#sweep()
  }

  close(): void {
    this.#closed = true
    this.#stopSweeping?.()
    this.#stopMeters()
    this.#commands.close()
    this.#state.close()
  }

  /** Listens to the retained state for a while, to find what belongs to no address of this mix. */
  #sweep(): void {
    this.#stopSweeping?.()
    this.#foundMore = true
    this.#wire.subscribe(['state/#'])
    this.#stopSweeping = this.#clock.every(LULL_MS, (): void => {
      if (!this.#foundMore) {
        this.#stopSweeping?.()
        this.#wire.unsubscribe('state/#')
      }
      this.#foundMore = false
    })
  }
}
