import type { Value } from '../mix/mix.ts'
import type { ValueListener } from '../mix/parameters/subscriptions.ts'
import type { Gesture, GestureKind, MixClient, Values } from './client.ts'
import type { Session } from './session.ts'
import type { Origin, Transaction } from './store/command.ts'

const TRANSACTIONS: Readonly<Record<GestureKind, Transaction>> = {
  touch: { touch: true },
  press: {},
  moves: { idleMs: 500 },
}

/** The `MixClient` for a session in the same process. All its writes have the same origin. */
export class LocalClient implements MixClient {
  readonly mix: MixClient['mix']
  readonly outline: MixClient['outline']
  readonly transport: MixClient['transport']
  readonly meters: MixClient['meters']
  readonly #session: Session
  readonly #origin: Origin

  constructor(session: Session, origin: Origin) {
    this.#session = session
    this.#origin = origin
    this.mix = session.mix
    this.outline = session.outline
    this.transport = session.transport
    this.meters = session.engine.meters
  }

  get(address: string): Value {
    return this.#session.get(address)
  }

  subscribe(pattern: string, listener: ValueListener<Origin>): () => void {
    return this.#session.subscribe(pattern, listener)
  }

  write(values: Values): void {
    this.#session.write(values, this.#origin)
  }

  beginGesture(kind: GestureKind): Gesture {
    const transaction = { ...TRANSACTIONS[kind] }
    return {
      write: (values) => this.#session.write(values, this.#origin, transaction),
      end: () => this.#session.endGesture(transaction),
    }
  }
}
