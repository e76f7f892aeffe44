import { signal } from '@preact/signals-core'
import { changesStructure, isEmpty } from '../../mix/diff.ts'
import type { ChangeSet } from './command.ts'
import { UndoStep } from './undo-step.ts'

const MAX_STEPS = 200

export type Direction = 'undo' | 'redo'

/** The undo and redo stacks. Steps are ordered by when their transactions began. */
export class History {
  /** The step that undo, and that redo, would take next. */
  readonly next = {
    undo: signal<UndoStep | undefined>(undefined),
    redo: signal<UndoStep | undefined>(undefined),
  }
  /** The files of the steps that the last change set pushed out of the history. */
  droppedSources: readonly string[] = []
  #past: UndoStep[] = []
  readonly #future: UndoStep[] = []

  /** Whether undo or redo could bring back a clip or a pad that plays this file. */
  needs(src: string): boolean {
    return [this.#past, this.#future].some((steps) => steps.some(({ sources }) => sources.has(src)))
  }

  record(change: ChangeSet): void {
    let dropped: readonly UndoStep[] = []
    if (change.type === 'undo') this.#future.push(this.#past.pop()!)
    else if (change.type === 'redo') this.#past.push(this.#future.pop()!)
    else if (change.type === 'load') dropped = [...this.#past.splice(0), ...this.#future.splice(0)]
    else if (!isEmpty(change.diff)) dropped = this.#extend(change) ?? this.#begin(change)
    this.next.undo.value = this.#past.at(-1)
    this.next.redo.value = this.#future.at(-1)
    this.droppedSources = dropped.flatMap(({ sources }) => [...sources])
  }

  #begin(change: ChangeSet): UndoStep[] {
    const step = new UndoStep(change.transaction)
    step.add(change)
    this.#past.push(step)
    return [...this.#future.splice(0), ...this.#past.splice(0, this.#past.length - MAX_STEPS)]
  }

  /** Adds a change to the step that its transaction has begun. Undefined if it needs a new one. */
  #extend(change: ChangeSet): UndoStep[] | undefined {
    const { transaction } = change
    const index = transaction ? this.#past.findLastIndex((each) => each.transaction === transaction) : -1
    const step = this.#past[index]
    if (!step || performance.now() - step.lastChangeMs >= (transaction!.idleMs ?? Infinity)) return undefined
    const later = this.#past.slice(index + 1)
    if (later.length && changesStructure(change.diff)) return undefined
    if (!later.every((each) => each.allowsMergeIntoEarlier(change, step))) return undefined

    step.add(change)
    for (const each of later) each.dropOverwritten(change)
    if (later.some(({ empty }) => empty)) this.#past = this.#past.filter(({ empty }) => !empty)
    // A transaction that continues after an undo, such as a scene fade, keeps the redo stack unless the two conflict.
    return this.#future.every((each) => each.canRedoAfter(change)) ? [] : this.#future.splice(0)
  }
}
