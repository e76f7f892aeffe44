import { computed, type ReadonlySignal, signal } from '@preact/signals'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Bus, Channel, Gang, Mix, SuperKnob, Value } from '../mix/mix.ts'
import { hasOwner, parseAddress } from '../mix/parameters/address.ts'
import { labelOf } from '../mix/parameters/labels.ts'
import { silencedOwners } from '../mix/plan/silence.ts'
import { reasonOf } from '../mixer/problems.ts'
import type { Session } from '../mixer/session.ts'
import { Preferences } from './preferences.ts'
import { Selection } from './selection.ts'

const ORIGIN = 'console'
const HINT_MS = 8000

/** Whether two mixes differ only in what playing the desk changes. */
function sameStructure(one: Mix, other: Mix): boolean {
  const keys = Object.keys({ ...one, ...other }) as (keyof Mix)[]
  return keys.every((key) => key === 'values' || key === 'automation' || one[key] === other[key])
}

/** What the strips and the stage know beyond the mix itself, and their way to the session. */
export class DeskState {
  readonly session: Session
  /** These five change only when their own part of the mix does, so that a moving fader redraws nothing else. */
  readonly channels: ReadonlySignal<ReadonlyMap<string, Channel>>
  readonly gangs: ReadonlySignal<ReadonlyMap<string, Gang>>
  readonly buses: ReadonlySignal<ReadonlyMap<string, Bus>>
  readonly knobs: ReadonlySignal<ReadonlyMap<string, SuperKnob>>
  readonly automation: ReadonlySignal<Mix['automation']>
  /** False on a remote, which can set values but not rename, reorder or otherwise edit the mix. */
  readonly editable: boolean = true
  readonly preferences = new Preferences()
  /** What a mute or a solo keeps from being heard: channels by their ids, and buses as `bus/ID`. */
  readonly silenced: ReadonlySignal<ReadonlySet<string>>
  /** The channels that are placed in the room, in the order of the desk. */
  readonly spatial: ReadonlySignal<readonly string[]>
  readonly selection: Selection
  /** The owner, such as `ch/kick`, whose name is being typed. */
  readonly renaming = signal<string | undefined>(undefined)
  /** Why the last thing that the user tried did not happen. */
  readonly hint = signal<string | undefined>(undefined)
  /** Values can be set, but the mix cannot be edited or replaced. */
  readonly showMode = signal(false)
  readonly #switchChanges = signal(0)
  #switchesReadIn: Mix | undefined
  #switchesAreDue = false
  #hintTimer: ReturnType<typeof setTimeout> | undefined

  constructor(session: Session) {
    this.session = session
    this.channels = computed(() => session.mix.value.channels)
    this.gangs = computed(() => session.mix.value.gangs)
    this.buses = computed(() => session.mix.value.buses)
    this.knobs = computed(() => session.mix.value.knobs)
    this.automation = computed(() => session.mix.value.automation)
    this.selection = new Selection(this.channels, this.buses)
    this.silenced = computed(() => this.#findSilenced())
    this.spatial = computed(() => {
      void this.#switchChanges.value
      return [...this.channels.value.keys()].filter(
        (id) => this.shows(`ch/${id}`) && this.read(`ch/${id}/spatial`),
      )
    })
    session.life.addEventListener('abort', () => clearTimeout(this.#hintTimer))
    for (const pattern of ['+/+/mute', '+/+/solo', 'ch/+/spatial'])
      session.subscriptions.add(pattern, () => this.#hearSwitch())
  }

  /** Whether an owner, such as `ch/kick` or `master`, is drawn. A remote may be limited to some. */
  shows(_owner: string): boolean {
    return true
  }

  /** Whether the controls are disabled, for one owner or for all that are shown. It may read signals. */
  locked(_owner?: string): boolean {
    return false
  }

  /** Shows the processing of the selection's lead, where there is a view for that. */
  showChannel(): void {}

  /** A strip may be drawn once more after its channel has gone, and then shows its defaults. */
  read(address: string): Value {
    const parameter = parseAddress(address)!
    return hasOwner(this.session.mix.peek(), parameter)
      ? this.session.get(address)
      : parameter.descriptor.default
  }

  write(values: Readonly<Record<string, Value>>): void {
    this.session.lastTouched.value = Object.keys(values)[0]
    this.#attempt(() => this.session.rig(values, ORIGIN))
  }

  edit(change: (mix: Mix) => Mix): void {
    if (this.mayEdit()) this.#attempt(() => this.session.commit(change(this.session.mix.peek()), ORIGIN))
  }

  /** Ask before anything that edits or replaces the mix other than through `edit`. A refusal explains itself. */
  mayEdit(): boolean {
    if (this.showMode.peek()) this.showHint('Editing is locked in show mode.')
    return !this.showMode.peek()
  }

  setShowMode(on: boolean): void {
    this.showMode.value = on
    this.hint.value = undefined
    this.selection.set([])
  }

  /** Show mode lets a fader's move be undone, but not an edit. It reads signals. */
  canStep(step: 'undo' | 'redo'): boolean {
    const { session } = this
    if (!(step === 'undo' ? session.canUndo : session.canRedo).value) return false
    return !this.showMode.value || sameStructure(session.mix.value, session.mixAfter(step)!)
  }

  step(step: 'undo' | 'redo'): void {
    if (this.canStep(step) || this.mayEdit()) this.session[step]()
  }

  showHint(text: string): void {
    this.hint.value = text.replace(/"((ch|bus|gang)\/[^"]+)"/g, (_, address) =>
      labelOf(this.session.mix.peek(), address),
    )
    clearTimeout(this.#hintTimer)
    this.#hintTimer = setTimeout(() => {
      this.hint.value = undefined
    }, HINT_MS)
  }

  #attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.showHint(reasonOf(error))
    }
  }

  /** Loading a mix reports every switch in it, and each report must not have the whole desk read again. */
  #hearSwitch(): void {
    const mix = this.session.mix.peek()
    if (mix !== this.#switchesReadIn) {
      this.#switchesReadIn = mix
      this.#readSwitches()
    } else if (!this.#switchesAreDue) {
      // Automation moves switches within one mix.
      this.#switchesAreDue = true
      queueMicrotask(() => this.#readSwitches())
    }
  }

  #readSwitches(): void {
    this.#switchesAreDue = false
    this.#switchChanges.value = this.#switchChanges.peek() + 1
  }

  #findSilenced(): Set<string> {
    void this.#switchChanges.value
    const owners = silencedOwners(this.session.plan.value!, (address) => this.read(address) === true)
    return new Set([...owners].map((owner) => owner.replace(/^ch\//, '')))
  }
}

export const DeskContext = createContext<DeskState | undefined>(undefined)

export function useDesk(): DeskState {
  return useContext(DeskContext)!
}
