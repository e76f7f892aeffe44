import type { ComponentType, JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'

export interface LazyProps {
  /** Imports the component. It must be the same function on every render. */
  load(): Promise<ComponentType>
}

/** A component whose code is loaded when it is first shown. */
export function Lazy({ load }: LazyProps): JSX.Element | undefined {
  const [result, setResult] = useState<{ Part?: ComponentType; load: LazyProps['load'] }>()
  useEffect(() => {
    load().then(
      (Part) => setResult({ Part, load }),
      () => setResult({ load }),
    )
  }, [load])
  if (result?.load !== load) return undefined
  if (result.Part) return <result.Part />
  return (
    <p class="notice problem" role="alert">
      This part of Gangway could not be fetched. Check the connection, and try again.
    </p>
  )
}
