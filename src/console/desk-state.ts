import { computed, type ReadonlySignal, signal } from '@preact/signals'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Bus, Channel, Gang, Mix, SuperKnob, Value } from '../mix/mix.ts'
import { findParameter, parseAddress } from '../mix/parameters/address.ts'
import type { Address, OwnerPath, StripPath } from '../mix/parameters/builders.ts'
import { addressOf, ownerPath } from '../mix/parameters/builders.ts'
import { labelOf } from '../mix/parameters/labels.ts'
import { silencedOwners } from '../mix/plan/silence.ts'
import type { Gesture, MixClient, Values } from '../mixer/client.ts'
import { reasonOf } from '../mixer/problems.ts'
import { Preferences } from './preferences.ts'
import { Selection } from './selection.ts'

const HINT_MS = 8000

/** Values by address. A misspelt address in an object literal does not compile. */
export type AddressValues = { readonly [Key in Address]?: Value }

/** The UI state that the strips and the stage share, and their access to the mix, which may be local or remote. */
export class DeskState {
  readonly client: MixClient
  /** Each of these five changes only with its own part of the mix, so that a fader move re-renders nothing else. */
  readonly channels: ReadonlySignal<ReadonlyMap<string, Channel>>
  readonly gangs: ReadonlySignal<ReadonlyMap<string, Gang>>
  readonly buses: ReadonlySignal<ReadonlyMap<string, Bus>>
  readonly knobs: ReadonlySignal<ReadonlyMap<string, SuperKnob>>
  readonly automation: ReadonlySignal<Mix['automation']>
  /** False on a remote, which can set values but not rename, reorder or otherwise edit the mix. */
  readonly editable: boolean = true
  readonly preferences = new Preferences()
  /** The channels and buses that a mute or a solo silences. */
  readonly silenced: ReadonlySignal<ReadonlySet<StripPath>>
  /** The ids of the spatial channels, in desk order. */
  readonly spatial: ReadonlySignal<readonly string[]>
  readonly selection: Selection
  /** The owner, such as `ch/kick`, whose name is being typed. */
  readonly renaming = signal<OwnerPath | undefined>(undefined)
  /** A short-lived message, usually saying why the user's last action was refused. */
  readonly hint = signal<string | undefined>(undefined)
  /** Values can be set, but the mix cannot be edited or replaced. */
  readonly showMode = signal(false)
  readonly #switchVersion = signal(0)
  #lastSwitchMix: Mix | undefined
  #invalidationQueued = false
  #hintTimer: ReturnType<typeof setTimeout> | undefined

  constructor(client: MixClient) {
    this.client = client
    this.channels = computed(() => client.mix.value.channels)
    this.gangs = computed(() => client.mix.value.gangs)
    this.buses = computed(() => client.mix.value.buses)
    this.knobs = computed(() => client.mix.value.knobs)
    this.automation = computed(() => client.mix.value.automation)
    this.selection = new Selection(this.channels, this.buses)
    this.silenced = computed(() => this.#findSilenced())
    this.spatial = computed(() => {
      void this.#switchVersion.value
      return [...this.channels.value.keys()].filter(
        (id) => this.shows(ownerPath('ch', id)) && this.read(addressOf('ch', id, 'spatial')),
      )
    })
    for (const pattern of ['+/+/mute', '+/+/solo', 'ch/+/spatial'])
      client.subscribe(pattern, () => this.#onSwitchChange())
  }

  /** Whether an owner, such as `ch/kick` or `master`, is drawn. A remote may be limited to some. */
  shows(_owner: OwnerPath): boolean {
    return true
  }

  /** Whether the controls are disabled, for one owner or for all that are shown. It may read signals. */
  locked(_owner?: OwnerPath): boolean {
    return false
  }

  /** Opens the Channel view on the inspected strip. Only the full console has that view. */
  showChannel(): void {}

  /** `edit`, `resetLoudness` and `resumeSound` do nothing on a remote, which has no controls for them. */
  edit(_change: (mix: Mix) => Mix): void {}

  resetLoudness(): void {}

  /** Resumes the sound if the browser has interrupted it, and returns whether it had. */
  resumeSound(): boolean {
    return false
  }

  /**
   * Returns the default if the mix lacks the address, because a strip may render once more after its channel is
   * removed.
   */
  read(address: Address): Value {
    return findParameter(this.client.mix.peek(), address)
      ? this.client.get(address)
      : parseAddress(address)!.descriptor.default
  }

  /** If the write is rejected, the reason is shown as a hint. */
  write(values: AddressValues, gesture?: Gesture): void {
    this.runOrHint(() => (gesture ?? this.client).write(values as Values))
  }

  /**
   * False in show mode, with a hint that says so. Check it before changing or replacing the mix other than through
   * `edit`.
   */
  checkEditable(): boolean {
    if (this.showMode.peek()) this.showHint('Editing is locked in show mode.')
    return !this.showMode.peek()
  }

  setShowMode(on: boolean): void {
    this.showMode.value = on
    this.hint.value = undefined
    this.selection.set([])
  }

  showHint(text: string): void {
    this.hint.value = text.replace(/"((ch|bus|gang)\/[^"]+)"/g, (_, address) =>
      labelOf(this.client.mix.peek(), address),
    )
    clearTimeout(this.#hintTimer)
    this.#hintTimer = setTimeout(() => this.clearHint(), HINT_MS)
  }

  protected clearHint(): void {
    clearTimeout(this.#hintTimer)
    this.hint.value = undefined
  }

  protected runOrHint(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.showHint(reasonOf(error))
    }
  }

  /**
   * Loading a mix reports every mute, solo and spatial switch. This recomputes once for the mix, and not once for
   * each.
   */
  #onSwitchChange(): void {
    const mix = this.client.mix.peek()
    if (mix !== this.#lastSwitchMix) {
      this.#lastSwitchMix = mix
      this.#invalidateSwitches()
    } else if (!this.#invalidationQueued) {
      // Automation can change a switch without changing the `Mix` object.
      this.#invalidationQueued = true
      queueMicrotask(() => this.#invalidateSwitches())
    }
  }

  #invalidateSwitches(): void {
    this.#invalidationQueued = false
    this.#switchVersion.value = this.#switchVersion.peek() + 1
  }

  #findSilenced(): Set<StripPath> {
    void this.#switchVersion.value
    void this.client.outline.value
    return silencedOwners(this.client.mix.peek(), (address) => this.read(address) === true)
  }
}

export const DeskContext = createContext<DeskState | undefined>(undefined)

export function useDesk(): DeskState {
  return useContext(DeskContext)!
}
