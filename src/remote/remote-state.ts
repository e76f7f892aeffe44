import { DeskState } from '../console/desk-state.ts'
import type { Invitation, RemoteScope } from '../control/invitation.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import { idIn, ownerPath } from '../mix/parameters/builders.ts'
import type { Gesture, Values } from '../mixer/client.ts'
import { RemoteClient } from './remote-client.ts'

/** The remote page's state. Its writes go to the mixer through the broker, if the invitation's scope allows them. */
export class RemoteState extends DeskState {
  override readonly editable = false
  declare readonly client: RemoteClient
  readonly scope: RemoteScope
  /** The gang that the scope is limited to, if any. */
  readonly gangId: string | undefined

  constructor(invitation: Invitation & { broker: string }) {
    super(new RemoteClient(invitation, (reason) => this.showHint(reason)))
    this.scope = invitation.scope
    this.gangId = idIn('gang', this.scope)
  }

  override shows(owner: string): boolean {
    if (!this.gangId || owner === this.scope) return true
    return this.gangs.value.get(this.gangId)?.members.some((id) => owner === ownerPath('ch', id)) ?? false
  }

  override locked(owner?: string): boolean {
    return (
      this.client.state.value !== 'live' ||
      this.scope === 'view' ||
      (owner !== undefined && !this.shows(owner))
    )
  }

  override write(values: Values, gesture?: Gesture): void {
    if (!Object.keys(values).some((address) => this.locked(parseAddress(address)?.owner)))
      super.write(values, gesture)
  }
}
