import { reasonOf } from '../mixer/problems.ts'
import type { Session } from '../mixer/session.ts'

/** Shows a failure among the problems. Being cancelled is not one. */
export function reportFailure({ session }: { session: Session }, name: string): (error: unknown) => void {
  return (error) => {
    if ((error as Error).name !== 'AbortError') session.problems.add({ name, reason: reasonOf(error) })
  }
}
