import { DeskState } from '../console/desk-state.ts'
import type { Invitation, RemoteScope } from '../control/invitation.ts'
import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import { reasonOf } from '../mixer/problems.ts'
import { MixerLink } from './mixer-link.ts'

/** A desk whose moves go to a mixer elsewhere, as far as its scope allows. */
export class RemoteState extends DeskState {
  override readonly editable = false
  readonly link: MixerLink
  readonly scope: RemoteScope
  /** The one gang that it is limited to. */
  readonly gangId: string | undefined

  constructor(invitation: Invitation & { broker: string }) {
    const link = new MixerLink(invitation, (reason) => this.showHint(reason))
    super(link.session)
    this.link = link
    this.scope = invitation.scope
    this.gangId = /^gang\/(.+)/.exec(this.scope)?.[1]
  }

  override shows(owner: string): boolean {
    if (!this.gangId || owner === this.scope) return true
    return this.gangs.value.get(this.gangId)?.members.some((id) => owner === `ch/${id}`) ?? false
  }

  override locked(owner?: string): boolean {
    return (
      this.link.state.value !== 'live' || this.scope === 'view' || (owner !== undefined && !this.shows(owner))
    )
  }

  override write(values: Readonly<Record<string, Value>>): void {
    if (Object.keys(values).some((address) => this.locked(parseAddress(address)?.owner))) return
    try {
      this.link.move(values)
    } catch (error) {
      this.showHint(reasonOf(error))
    }
  }
}
