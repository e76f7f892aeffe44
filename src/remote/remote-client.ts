import { computed, type ReadonlySignal, signal } from '@preact/signals'
import type { Invitation } from '../control/invitation.ts'
import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import type { Address } from '../mix/parameters/builders.ts'
import type { ValueListener } from '../mix/parameters/subscriptions.ts'
import type { Gesture, MixClient, Values } from '../mixer/client.ts'
import type { Origin } from '../mixer/store/command.ts'
import { type MixerMessage, readMessage } from './messages.ts'
import { PendingMoves } from './pending-moves.ts'
import { type ConnectionState, RemoteConnection } from './remote-connection.ts'
import { RemoteMix } from './remote-mix.ts'

const SEND_MS = 20
/** State messages that arrive within this time are applied together. */
const APPLY_BATCH_MS = 10
/** A request that gets no reply in this time is sent again. */
const REPLY_TIMEOUT_MS = 2000

/** `offline` means that the broker is connected but the mixer is not. `lost` means that the broker is not. */
export type LinkState = Exclude<ConnectionState, 'open'> | 'offline' | 'live'

type Timer = ReturnType<typeof setTimeout> | undefined

/**
 * The `MixClient` for a mixer that is reached through an MQTT broker. Received values are never sent back, so there is
 * no feedback loop.
 */
export class RemoteClient implements MixClient {
  readonly #replica = new RemoteMix()
  readonly mix = this.#replica.mix
  readonly outline = this.#replica.outline
  readonly transport = this.#replica.transport
  readonly meters = this.#replica.meters
  readonly cues = this.#replica.cues
  readonly state: ReadonlySignal<LinkState>
  readonly #connection: RemoteConnection
  readonly #onError: (reason: string) => void
  readonly #pending = new PendingMoves()
  /** A retained `online` may be stale, so the mixer counts as live only after it has replied with all its values. */
  readonly #mixerState = signal<'unknown' | 'offline' | 'syncing' | 'synced'>('unknown')
  /** The sequence number of the last command that set each address. */
  readonly #lastWriteSeq = new Map<string, number>()
  readonly #unapplied = new Set<string>()
  /** The values to send next, by the number of their gesture. Writes with no gesture are under undefined. */
  readonly #unsent = new Map<number | undefined, Record<string, Value>>()
  readonly #gestureNumbers = new WeakMap<Gesture, number>()
  #gestureCount = 0
  #request: { readonly id: number; readonly addresses: readonly string[] } | undefined
  #seq = 0
  #sendTimer: Timer
  #applyTimer: Timer
  #replyTimer: Timer

  constructor(invitation: Invitation & { broker: string }, onError: (reason: string) => void) {
    this.#onError = onError
    this.#connection = new RemoteConnection(invitation, (kind, subtopic, text) =>
      this.#receive(kind, subtopic, text),
    )
    this.#connection.state.subscribe((connection) =>
      connection === 'open' ? this.#awaitStatus() : this.#onMixerOffline(),
    )
    this.state = computed(() => {
      const connection = this.#connection.state.value
      if (connection !== 'open') return connection
      return ({ unknown: 'connecting', offline: 'offline', syncing: 'connecting', synced: 'live' } as const)[
        this.#mixerState.value
      ]
    })
  }

  get(address: string): Value {
    return this.#replica.get(address)
  }

  subscribe(pattern: string, listener: ValueListener<Origin>): () => void {
    return this.#replica.subscriptions.add(pattern, listener)
  }

  /** Applies the values locally at once, and sends them to the mixer. */
  write(values: Values, gesture?: Gesture): void {
    for (const address of [...this.#replica.applyOptimistically(values), ...Object.keys(values)]) {
      this.#pending.add(address, this.#seq + 1, gesture)
      this.#lastWriteSeq.set(address, this.#seq + 1)
    }
    const number = gesture && this.#gestureNumbers.get(gesture)
    const earlier = this.#unsent.get(number)
    // It moves to the end, so that the last write to an address is sent last.
    this.#unsent.delete(number)
    this.#unsent.set(number, { ...earlier, ...values })
    if (!this.#sendTimer) this.#send()
  }

  beginGesture(): Gesture {
    const gesture: Gesture = {
      write: (values) => this.write(values, gesture),
      end: (): void => {
        this.#pending.endGesture(gesture)
        this.#requestValues()
      },
    }
    this.#gestureNumbers.set(gesture, ++this.#gestureCount)
    return gesture
  }

  /**
   * Fires triggers, which have no value to apply locally. Unsent moves go first, or they would overwrite a scene
   * recall.
   */
  fire(addresses: readonly Address[]): void {
    clearTimeout(this.#sendTimer)
    this.#send()
    this.#connection.publish('rig', {
      values: Object.fromEntries(addresses.map((address) => [address, true])),
    })
  }

  close(): void {
    this.#connection.close()
  }

  #send(): void {
    this.#sendTimer = undefined
    if (!this.#unsent.size) return
    for (const [gesture = ++this.#gestureCount, values] of this.#unsent)
      this.#connection.publish('rig', { seq: ++this.#seq, gesture, values })
    this.#unsent.clear()
    this.#sendTimer = setTimeout(() => this.#send(), SEND_MS)
    this.#requestValues()
  }

  /**
   * Requests the values of the pending addresses whose gestures have ended, or all values after connecting. The reply
   * comes after every earlier move has been handled. Unlike an echo, it comes even if a move was refused or changed
   * nothing.
   */
  #requestValues(): void {
    if (this.#unsent.size || this.#request) return
    const addresses = this.#mixerState.peek() === 'syncing' ? ['#'] : this.#pending.released()
    if (!addresses.length) return
    this.#request = { id: ++this.#seq, addresses }
    this.#connection.publish('nab', this.#request)
    this.#replyTimer = setTimeout(() => {
      this.#request = undefined
      this.#requestValues()
    }, REPLY_TIMEOUT_MS)
  }

  #receive(kind: string, subtopic: string, text: string): void {
    if (kind === 'state') this.#onState(subtopic, readMessage(kind, text))
    else if (kind === 'reply') this.#onReply(readMessage(kind, text) ?? {})
    else if (kind === 'status') this.#onStatus(text)
    else if (kind === 'meters') {
      const meters = readMessage(kind, text)
      if (meters) this.#replica.setMeters(meters)
    } else if (kind === 'mix') {
      const mix = readMessage(kind, text)
      if (mix) this.#replica.setDescription(mix)
      this.#applyReceived(this.#replica.receivedAddresses)
    }
  }

  /** A broker that the mixer has never connected to has no retained status, so a timeout means offline. */
  #awaitStatus(): void {
    this.#mixerState.value = 'unknown'
    this.#replyTimer = setTimeout(() => this.#onMixerOffline(), REPLY_TIMEOUT_MS)
  }

  #onStatus(status: string): void {
    if (status !== 'online') this.#onMixerOffline()
    else if (['unknown', 'offline'].includes(this.#mixerState.peek())) {
      this.#cancelRequest()
      this.#mixerState.value = 'syncing'
      this.#requestValues()
    }
  }

  #onState(address: string, state: MixerMessage<'state'> | undefined): void {
    const outdatedEcho =
      state?.GUID === this.#connection.guid && Number(state.seq) < (this.#lastWriteSeq.get(address) ?? 0)
    if (outdatedEcho || !parseAddress(address)) return
    this.#replica.receive(address, state?.val)
    this.#unapplied.add(address)
    this.#applyTimer ??= setTimeout(() => {
      this.#applyTimer = undefined
      this.#applyReceived([])
    }, APPLY_BATCH_MS)
  }

  #onReply({ id, values = {}, error }: MixerMessage<'reply'>): void {
    if (error) this.#onError(error)
    if (id === undefined || id !== this.#request?.id) return
    if (error && this.#mixerState.peek() === 'syncing') return
    const { addresses } = this.#request
    this.#cancelRequest()
    for (const [address, value] of Object.entries(values))
      if (parseAddress(address)) this.#replica.receive(address, value)
    this.#pending.settle(addresses, id)
    this.#applyReceived(
      this.#mixerState.peek() === 'syncing'
        ? this.#replica.receivedAddresses
        : addresses.filter(parseAddress),
    )
    this.#mixerState.value = 'synced'
    this.#requestValues()
  }

  /** Applies received values, except those that would move a pending control. These stay queued. */
  #applyReceived(addresses: Iterable<string>): void {
    const mix = this.#replica.mix.peek()
    for (const address of addresses) this.#unapplied.add(address)
    const free = [...this.#unapplied].filter((address) => !this.#pending.covers(mix, address))
    for (const address of free) this.#unapplied.delete(address)
    this.#replica.applyReceived(free)
  }

  #cancelRequest(): void {
    clearTimeout(this.#replyTimer)
    this.#request = undefined
  }

  /** Reverts the moves that the mixer has not confirmed. */
  #onMixerOffline(): void {
    this.#mixerState.value = 'offline'
    this.#unsent.clear()
    this.#cancelRequest()
    this.#pending.clear()
    this.#applyReceived(this.#lastWriteSeq.keys())
    this.#lastWriteSeq.clear()
  }
}
