import type { PanelValues } from '../../widgets/panel/panel-values.ts'
import { type Heard, type MirrorForm, mirrorTopic, readMirrored, writeMirrored } from './mirror-wire.ts'
import { newGuid } from './topics.ts'

const SEND_EVERY_MS = 20
/** A GCA's cap and children come as separate messages, and are shown together. */
const GATHER_MS = 8
/** A broker that lets us read but not write never echoes. */
const ECHO_WAIT_MS = 3000

type Timer = ReturnType<typeof setTimeout>

/**
 * Keeps a panel's own values and their retained topics the same. The broker's order settles a conflict:
 * what arrives before the echo of our own message is older than it, and is dropped.
 */
export class Mirror {
  readonly #values: PanelValues
  readonly #form: MirrorForm
  readonly #guid = newGuid()
  readonly #topics = new Map<string, string>()
  readonly #paths = new Map<string, string>()
  readonly #unsent = new Set<string>()
  /** How many echoes each path waits for. */
  readonly #unechoed = new Map<string, number>()
  /** Paths that were moved by a hand that is still on them. */
  readonly #inHand = new Set<string>()
  readonly #inbox = new Map<string, Heard & { readonly retained: boolean }>()
  /** What the broker held when we joined, until something newer is said. */
  readonly #found = new Map<string, Heard>()
  readonly #stopWatching: () => void
  #publish: ((topic: string, payload: string) => void) | undefined
  #sendTimer: Timer | undefined
  #gatherTimer: Timer | undefined
  #echoTimer: Timer | undefined

  constructor(values: PanelValues, base: string, form: MirrorForm) {
    this.#values = values
    this.#form = form
    for (const path of values.paths) {
      const topic = mirrorTopic(base, path)
      if (!topic) continue
      this.#topics.set(path, topic)
      this.#paths.set(topic, path)
    }
    this.#stopWatching = values.watch({
      wrote: (paths) => this.#wrote(paths),
      released: () => this.#released(),
    })
  }

  /** Call once subscribed. What was moved while away is sent now. */
  online(publish: (topic: string, payload: string) => void): void {
    this.#publish = publish
    this.#send()
  }

  offline(): void {
    this.#publish = undefined
    this.#queue([...this.#unechoed.keys()])
    this.#unechoed.clear()
    this.#found.clear()
  }

  receive(topic: string, payload: string, retained: boolean): void {
    const path = this.#paths.get(topic)
    const heard = path === undefined ? undefined : readMirrored(payload)
    if (path === undefined || !heard) return
    // Replacing part of a GCA's last move would apply the rest of it out of order, and the cap would overshoot.
    if (!retained && this.#inbox.has(path) && this.#values.tiedTo(path).length > 1) this.#show()
    this.#inbox.delete(path)
    if (!retained) for (const each of this.#values.tiedTo(path)) this.#found.delete(each)
    if (heard.sender === this.#guid) {
      const left = (this.#unechoed.get(path) ?? 0) - Number(!retained)
      if (left > 0) this.#unechoed.set(path, left)
      else this.#unechoed.delete(path)
    } else if (retained) this.#find(path, heard)
    else this.#inbox.set(path, { ...heard, retained })
    this.#gatherTimer ??= setTimeout(() => this.#show(), GATHER_MS)
  }

  close(): void {
    this.#stopWatching()
    for (const timer of [this.#sendTimer, this.#gatherTimer, this.#echoTimer]) clearTimeout(timer)
    this.#flush()
    this.#publish = undefined
  }

  /** Retained messages come in any order. A GCA's children outrank its cap, unless that was sent alone, later. */
  #find(path: string, heard: Heard): void {
    this.#found.set(path, heard)
    const [cap, ...children] = this.#values.tiedTo(path) as [string, ...string[]]
    const { unixSeconds, sender } = this.#found.get(cap) ?? heard
    const capIsLater = children
      .flatMap((child) => this.#found.get(child) ?? [])
      .every((child) =>
        unixSeconds && child.unixSeconds ? unixSeconds > child.unixSeconds : sender !== child.sender,
      )
    for (const each of capIsLater ? [...children, cap] : [cap, ...children]) {
      const found = this.#found.get(each)
      if (!found) continue
      this.#inbox.delete(each)
      this.#inbox.set(each, { ...found, retained: true })
    }
  }

  #show(): void {
    clearTimeout(this.#gatherTimer)
    this.#gatherTimer = undefined
    for (const [path, { value, retained }] of this.#inbox) {
      if (this.#values.isHeld(path) || this.#unsent.has(path) || this.#unechoed.has(path)) continue
      this.#inbox.delete(path)
      if (this.#values.isOwn(path)) this.#values.adopt(path, value, retained ? 'stored' : 'move')
    }
  }

  #wrote(paths: readonly string[]): void {
    this.#queue(paths)
    for (const path of this.#unsent) if (this.#values.isHeld(path)) this.#inHand.add(path)
    this.#send()
  }

  /** Where a peer spoke while the hand rested, the hand has the last word. */
  #released(): void {
    const letGo = [...this.#inHand].filter((path) => !this.#values.isHeld(path))
    for (const path of letGo) this.#inHand.delete(path)
    this.#wrote(letGo.filter((path) => this.#inbox.has(path)))
    this.#show()
  }

  /** A GCA goes whole, cap first, so that a peer ends with our children whatever offsets it had. */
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
      this.#unechoed.clear()
      this.#show()
    }, ECHO_WAIT_MS)
  }

  #flush(): void {
    for (const path of this.#unsent) {
      this.#unechoed.set(path, (this.#unechoed.get(path) ?? 0) + 1)
      this.#inbox.delete(path)
      this.#publish?.(this.#topics.get(path)!, writeMirrored(this.#form, this.#values.get(path), this.#guid))
    }
    this.#unsent.clear()
  }
}
