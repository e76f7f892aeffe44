import type { Value } from '../../mix/mix.ts'
import { addressesOf, optionsOf, resolve } from '../../mix/parameters/address.ts'
import { hasWildcard, matcher } from '../../mix/parameters/pattern.ts'
import { checkWrites } from '../../mix/parameters/values.ts'
import { isJsonObject, type JsonObject } from '../../mix/text/json-object.ts'
import { coerceNumber } from '../../mix/text/quoted-number.ts'
import type { Gesture, MixClient, Values } from '../../mixer/client.ts'
import { reasonOf } from '../../mixer/problems.ts'
import type { BackgroundTimers } from './background-timers.ts'
import type { BrokerConnection, MqttMessage } from './broker-connection.ts'
import { CommandQueue } from './command-queue.ts'
import { checkEnvelope, coerceValue, type Envelope, envelopeOf, rawValueOf, readPayload } from './payloads.ts'
import { valueAt } from './positions.ts'
import type { StatePublisher } from './state-publisher.ts'
import type { ReplyPayload } from './topics.ts'

export const COMMAND_FILTERS: readonly string[] = ['set/#', 'position/#', 'get', 'nab', 'rig']

const MAX_ERROR_LENGTH = 400
/** Limited because each pattern is matched against every address of the mix. */
const MAX_WILDCARDS = 32
/** Beyond this many gestures, the one that has been idle longest is forgotten. Its next move begins a new undo step. */
const MAX_GESTURES = 256

interface Command {
  /** The addresses that it asks to write. */
  readonly writes: readonly string[]
  /** Returns the addresses whose values go in the reply, or undefined if no reply is needed. */
  run(): readonly string[] | undefined
}

/** Parses, queues and runs the messages on the command topics, and publishes the replies. */
export class CommandHandler {
  readonly #client: MixClient
  readonly #connection: BrokerConnection
  readonly #state: StatePublisher
  readonly #queue: CommandQueue
  /** By sender, and by the sender's own name for the gesture if it gives one. The latest is last. */
  readonly #gestures = new Map<string, Gesture>()

  constructor(
    client: MixClient,
    connection: BrokerConnection,
    timers: BackgroundTimers,
    state: StatePublisher,
  ) {
    this.#client = client
    this.#connection = connection
    this.#state = state
    this.#queue = new CommandQueue(timers)
  }

  receive({ kind, subtopic, payload, retained }: MqttMessage): void {
    // An empty message is how a retained command is cleared.
    if (retained || !payload.length) return
    let envelope: Envelope = {}
    let writes: readonly string[] = subtopic ? [subtopic] : []
    try {
      const body = readPayload(payload)
      if (typeof body !== 'string') {
        envelope = envelopeOf(body)
        if (kind === 'rig' && isJsonObject(body.values)) writes = Object.keys(body.values)
        checkEnvelope(body, envelope)
      }
      const command = this.#parse(kind, subtopic, body, envelope)
      const isMove = command.writes.length > 0 && envelope.id === undefined
      if (!this.#queue.add(() => this.#run(command, envelope), isMove ? writes.join(' ') : undefined))
        throw new Error('Too many commands are waiting, so this one was dropped.')
    } catch (error) {
      this.#reject(error, envelope, writes)
    }
  }

  close(): void {
    this.#queue.close()
  }

  /** Validates before queueing, so that an invalid write never replaces a valid one in the queue. */
  #parse(kind: string, address: string, body: JsonObject | string, envelope: Envelope): Command {
    if (kind === 'set' || kind === 'position') {
      const value = this.#valueFor(kind, address, rawValueOf(body))
      return this.#writeCommand({ [address]: value }, envelope, envelope.id !== undefined)
    }
    if (typeof body === 'string') throw new Error(`A ${kind} must be a JSON object.`)
    if (kind === 'rig') {
      if (!isJsonObject(body.values))
        throw new Error('A rig needs "values": an object with addresses as its keys.')
      return this.#writeCommand(body.values, envelope, true)
    }
    if (kind === 'get') {
      if (typeof body.address !== 'string') throw new Error('A get needs an "address".')
      return { writes: [], run: () => [body.address as string] }
    }
    const patterns: unknown = typeof body.addresses === 'string' ? [body.addresses] : body.addresses
    if (!Array.isArray(patterns) || patterns.some((pattern) => typeof pattern !== 'string'))
      throw new Error('A nab needs "addresses": a list of addresses or patterns.')
    return { writes: [], run: () => this.#expand([...new Set<string>(patterns)]) }
  }

  #valueFor(kind: 'set' | 'position', address: string, raw: unknown): unknown {
    const mix = this.#client.mix.peek()
    const parameter = resolve(mix, address)
    if (kind === 'set') return coerceValue(parameter, raw)
    const position = coerceNumber(raw)
    if (typeof position !== 'number')
      throw new Error(`The position of "${address}" must be a number, 0 to 1.`)
    const { descriptor } = parameter
    // An output's or a side-chain's options include the mix's buses or channels, so the position spans those too.
    const withAllOptions =
      descriptor.type === 'choice' ? { ...descriptor, options: optionsOf(mix, descriptor) } : descriptor
    return valueAt(
      { ...parameter, descriptor: withAllOptions },
      position,
      this.#client.transport.lengthSeconds.peek(),
    )
  }

  #writeCommand(values: JsonObject, envelope: Envelope, needsReply: boolean): Command {
    checkWrites(this.#client.mix.peek(), values)
    const writes = Object.keys(values)
    const run = (): readonly string[] | undefined => {
      this.#state.withSender(envelope, () => this.#gestureOf(envelope).write(values as Values))
      this.#state.confirm(writes, envelope)
      return needsReply ? writes : undefined
    }
    return { writes, run }
  }

  #gestureOf({ GUID, gesture: name }: Envelope): Gesture {
    const gestures = this.#gestures
    const key = JSON.stringify([GUID, name])
    const gesture = gestures.get(key) ?? this.#client.beginGesture(name === undefined ? 'moves' : 'press')
    gestures.delete(key)
    gestures.set(key, gesture)
    if (gestures.size > MAX_GESTURES) gestures.delete(gestures.keys().next().value!)
    return gesture
  }

  #expand(patterns: readonly string[]): string[] {
    const matchers = patterns.filter(hasWildcard).map(matcher)
    if (matchers.length > MAX_WILDCARDS)
      throw new Error(`A nab takes at most ${MAX_WILDCARDS} patterns with wildcards.`)
    const all = matchers.length ? addressesOf(this.#client.mix.peek()) : []
    return [
      ...patterns.filter((pattern) => !hasWildcard(pattern)),
      ...all.filter((address) => matchers.some((matches) => matches(address))),
    ]
  }

  #run(command: Command, envelope: Envelope): void {
    try {
      const entries = command.run()?.map((address): [string, Value] => [address, this.#client.get(address)])
      if (entries) this.#reply(envelope, { values: Object.fromEntries(entries) })
    } catch (error) {
      this.#reject(error, envelope, command.writes)
    }
  }

  #reject(error: unknown, envelope: Envelope, writes: readonly string[]): void {
    const reason = reasonOf(error)
    this.#state.confirm(writes, envelope)
    // Error replies to a flood of invalid messages must not pile up in the send buffer.
    if (this.#connection.congested && envelope.id === undefined) return
    this.#reply(envelope, {
      error: reason.length > MAX_ERROR_LENGTH ? `${reason.slice(0, MAX_ERROR_LENGTH)}…` : reason,
    })
  }

  #reply({ id, seq, GUID }: Envelope, answer: ReplyPayload): void {
    this.#connection.publish('reply', { id, ...answer, seq }, GUID)
  }
}
