import { useEffect, useState } from 'preact/hooks'
import { reasonOf } from '../../mixer/problems.ts'
import type { ListedMix, SavedMixes } from '../../mixer/saving/saved-mixes.ts'

export interface MixList {
  readonly list?: readonly ListedMix[]
  readonly failure?: string
}

/** The saved mixes. The list reloads when this tab changes it, and on focus, in case another tab has. */
export function useMixList(mixes: SavedMixes): MixList {
  const [result, setResult] = useState<MixList>({})
  const changes = mixes.changes.value
  const copying = mixes.autosave.copying.value
  useEffect(() => {
    const cancellation = new AbortController()
    const show = (next: MixList): void => void (cancellation.signal.aborted || setResult(next))
    const read = (): void =>
      void mixes.list().then(
        (list) => show({ list }),
        (error) => show({ failure: reasonOf(error) }),
      )
    read()
    addEventListener('focus', read, { signal: cancellation.signal })
    return () => cancellation.abort()
  }, [mixes, changes, copying])
  return result
}
