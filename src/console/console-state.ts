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

/** An action that discards the open mix, and so waits for the user to confirm it. */
export interface Confirmation {
  readonly action: string
  readonly proceed: () => void
}

/** The state of the full console: the desk's, plus importing, recording, views, dialogs and connections. */
export class ConsoleState extends LocalDeskState<BrowserSession> {
  readonly importer: Importer
  readonly recorder: Recorder
  readonly connection: Connection
  readonly midi = new MidiState(this)
  readonly timeline = new TimelineState(this)
  readonly panel = computed(() => this.session.mix.value.panel)
  /** `view` is what the user chose. `shownView` falls back to the timeline if that is a panel and the mix has none. */
  readonly view = signal<View>('timeline')
  readonly shownView = computed<View>(() =>
    this.view.value === 'panel' && !this.panel.value ? 'timeline' : this.view.value,
  )
  /** The desk is hidden, and the view fills its space. */
  readonly maximised = signal(false)
  readonly dialog = signal<DialogName | Confirmation | undefined>(undefined)
  /** Undefined if this page does not save mixes, or until the code for saving has loaded. */
  readonly mixes = signal<SavedMixes | undefined>(undefined)
  /** Whether the host page lets its visitors import audio and mixes, and export them. */
  readonly canImport = signal(true)
  readonly canExport = signal(true)
  readonly filePicker = createRef<HTMLInputElement>()
  /** The URL of the controls gallery. Only the standalone application sets it. */
  galleryUrl: string | undefined
  /** Reloads the mix from the element's `src`, ignoring saved changes. Undefined if the element has no `src`. */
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
    if (['mixes', 'panel', 'audition'].includes(dialog) && !this.checkEditable()) return
    this.dialog.value = dialog
  }
}

export function useConsole(): ConsoleState {
  return useDesk() as ConsoleState
}
