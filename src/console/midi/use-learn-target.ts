import type { RefObject } from 'preact'
import { useEffect } from 'preact/hooks'
import type { Mix } from '../../mix/mix.ts'
import { addressesOf, parseAddress } from '../../mix/parameters/address.ts'
import type { Address } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import type { Session } from '../../mixer/session.ts'

/** The address that has this label. Undefined if two strips share a name: the user must then move the control. */
function addressNamed(mix: Mix, name: string): Address | undefined {
  const found = addressesOf(mix).filter((address) => {
    const label = labelOf(mix, address).toLowerCase()
    const shown = parseAddress(address)!.kind === 'gang' ? name.replace(/ GCA(?= \S+$)/, '') : name
    return label === shown.toLowerCase()
  })
  return found.length === 1 ? found[0] : undefined
}

/**
 * During MIDI learn, makes a pressed or focused control the target. Widgets do not know their addresses, so it
 * matches their ARIA labels.
 */
export function useLearnTarget(inside: RefObject<Element | null>, session: Session): void {
  useEffect(() => {
    const root = inside.current!.getRootNode() as ShadowRoot
    function point({ target }: Event): void {
      const widget = (target as Element).closest('.gw-widget')
      const control = widget?.contains(root.activeElement) ? root.activeElement : undefined
      const name = control?.getAttribute('aria-label')
      if (name) session.lastTouched.value = addressNamed(session.mix.peek(), name)
    }
    const listeners = new AbortController()
    for (const type of ['focusin', 'pointerdown'])
      root.addEventListener(type, point, { signal: listeners.signal })
    return () => listeners.abort()
  }, [inside, session])
}
