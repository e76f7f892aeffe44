import { computed, type ReadonlySignal, signal } from '@preact/signals'
import { createContext, createRef } from 'preact'
import { useContext } from 'preact/hooks'
import { hasOwner, parseAddress } from '../mix/address.ts'
import type { Channel, Gang, Mix, Value } from '../mix/mix.ts'
import type { Importer } from '../mixer/importer.ts'
import type { MixerParts } from '../mixer/mixer.ts'
import { reasonOf } from '../mixer/problems.ts'
import type { Session } from '../mixer/session.ts'
import { Selection } from './selection.ts'

const ORIGIN = 'console'
const HINT_MS = 5000

export type DialogName = 'export' | 'about'

/** A question to answer before work is thrown away. */
export interface Confirmation {
  readonly action: string
  readonly proceed: () => void
}

/** What one console knows beyond the mix itself, and its way to the session. */
export class ConsoleState {
  readonly session: Session
  readonly importer: Importer
  /** These two change only when their own part of the mix does, so that a moving fader redraws nothing else. */
  readonly channels: ReadonlySignal<ReadonlyMap<string, Channel>>
  readonly gangs: ReadonlySignal<ReadonlyMap<string, Gang>>
  /** The channels that are muted, or outside a solo. */
  readonly silenced: ReadonlySignal<ReadonlySet<string>>
  readonly selection: Selection
  readonly dialog = signal<DialogName | Confirmation | undefined>(undefined)
  /** The owner, such as `ch/kick`, whose name is being typed. */
  readonly renaming = signal<string | undefined>(undefined)
  /** Why the last thing that the user tried did not happen. */
  readonly hint = signal<string | undefined>(undefined)
  readonly filePicker = createRef<HTMLInputElement>()
  readonly #switchChanges = signal(0)
  #hintTimer: ReturnType<typeof setTimeout> | undefined

  constructor({ session, importer }: MixerParts) {
    this.session = session
    this.importer = importer
    this.channels = computed(() => session.mix.value.channels)
    this.gangs = computed(() => session.mix.value.gangs)
    this.selection = new Selection(this.channels)
    this.silenced = computed(() => this.#findSilenced())
    for (const pattern of ['+/+/mute', '+/+/solo']) {
      session.subscriptions.add(pattern, () => {
        this.#switchChanges.value = this.#switchChanges.peek() + 1
      })
    }
  }

  /** A strip may be drawn once more after its channel has gone, and then shows its defaults. */
  read(address: string): Value {
    const parameter = parseAddress(address)!
    return hasOwner(this.session.mix.peek(), parameter)
      ? this.session.get(address)
      : parameter.descriptor.default
  }

  write(values: Readonly<Record<string, Value>>): void {
    this.#attempt(() => this.session.rig(values, ORIGIN))
  }

  edit(change: (mix: Mix) => Mix): void {
    this.#attempt(() => this.session.commit(change(this.session.mix.peek()), ORIGIN))
  }

  #attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.hint.value = reasonOf(error)
      clearTimeout(this.#hintTimer)
      this.#hintTimer = setTimeout(() => {
        this.hint.value = undefined
      }, HINT_MS)
    }
  }

  #findSilenced(): Set<string> {
    void [this.#switchChanges.value, this.gangs.value]
    const { gangOf } = this.session.mix.peek()
    const is = (id: string, name: string): boolean =>
      this.read(`ch/${id}/${name}`) === true ||
      (gangOf.has(id) && this.read(`gang/${gangOf.get(id)}/${name}`) === true)
    const ids = [...this.channels.value.keys()]
    const anySolo = ids.some((id) => is(id, 'solo'))
    return new Set(ids.filter((id) => is(id, 'mute') || (anySolo && !is(id, 'solo'))))
  }
}

export const ConsoleContext = createContext<ConsoleState | undefined>(undefined)

export function useConsole(): ConsoleState {
  return useContext(ConsoleContext)!
}
