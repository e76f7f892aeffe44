import { computed, signal } from '@preact/signals'
import { createRef } from 'preact'
import type { BrowserSession } from '../mixer/browser-session.ts'
import type { Importer } from '../mixer/import/importer.ts'
import type { MixerParts } from '../mixer/mixer.ts'
import { Recorder } from '../mixer/recording/recorder.ts'
import type { SavedMixes } from '../mixer/saving/saved-mixes.ts'
import { useDesk } from './desk-state.ts'
import { LocalDeskState } from './local-desk-state.ts'
import { MidiState } from './midi/midi-state.ts'
import { Connection } from './mqtt/connection.ts'
import { TimelineState } from './timeline/timeline-state.ts'
import type { View } from './workspace/view-names.ts'

export type DialogName =
  'audition' | 'remote' | 'export' | 'broker' | 'about' | 'help' | 'midi' | 'mixes' | 'output' | 'panel'

/** A question to answer before work is thrown away. */
export interface Confirmation {
  readonly action: string
  readonly proceed: () => void
}

/** A desk with files, views and dialogs round it. */
export class ConsoleState extends LocalDeskState<BrowserSession> {
  readonly importer: Importer
  readonly recorder: Recorder
  readonly connection: Connection
  readonly midi = new MidiState(this)
  readonly timeline = new TimelineState(this)
  readonly panel = computed(() => this.session.mix.value.panel)
  /** The view that was asked for, and the one that can be shown. */
  readonly view = signal<View>('timeline')
  readonly shownView = computed<View>(() =>
    this.view.value === 'panel' && !this.panel.value ? 'timeline' : this.view.value,
  )
  /** The view has the desk's room too. */
  readonly maximised = signal(false)
  readonly dialog = signal<DialogName | Confirmation | undefined>(undefined)
  /** Present where mixes are saved, once that code has come. */
  readonly mixes = signal<SavedMixes | undefined>(undefined)
  /** What the page lets its visitors do: bring audio and mixes in, and take them out. */
  readonly mayAdd = signal(true)
  readonly mayExport = signal(true)
  readonly filePicker = createRef<HTMLInputElement>()
  /** Only the application has a gallery beside it. */
  galleryUrl: string | undefined
  /** Loads the `src` of the element as it is, if it has one. */
  reloadSource: (() => void) | undefined

  constructor({ session, importer }: MixerParts) {
    super(session)
    this.importer = importer
    this.recorder = new Recorder(session, importer)
    this.recorder.takes.subscribe(({ length }) => {
      if (length && !this.mixes.peek() && this.view.peek() !== 'inputs')
        this.showHint('To keep the take, save it under Inputs.')
    })
    this.connection = new Connection(session)
  }

  show(view: View): void {
    this.view.value = view
  }

  override showChannel(): void {
    this.show('channel')
  }

  open(dialog: DialogName): void {
    if (['mixes', 'panel', 'audition'].includes(dialog) && !this.mayEdit()) return
    this.dialog.value = dialog
  }
}

export function useConsole(): ConsoleState {
  return useDesk() as ConsoleState
}
