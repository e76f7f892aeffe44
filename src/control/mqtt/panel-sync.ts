import type { PanelValues } from '../../widgets/panel/panel-values.ts'
import {
  decodePanelMessage,
  encodePanelMessage,
  type PanelMessage,
  type PayloadFormat,
  panelTopic,
} from './panel-messages.ts'
import { newGuid } from './topics.ts'

const SEND_EVERY_MS = 20
/** A GCA's cap and children arrive as separate messages. Those that arrive within this time are applied together. */
const RECEIVE_BATCH_MS = 8
/**
 * How long to wait for our own messages to come back. They never do if the broker lets us subscribe but not publish.
 */
const ECHO_TIMEOUT_MS = 3000

type Timer = ReturnType<typeof setTimeout>

/**
 * Keeps a panel's unlinked values in sync with their retained topics. The broker's order resolves conflicts: a message
 * that arrives before the echo of our own is the older one, and is dropped.
 */
export class PanelSync {
  readonly #values: PanelValues
  readonly #format: PayloadFormat
  readonly #guid = newGuid()
  readonly #topics = new Map<string, string>()
  readonly #paths = new Map<string, string>()
  readonly #unsent = new Set<string>()
  /** For each path, how many of our messages have yet to come back from the broker. */
  readonly #pendingEchoes = new Map<string, number>()
  /** Paths that were changed by a gesture that is still in progress. */
  readonly #movedWhileHeld = new Set<string>()
  readonly #inbox = new Map<string, PanelMessage & { readonly retained: boolean }>()
  /** The retained messages received on subscribing. Each is kept until a live message replaces it. */
  readonly #retained = new Map<string, PanelMessage>()
  readonly #stopWatching: () => void
  #publish: ((topic: string, payload: string) => void) | undefined
  #sendTimer: Timer | undefined
  #applyTimer: Timer | undefined
  #echoTimer: Timer | undefined

  constructor(values: PanelValues, base: string, format: PayloadFormat) {
    this.#values = values
    this.#format = format
    for (const path of values.paths) {
      const topic = panelTopic(base, path)
      if (!topic) continue
      this.#topics.set(path, topic)
      this.#paths.set(topic, path)
    }
    this.#stopWatching = values.watch({
      wrote: (paths) => this.#onLocalWrite(paths),
      released: () => this.#onRelease(),
    })
  }

  /** Call this after subscribing. It sends the changes made while offline. */
  online(publish: (topic: string, payload: string) => void): void {
    this.#publish = publish
    this.#send()
  }

  offline(): void {
    this.#publish = undefined
    this.#queue([...this.#pendingEchoes.keys()])
    this.#pendingEchoes.clear()
    this.#retained.clear()
  }

  receive(topic: string, payload: string, retained: boolean): void {
    const path = this.#paths.get(topic)
    const message = path === undefined ? undefined : decodePanelMessage(payload)
    if (path === undefined || !message) return
    // Apply the GCA's previous move first. Overwriting part of it would reorder the rest, and the cap would overshoot.
    if (!retained && this.#inbox.has(path) && this.#values.tiedTo(path).length > 1) this.#applyInbox()
    this.#inbox.delete(path)
    if (!retained) for (const each of this.#values.tiedTo(path)) this.#retained.delete(each)
    if (message.sender === this.#guid) {
      const remaining = (this.#pendingEchoes.get(path) ?? 0) - Number(!retained)
      if (remaining > 0) this.#pendingEchoes.set(path, remaining)
      else this.#pendingEchoes.delete(path)
    } else if (retained) this.#receiveRetained(path, message)
    else this.#inbox.set(path, { ...message, retained })
    this.#applyTimer ??= setTimeout(() => this.#applyInbox(), RECEIVE_BATCH_MS)
  }

  close(): void {
    this.#stopWatching()
    for (const timer of [this.#sendTimer, this.#applyTimer, this.#echoTimer]) clearTimeout(timer)
    this.#flush()
    this.#publish = undefined
  }

  /**
   * Retained messages arrive in any order. A GCA's children override its cap, unless the cap was published later on its
   * own.
   */
  #receiveRetained(path: string, message: PanelMessage): void {
    this.#retained.set(path, message)
    const [cap, ...children] = this.#values.tiedTo(path) as [string, ...string[]]
    const { unixSeconds, sender } = this.#retained.get(cap) ?? message
    const capIsLater = children
      .flatMap((child) => this.#retained.get(child) ?? [])
      .every((child) =>
        unixSeconds && child.unixSeconds ? unixSeconds > child.unixSeconds : sender !== child.sender,
      )
    for (const each of capIsLater ? [...children, cap] : [cap, ...children]) {
      const stored = this.#retained.get(each)
      if (!stored) continue
      this.#inbox.delete(each)
      this.#inbox.set(each, { ...stored, retained: true })
    }
  }

  #applyInbox(): void {
    clearTimeout(this.#applyTimer)
    this.#applyTimer = undefined
    for (const [path, { value, retained }] of this.#inbox) {
      if (this.#values.isHeld(path) || this.#unsent.has(path) || this.#pendingEchoes.has(path)) continue
      this.#inbox.delete(path)
      if (this.#values.isOwn(path)) this.#values.adopt(path, value, retained ? 'stored' : 'move')
    }
  }

  #onLocalWrite(paths: readonly string[]): void {
    this.#queue(paths)
    for (const path of this.#unsent) if (this.#values.isHeld(path)) this.#movedWhileHeld.add(path)
    this.#send()
  }

  /** If a peer changed a value while the user held it after moving it, the user's value wins and is sent again. */
  #onRelease(): void {
    const released = [...this.#movedWhileHeld].filter((path) => !this.#values.isHeld(path))
    for (const path of released) this.#movedWhileHeld.delete(path)
    this.#onLocalWrite(released.filter((path) => this.#inbox.has(path)))
    this.#applyInbox()
  }

  /** Queues all of a GCA, cap first, so that a peer ends with our children's values whatever its own offsets were. */
  #queue(paths: readonly string[]): void {
    for (const path of new Set(paths.flatMap((each) => this.#values.tiedTo(each)))) {
      if (this.#topics.has(path) && this.#values.isOwn(path)) this.#unsent.add(path)
    }
  }

  #send(): void {
    if (this.#sendTimer !== undefined || !this.#publish || !this.#unsent.size) return
    this.#flush()
    this.#sendTimer = setTimeout(() => {
      this.#sendTimer = undefined
      this.#send()
    }, SEND_EVERY_MS)
    clearTimeout(this.#echoTimer)
    this.#echoTimer = setTimeout(() => {
      this.#pendingEchoes.clear()
      this.#applyInbox()
    }, ECHO_TIMEOUT_MS)
  }

  #flush(): void {
    for (const path of this.#unsent) {
      this.#pendingEchoes.set(path, (this.#pendingEchoes.get(path) ?? 0) + 1)
      this.#inbox.delete(path)
      this.#publish?.(
        this.#topics.get(path)!,
        encodePanelMessage(this.#format, this.#values.get(path), this.#guid),
      )
    }
    this.#unsent.clear()
  }
}
