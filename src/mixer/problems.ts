import { signal } from '@preact/signals-core'

/** Something that went wrong, for a person to read. */
export interface Problem {
  /** The file or part that it is about. */
  readonly name: string
  readonly reason: string
  /** The `src` of the file's clips, if the problem concerns a file loaded from a URL. */
  readonly src?: string
  /** True if the operation succeeded anyway. */
  readonly warning?: true
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** Problems stay listed until they are dismissed. */
export class Problems {
  readonly list = signal<readonly Problem[]>([])

  add(problem: Problem): void {
    const others = this.list
      .peek()
      .filter(
        ({ name, reason, src }) => name !== problem.name || reason !== problem.reason || src !== problem.src,
      )
    this.list.value = [...others, problem]
  }

  dismiss(unwanted: (problem: Problem) => boolean): void {
    this.list.value = this.list.peek().filter((problem) => !unwanted(problem))
  }
}
