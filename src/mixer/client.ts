import type { ReadonlySignal } from '@preact/signals-core'
import type { MeterTaps } from '../mix/meter-taps.ts'
import type { Mix, Value } from '../mix/mix.ts'
import type { ValueListener } from '../mix/parameters/subscriptions.ts'
import type { LayoutName } from '../mix/spatial/layouts.ts'
import type { Origin } from './store/command.ts'

export type Values = Readonly<Record<string, Value>>

/** Facts that a control surface needs, but that are not in the mix document because they depend on the audio files. */
export interface MixOutline {
  readonly sampleRate: number
  /** The speaker layout of the master meters. For binaural monitoring, this is the virtual layout. */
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
 * - `press`: a hardware button from down to up, or a remote's moves under one `gesture` name.
 * - `moves`: hardware that cannot say when it is touched. A pause in its moves begins a new undo step.
 */
export type GestureKind = 'touch' | 'press' | 'moves'

/** A series of writes from one pointer or controller. They form one undo step, which excludes writes made by others. */
export interface Gesture {
  write(values: Values): void
  /** It is safe to call twice. */
  end(): void
}

/**
 * The interface through which a control surface reads and writes a mix. `LocalClient` implements it for a mix in this
 * process, and `RemoteClient` for a mix reached through an MQTT broker.
 */
export interface MixClient {
  /** Changes with every stored value. */
  readonly mix: ReadonlySignal<Mix>
  /** Changes with the strips, their routing and their audio, but not with each move of a control. */
  readonly outline: ReadonlySignal<MixOutline>
  readonly transport: TransportView
  readonly meters: MeterTaps
  /** The current value, with automation applied. Throws if the mix has no such address. */
  get(address: string): Value
  /** The pattern may contain the MQTT wildcards `+` and `#`. Returns a function that unsubscribes. */
  subscribe(pattern: string, listener: ValueListener<Origin>): () => void
  /** Writes atomically, as one undo step. Throws for an invalid address or value. */
  write(values: Values): void
  beginGesture(kind: GestureKind): Gesture
}
