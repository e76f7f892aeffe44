import { computed, type ReadonlySignal, signal } from '@preact/signals'
import type { Invitation } from '../control/invitation.ts'
import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import type { ValueListener } from '../mix/parameters/subscriptions.ts'
import type { Gesture, MixClient, Values } from '../mixer/client.ts'
import type { Origin } from '../mixer/store/command.ts'
import { BrokerLine, type LineState } from './broker-line.ts'
import { type Message, readMessage } from './messages.ts'
import { PendingMoves } from './pending-moves.ts'
import { RemoteMix } from './remote-mix.ts'

const SEND_MS = 20
/** What arrives within this time is drawn together. */
const SHOW_MS = 10
/** A question that has no answer by then is asked again. */
const ASK_AGAIN_MS = 2000

/** `offline` is the mixer, seen through a broker that is there. */
export type LinkState = Exclude<LineState, 'open'> | 'offline' | 'live'

type Timer = ReturnType<typeof setTimeout> | undefined

/** A surface's way to a mixer at the other end of a broker. Nothing that it receives makes it send a move. */
export class RemoteClient implements MixClient {
  readonly #copy = new RemoteMix()
  readonly mix = this.#copy.mix
  readonly outline = this.#copy.outline
  readonly transport = this.#copy.transport
  readonly meters = this.#copy.meters
  readonly cues = this.#copy.cues
  readonly state: ReadonlySignal<LinkState>
  readonly #line: BrokerLine
  readonly #onError: (reason: string) => void
  readonly #pending = new PendingMoves()
  /** A retained `online` may be out of date, so the mixer counts as there only once it has answered. */
  readonly #mixer = signal<'unheard' | 'offline' | 'asked' | 'answered'>('unheard')
  /** The last command that set each address. */
  readonly #written = new Map<string, number>()
  readonly #unshown = new Set<string>()
  #unsent: Record<string, Value> | undefined
  #question: { readonly id: number; readonly addresses: readonly string[] } | undefined
  #seq = 0
  #sendTimer: Timer
  #showTimer: Timer
  #askTimer: Timer

  constructor(invitation: Invitation & { broker: string }, onError: (reason: string) => void) {
    this.#onError = onError
    this.#line = new BrokerLine(invitation, (kind, rest, text) => this.#receive(kind, rest, text))
    this.#line.state.subscribe((line) => (line === 'open' ? this.#awaitStatus() : this.#loseMixer()))
    this.state = computed(() => {
      const line = this.#line.state.value
      if (line !== 'open') return line
      return ({ unheard: 'connecting', offline: 'offline', asked: 'connecting', answered: 'live' } as const)[
        this.#mixer.value
      ]
    })
  }

  get(address: string): Value {
    return this.#copy.get(address)
  }

  subscribe(pattern: string, listener: ValueListener<Origin>): () => void {
    return this.#copy.subscriptions.add(pattern, listener)
  }

  /** Shows the values at once, and sends them. */
  write(values: Values, gesture?: Gesture): void {
    for (const address of [...this.#copy.predict(values), ...Object.keys(values)]) {
      this.#pending.add(address, this.#seq + 1, gesture)
      this.#written.set(address, this.#seq + 1)
    }
    this.#unsent = { ...this.#unsent, ...values }
    if (!this.#sendTimer) this.#send()
  }

  beginGesture(): Gesture {
    const gesture: Gesture = {
      write: (values) => this.write(values, gesture),
      end: (): void => {
        this.#pending.endGesture(gesture)
        this.#ask()
      },
    }
    return gesture
  }

  /** A trigger has no value to show. Moves that are waiting go first, or they would undo a recall. */
  fire(addresses: readonly string[]): void {
    clearTimeout(this.#sendTimer)
    this.#send()
    this.#line.send('rig', { values: Object.fromEntries(addresses.map((address) => [address, true])) })
  }

  close(): void {
    this.#line.close()
  }

  #send(): void {
    this.#sendTimer = undefined
    if (!this.#unsent) return
    this.#line.send('rig', { seq: ++this.#seq, values: this.#unsent })
    this.#unsent = undefined
    this.#sendTimer = setTimeout(() => this.#send(), SEND_MS)
    this.#ask()
  }

  /**
   * Asks for the values that no hand holds any longer. The answer follows every move sent before it, and comes
   * even if a move was refused or changed nothing, which an echo would not.
   */
  #ask(): void {
    if (this.#unsent || this.#question) return
    const addresses = this.#mixer.peek() === 'asked' ? ['#'] : this.#pending.released()
    if (!addresses.length) return
    this.#question = { id: ++this.#seq, addresses }
    this.#line.send('nab', this.#question)
    this.#askTimer = setTimeout(() => {
      this.#question = undefined
      this.#ask()
    }, ASK_AGAIN_MS)
  }

  #receive(kind: string, rest: string, text: string): void {
    if (kind === 'state') this.#takeState(rest, readMessage(kind, text))
    else if (kind === 'reply') this.#takeReply(readMessage(kind, text) ?? {})
    else if (kind === 'status') this.#takeStatus(text)
    else if (kind === 'meters') {
      const meters = readMessage(kind, text)
      if (meters) this.#copy.showMeters(meters)
    } else if (kind === 'mix') {
      const mix = readMessage(kind, text)
      if (mix) this.#copy.describe(mix)
      this.#show(this.#copy.receivedAddresses)
    }
  }

  /** A broker that has never seen the mixer holds no status, and says nothing. */
  #awaitStatus(): void {
    this.#mixer.value = 'unheard'
    this.#askTimer = setTimeout(() => this.#loseMixer(), ASK_AGAIN_MS)
  }

  #takeStatus(status: string): void {
    if (status !== 'online') this.#loseMixer()
    else if (['unheard', 'offline'].includes(this.#mixer.peek())) {
      this.#dropQuestion()
      this.#mixer.value = 'asked'
      this.#ask()
    }
  }

  #takeState(address: string, state: Message<'state'> | undefined): void {
    const outdatedEcho =
      state?.GUID === this.#line.guid && Number(state.seq) < (this.#written.get(address) ?? 0)
    if (outdatedEcho || !parseAddress(address)) return
    this.#copy.receive(address, state?.val)
    this.#unshown.add(address)
    this.#showTimer ??= setTimeout(() => {
      this.#showTimer = undefined
      this.#show([])
    }, SHOW_MS)
  }

  #takeReply({ id, values = {}, error }: Message<'reply'>): void {
    if (error) this.#onError(error)
    if (id === undefined || id !== this.#question?.id) return
    if (error && this.#mixer.peek() === 'asked') return
    const { addresses } = this.#question
    this.#dropQuestion()
    for (const [address, value] of Object.entries(values))
      if (parseAddress(address)) this.#copy.receive(address, value)
    this.#pending.settle(addresses, id)
    this.#show(this.#mixer.peek() === 'asked' ? this.#copy.receivedAddresses : addresses.filter(parseAddress))
    this.#mixer.value = 'answered'
    this.#ask()
  }

  /** Those that would move a claimed control wait their turn. */
  #show(addresses: Iterable<string>): void {
    const mix = this.#copy.mix.peek()
    for (const address of addresses) this.#unshown.add(address)
    const free = [...this.#unshown].filter((address) => !this.#pending.covers(mix, address))
    for (const address of free) this.#unshown.delete(address)
    this.#copy.show(free)
  }

  #dropQuestion(): void {
    clearTimeout(this.#askTimer)
    this.#question = undefined
  }

  /** Moves that the mixer has not confirmed are taken back. */
  #loseMixer(): void {
    this.#mixer.value = 'offline'
    this.#unsent = undefined
    this.#dropQuestion()
    this.#pending.clear()
    this.#show(this.#written.keys())
    this.#written.clear()
  }
}
