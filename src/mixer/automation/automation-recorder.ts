import { withPass } from '../../mix/automation/passes.ts'
import { findParameter, parseAddress } from '../../mix/parameters/address.ts'
import type { Transport } from '../playback/transport.ts'
import type { ChangeSet, Transaction } from '../store/command.ts'
import type { MixStore } from '../store/mix-store.ts'
import { type AutomationMode, type AutomationRelease, TouchTracker } from './touch-tracker.ts'

const MODE = 'automation/mode'

/**
 * Records writes as automation in touch and latch modes. When a control is released, its automation takes over again.
 */
export class AutomationRecorder {
  readonly #store: MixStore
  readonly #transport: Transport
  readonly #touches = new TouchTracker()
  /** The playhead position at the previous change set or engine report. */
  #lastSeconds = 0

  constructor(store: MixStore, transport: Transport) {
    this.#store = store
    this.#transport = transport
  }

  /** Call this after the transport has applied the change set. */
  handleChange({ type, transaction, values, previous, transport }: ChangeSet): void {
    if (type === 'load') this.#touches.discardPasses()
    const endsPasses = transport.playing === false || transport.position !== undefined || values.has(MODE)
    if (endsPasses) {
      const mode = (previous.get(MODE) as AutomationMode | undefined) ?? this.#mode
      const { passes, overrides } = this.#touches.endPasses(mode, this.#lastSeconds)
      // A value that this same command writes keeps overriding its automation.
      const kept = [...overrides].map(([address, held]) => [address, held || values.has(address)] as const)
      this.#commit({ passes, overrides: new Map(kept) })
    }
    this.#lastSeconds = this.#transport.seconds.peek()
    const records = !endsPasses && this.#transport.playing.peek() && this.#mode !== 'read'
    for (const [address, from] of previous) {
      if (!parseAddress(address)!.descriptor.automatable) continue
      if (transaction?.touch) this.#touches.touch(transaction, address)
      if (records) this.#touches.record(address, this.#lastSeconds, from, values.get(address)!)
    }
  }

  /** Call it whenever the engine has moved the playhead. A pass ends where the mix stops or loops. */
  handlePlayhead(): void {
    const seconds = this.#transport.seconds.peek()
    const last = this.#lastSeconds
    this.#lastSeconds = seconds
    if (!this.#touches.recording) return
    if (!this.#transport.playing.peek() || seconds < last)
      this.#commit(this.#touches.endPasses(this.#mode, Math.max(seconds, last)))
    else if (this.#mode === 'touch') this.#commit(this.#touches.releaseIdle(seconds))
  }

  /** Automation recorded during the gesture becomes part of the gesture's undo step. */
  endGesture(gesture: Transaction): void {
    this.#commit(this.#touches.release(gesture, this.#mode, this.#transport.seconds.peek()), gesture)
  }

  get #mode(): AutomationMode {
    return this.#store.read(parseAddress(MODE)!) as AutomationMode
  }

  #commit({ passes, overrides }: AutomationRelease, transaction?: Transaction): void {
    const store = this.#store
    if (!passes.length && ![...overrides.keys()].some((address) => store.overridden.has(address))) return
    store.dispatch({
      type: 'edit',
      origin: 'automation',
      transaction,
      overrides,
      change: (mix) => passes.filter(({ address }) => findParameter(mix, address)).reduce(withPass, mix),
    })
  }
}
