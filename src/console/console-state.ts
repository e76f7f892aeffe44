import { computed, type ReadonlySignal, signal } from '@preact/signals'
import { createContext, createRef } from 'preact'
import { useContext } from 'preact/hooks'
import { hasOwner, parseAddress } from '../mix/address.ts'
import { type Channel, type Gang, type Mix, nameOf, type Value } from '../mix/mix.ts'
import type { Importer } from '../mixer/importer.ts'
import type { MixerParts } from '../mixer/mixer.ts'
import { reasonOf } from '../mixer/problems.ts'
import type { Session } from '../mixer/session.ts'
import { Preferences } from './preferences.ts'
import { Selection } from './selection.ts'

const ORIGIN = 'console'
const HINT_MS = 5000

export type DialogName = 'export' | 'about' | 'help' | 'output' | 'panel'

export type View = 'timeline' | 'stage' | 'panel'

/** A question to answer before work is thrown away. */
export interface Confirmation {
  readonly action: string
  readonly proceed: () => void
}

/** What one console knows beyond the mix itself, and its way to the session. */
export class ConsoleState {
  readonly session: Session
  readonly importer: Importer
  /** These three change only when their own part of the mix does, so that a moving fader redraws nothing else. */
  readonly channels: ReadonlySignal<ReadonlyMap<string, Channel>>
  readonly gangs: ReadonlySignal<ReadonlyMap<string, Gang>>
  readonly panel: ReadonlySignal<object | undefined>
  readonly preferences = new Preferences()
  /** The view that was asked for, and the one that can be shown. */
  readonly view = signal<View>('timeline')
  readonly shownView = computed<View>(() =>
    this.view.value === 'panel' && !this.panel.value ? 'timeline' : this.view.value,
  )
  /** The view has the desk's room too. */
  readonly maximised = signal(false)
  /** The channels that are muted, or outside a solo. */
  readonly silenced: ReadonlySignal<ReadonlySet<string>>
  /** The channels that are placed in the room, in the order of the desk. */
  readonly spatial: ReadonlySignal<readonly string[]>
  readonly selection: Selection
  readonly dialog = signal<DialogName | Confirmation | undefined>(undefined)
  /** The owner, such as `ch/kick`, whose name is being typed. */
  readonly renaming = signal<string | undefined>(undefined)
  /** Why the last thing that the user tried did not happen. */
  readonly hint = signal<string | undefined>(undefined)
  /** Only the application has a gallery beside it. */
  galleryUrl: string | undefined
  readonly filePicker = createRef<HTMLInputElement>()
  readonly #switchChanges = signal(0)
  #hintTimer: ReturnType<typeof setTimeout> | undefined

  constructor({ session, importer }: MixerParts) {
    this.session = session
    this.importer = importer
    this.channels = computed(() => session.mix.value.channels)
    this.gangs = computed(() => session.mix.value.gangs)
    this.panel = computed(() => session.mix.value.panel)
    this.selection = new Selection(this.channels)
    this.silenced = computed(() => this.#findSilenced())
    this.spatial = computed(() => {
      void this.#switchChanges.value
      return [...this.channels.value.keys()].filter((id) => this.read(`ch/${id}/spatial`))
    })
    for (const pattern of ['+/+/mute', '+/+/solo', 'ch/+/spatial']) {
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

  open(dialog: DialogName): void {
    this.dialog.value = dialog
  }

  showHint(text: string): void {
    this.hint.value = text.replace(/"((ch|gang)\/[^"]+)"/g, (_, address) => this.#inWords(address))
    clearTimeout(this.#hintTimer)
    this.#hintTimer = setTimeout(() => {
      this.hint.value = undefined
    }, HINT_MS)
  }

  #inWords(address: string): string {
    const parameter = parseAddress(address)
    const strip = parameter && (parameter.kind === 'ch' ? this.channels : this.gangs).peek().get(parameter.id)
    return strip ? `The ${parameter.descriptor.label.toLowerCase()} of ${nameOf(strip)}` : `"${address}"`
  }

  #attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.showHint(reasonOf(error))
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
