import { batch, signal } from '@preact/signals'
import { REPORT, STRIP_METERS } from '../../worklets/engine/protocol.ts'
import { byId, EMPTY_MIX, type Value, withGangs } from '../mix/mix.ts'
import { checkValue, hasOwner, parseAddress, resolve, stillHolds } from '../mix/parameters/address.ts'
import { withValues } from '../mix/parameters/values.ts'
import { busOrder } from '../mix/plan/routing.ts'
import type { Platform } from '../mixer/platform.ts'
import { Session } from '../mixer/session.ts'
import type { Message } from './messages.ts'

const MIXER = 'mixer'
const nothing = (): void => {}
const isBusWire = (address: string): boolean => /^bus\/[^/]+\/(output|send\/[^/]+\/gain)$/.test(address)

/** The sound is made elsewhere. Each channel has one clip of an endless file, cut to the length of the mix. */
function silentPlatform(): Platform {
  const shape = { channels: 1, frames: Infinity }
  return {
    shapeOf: () => shape,
    createRig: () => ({
      started: Promise.resolve(),
      configure: nothing,
      command: nothing,
      resetLoudness: nothing,
      close: nothing,
    }),
  }
}

/** A copy of another session's strips, values and meters, with no engine. */
export class RemoteSession extends Session {
  /** Only their names are known here, so they are no part of the mix. */
  readonly cues = signal<Pick<Message<'mix'>, 'scenes' | 'pads'>>({ scenes: [], pads: [] })
  /** What the mixer last said of each address, which may come before its strip does. */
  readonly #heard = new Map<string, unknown>()
  readonly #beginGesture: () => () => void
  #lastStored: readonly string[] = []
  /** A rerouting comes an address at a time, and half of one may be a loop. It waits here for the rest. */
  #heldBack: readonly string[] = []

  constructor(beginGesture: () => () => void) {
    super(silentPlatform())
    this.#beginGesture = beginGesture
    // Undo belongs to the mixer, so the history here never grows.
    this.holdUndoStep()
  }

  get heardOf(): Iterable<string> {
    return this.#heard.keys()
  }

  override beginGesture(): () => void {
    return this.#beginGesture()
  }

  /** Shows a move before the mixer has made it, and returns the stored addresses that it set. */
  predict(values: Readonly<Record<string, Value>>): readonly string[] {
    this.rig(values, 'console')
    return this.#lastStored
  }

  hear(address: string, value: unknown): void {
    if (value === undefined) this.#heard.delete(address)
    else this.#heard.set(address, value)
  }

  /** Shows what was last heard of these addresses. A mixer of another version may name some that are unknown here. */
  show(addresses: Iterable<string>): void {
    const stored = new Map<string, Value>()
    const { playing, loop, seconds } = this.playback
    batch(() => {
      for (const address of [...addresses, ...this.#heldBack]) {
        const value = this.#checked(address)
        if (value === undefined) continue
        if (address === 'transport/playing') playing.value = value as boolean
        else if (address === 'transport/loop') loop.value = value as boolean
        else if (address === 'transport/position') seconds.value = value as number
        else stored.set(address, value)
      }
      this.#heldBack = this.#loops(stored) ? [...stored.keys()].filter(isBusWire) : []
      for (const address of this.#heldBack) stored.delete(address)
      this.store(stored, MIXER)
    })
  }

  /** Takes the mixer's strips. Values that are on show stay, since a hand may be on one. */
  reshape({ name, sampleRate, lengthSeconds, channels, buses, gangs, knobs, ...cues }: Message<'mix'>): void {
    this.cues.value = cues
    const clips = [{ src: MIXER, length: lengthSeconds }]
    const strips = channels.map(({ id, name, color, stereo }) => {
      return { id, name, color, clips, format: stereo ? ('stereo' as const) : ('mono' as const) }
    })
    const shape = withGangs(
      {
        ...EMPTY_MIX,
        name,
        sampleRate,
        channels: byId(strips),
        buses: byId(buses),
        knobs: byId(knobs.map((knob) => ({ ...knob, links: [] }))),
      },
      gangs,
    )
    const kept = [...this.mix.peek().values].filter(([address, value]) => stillHolds(shape, address, value))
    this.commit(withValues(shape, kept), MIXER)
  }

  showMeters({ master, ch, bus, loudness }: Message<'meters'>): void {
    const { channels, buses, revision } = this.plan.peek()!
    const strips = [...channels.map(({ id }) => ch[id]), ...buses.map(({ id }) => bus[id])]
    const report = new Float64Array(REPORT.peaks + master.length + STRIP_METERS * strips.length)
    report[REPORT.revision] = revision
    report[REPORT.speakers] = master.length
    report.set(
      Array.from({ length: 5 }, (_, index) => loudness?.[index] ?? -Infinity),
      REPORT.momentaryLufs,
    )
    report.set(
      [...master, ...strips.flatMap((peaks) => [peaks?.[0] ?? 0, peaks?.[1] ?? 0, 0, 0])],
      REPORT.peaks,
    )
    this.playback.meters.receive(report)
  }

  /** There is nothing to monitor, so no head to fetch. */
  override async prepare(): Promise<void> {}

  protected override store(stored: ReadonlyMap<string, Value>, origin: string): void {
    this.#lastStored = [...stored.keys()]
    super.store(stored, origin)
  }

  #loops(stored: ReadonlyMap<string, Value>): boolean {
    if (![...stored.keys()].some(isBusWire)) return false
    try {
      busOrder(withValues(this.mix.peek(), [...stored]))
      return false
    } catch {
      return true
    }
  }

  #checked(address: string): Value | undefined {
    const parameter = parseAddress(address)
    if (!parameter || parameter.descriptor.derived || !hasOwner(this.mix.peek(), parameter)) return undefined
    try {
      return checkValue(resolve(this.mix.peek(), address), this.#heard.get(address))
    } catch {
      return undefined
    }
  }
}
