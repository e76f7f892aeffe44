import type { Mix } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import type { Gesture } from '../mixer/client.ts'
import { LocalClient } from '../mixer/local-client.ts'
import type { Session } from '../mixer/session.ts'
import type { Direction } from '../mixer/store/history.ts'
import type { AddressValues } from './desk-state.ts'
import { DeskState, useDesk } from './desk-state.ts'

/** A `DeskState` for a mix that runs in this page. It can also edit the mix, undo, and control the engine. */
export class LocalDeskState<SessionType extends Session = Session> extends DeskState {
  readonly session: SessionType

  constructor(session: SessionType) {
    super(new LocalClient(session, 'console'))
    this.session = session
    session.disposeSignal.addEventListener('abort', () => this.clearHint())
  }

  override write(values: AddressValues, gesture?: Gesture): void {
    this.session.lastTouched.value = parseAddress(Object.keys(values)[0]!)?.address
    super.write(values, gesture)
  }

  override edit(change: (mix: Mix) => Mix): void {
    if (this.checkEditable()) this.runOrHint(() => this.session.edit(change, 'console'))
  }

  override resumeSound(): boolean {
    const { engine } = this.session
    const interrupted = engine.interrupted.peek()
    if (interrupted) engine.recover()
    return interrupted
  }

  override resetLoudness(): void {
    this.session.engine.resetLoudness()
  }

  /** Show mode allows undoing a value change, but not a structural edit. It reads signals. */
  canStepHistory(direction: Direction): boolean {
    const step = this.session.history.next[direction].value
    return step !== undefined && !(this.showMode.value && step.structural)
  }

  step(direction: Direction): void {
    if (this.canStepHistory(direction) || this.checkEditable()) this.session.step(direction)
  }
}

export function useLocalDesk(): LocalDeskState {
  return useDesk() as LocalDeskState
}
