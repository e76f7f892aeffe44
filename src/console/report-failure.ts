import { reasonOf } from '../mixer/problems.ts'
import type { Session } from '../mixer/session.ts'

/** Returns an error handler that adds to the session's problems. It ignores an `AbortError`. */
export function reportFailure({ session }: { session: Session }, name: string): (error: unknown) => void {
  return (error) => {
    if ((error as Error).name !== 'AbortError') session.problems.add({ name, reason: reasonOf(error) })
  }
}
