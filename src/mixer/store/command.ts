import type { MixDiff } from '../../mix/diff.ts'
import type { Mix, Value } from '../../mix/mix.ts'
import type { Address } from '../../mix/parameters/builders.ts'

/** What caused a change. It is passed to listeners. */
export type Origin =
  'api' | 'console' | 'panel' | 'mqtt' | 'midi' | 'scene' | 'undo' | 'load' | 'automation' | 'transport'

/**
 * The commands that carry the same transaction object make one undo step. Each owner has its own: a pointer on a
 * control, a remote, a scene's fade. So two that act at the same time make two steps.
 */
export interface Transaction {
  /** Someone is holding the control, so its automation waits until the transaction is ended. */
  readonly touch?: boolean
  /** For a source with no end event: after a pause this long, its next command begins a new undo step. */
  readonly idleMs?: number
}

export interface TransportRequest {
  readonly playing?: boolean
  readonly loop?: boolean
  /** Seconds. */
  readonly position?: number
}

interface Attributed {
  readonly origin: Origin
  readonly transaction?: Transaction
}

/** Sets values atomically. They take effect on the same sample frame. */
export interface WriteCommand extends Attributed {
  readonly type: 'write'
  /** Unchecked: the store refuses a wrong address or value. */
  readonly values: Readonly<Record<string, unknown>>
  /**
   * Stores the values exactly, for scene recall: gang offsets are not limited, and an MDP slide does not move its
   * source.
   */
  readonly exact?: boolean
}

/** Replaces the document with one that is made from it. `load` also stops the transport and clears the history. */
export interface EditCommand extends Attributed {
  readonly type: 'edit' | 'undo' | 'redo' | 'load'
  /** It is called when the command's turn comes, and may throw to refuse. */
  readonly change: (mix: Mix) => Mix
  /** Audio files have been added or removed, or have changed length. */
  readonly audioChanged?: boolean
  /** Addresses that keep overriding their automation (true), or that return to it (false). */
  readonly overrides?: ReadonlyMap<string, boolean>
}

export type Command = WriteCommand | EditCommand

/** What one command did. */
export interface ChangeSet extends Attributed {
  readonly type: Command['type']
  readonly before: Mix
  readonly after: Mix
  readonly diff: MixDiff
  /** The values that were written or have changed, including triggers, but not derived or transport values. */
  readonly values: ReadonlyMap<Address, Value>
  /** For a write, what each of those was before, with automation applied. */
  readonly previous: ReadonlyMap<Address, Value>
  /** Automated addresses that a write now overrides (true), or that follow their lanes again (false). */
  readonly overrides: ReadonlyMap<string, boolean>
  readonly transport: TransportRequest
  readonly audioChanged: boolean
}
