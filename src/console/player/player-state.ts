import { type ReadonlySignal, signal } from '@preact/signals'
import type { Channel } from '../../mix/mix.ts'
import type { BrowserSession } from '../../mixer/browser-session.ts'
import type { Importer } from '../../mixer/import/importer.ts'
import type { Mixer, MixerParts } from '../../mixer/mixer.ts'
import { useDesk } from '../desk-state.ts'
import { LocalDeskState } from '../local-desk-state.ts'

/** A desk for the visitor of a page, who can set values but not edit the mix. */
export class PlayerState extends LocalDeskState<BrowserSession> {
  override readonly editable = false
  readonly mixer: Mixer
  readonly importer: Importer
  /** Channels that the page has declared, but that are not in the mix yet. */
  readonly pendingChannels: ReadonlySignal<readonly Channel[]>
  readonly canImport = signal(false)
  readonly canExport = signal(false)

  constructor({ mixer, session, importer }: MixerParts, pendingChannels: ReadonlySignal<readonly Channel[]>) {
    super(session)
    this.mixer = mixer
    this.importer = importer
    this.pendingChannels = pendingChannels
  }
}

export function usePlayer(): PlayerState {
  return useDesk() as PlayerState
}
