import type { ReadonlySignal } from '@preact/signals-core'
import type { MeterTaps } from '../mix/meter-taps.ts'
import type { Mix, Value } from '../mix/mix.ts'
import type { ValueListener } from '../mix/parameters/subscriptions.ts'
import type { LayoutName } from '../mix/spatial/layouts.ts'
import type { Origin } from './store/command.ts'

export type Values = Readonly<Record<string, Value>>

/** What a surface needs to know of a mix that its document does not say, because it depends on the audio. */
export interface MixOutline {
  readonly sampleRate: number
  /** The speakers that the master's meters stand for. For binaural these are the virtual ones. */
  readonly layout: LayoutName
  isStereo(channelId: string): boolean
}

export interface TransportView {
  readonly playing: ReadonlySignal<boolean>
  readonly loop: ReadonlySignal<boolean>
  readonly seconds: ReadonlySignal<number>
  readonly lengthSeconds: ReadonlySignal<number>
  readonly buffering: ReadonlySignal<boolean>
  readonly dropouts: ReadonlySignal<number>
}

/**
 * - `touch`: a pointer, a key or a motor fader, from grab to release. Automation waits until it ends.
 * - `press`: a hardware button, from down to up.
 * - `moves`: hardware that cannot say when it is touched. A pause in its moves begins a new undo step.
 */
export type GestureKind = 'touch' | 'press' | 'moves'

/** A run of writes by one owner. They make one undo step, which holds nothing that others write meanwhile. */
export interface Gesture {
  write(values: Values): void
  /** It is safe to call twice. */
  end(): void
}

/**
 * All that a surface needs in order to show a mix and set its values. `LocalClient` is for a mix in this process, and
 * `RemoteClient` for one at the other end of a broker.
 */
export interface MixClient {
  /** Changes with every stored value. */
  readonly mix: ReadonlySignal<Mix>
  /** Changes with the strips, their routing and their audio, but not with each move of a control. */
  readonly outline: ReadonlySignal<MixOutline>
  readonly transport: TransportView
  readonly meters: MeterTaps
  /** With automation applied. An address that the mix lacks throws. */
  get(address: string): Value
  /** The pattern may hold the wildcards `+` and `#`. Returns the unsubscribe. */
  subscribe(pattern: string, listener: ValueListener<Origin>): () => void
  /** All or nothing, as one undo step. A wrong address or value throws. */
  write(values: Values): void
  beginGesture(kind: GestureKind): Gesture
}
