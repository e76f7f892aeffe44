import { computed } from '@preact/signals'
import { useLayoutEffect, useMemo, useReducer } from 'preact/hooks'
import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import type { Address } from '../mix/parameters/builders.ts'
import type { NumberDescriptor } from '../mix/parameters/descriptor.ts'
import type { Gesture } from '../mixer/client.ts'
import type { ControlProps } from '../widgets/index.ts'
import type { AddressValues } from './desk-state.ts'
import { useDesk } from './desk-state.ts'

/** The values at these addresses. The component re-renders when one of them changes. */
export function useValues<T extends Value>(addresses: readonly Address[]): T[] {
  const state = useDesk()
  const [, rerender] = useReducer<number, void>((count) => count + 1, 0)
  useLayoutEffect(() => {
    const unsubscribes = addresses.map((address) => state.client.subscribe(address, () => rerender()))
    return () => {
      for (const stop of unsubscribes) stop()
    }
  }, [state, addresses.join()])
  return addresses.map((address) => state.read(address) as T)
}

/** Returns the CSS class `automated` if the address has automation, and otherwise an empty string. */
export function useAutomatedClass(address: Address): string {
  const { automation } = useDesk()
  return useMemo(() => computed(() => automation.value.has(address)), [automation, address]).value
    ? 'automated'
    : ''
}

/** One control's gestures. Spread `grabProps` on it, and make all its changes through `write`. */
export interface ControlGesture {
  readonly grabProps: Pick<ControlProps, 'onGrab' | 'onRelease'>
  write(values: AddressValues): void
}

/** Makes each gesture on a control one undo step. */
export function useGesture(): ControlGesture {
  const state = useDesk()
  return useMemo(() => {
    let gesture: Gesture | undefined
    function onRelease(): void {
      gesture?.end()
      gesture = undefined
    }
    function onGrab(): void {
      onRelease()
      gesture = state.client.beginGesture('touch')
    }
    return { grabProps: { onGrab, onRelease }, write: (values) => state.write(values, gesture) }
  }, [state])
}

/**
 * The props that bind a control to an address. `ownerName` begins its label. A control that sets several addresses,
 * as the LTP does, passes the same `shared` gesture for each.
 */
export function useParameter(address: Address, ownerName: string, shared?: ControlGesture): ControlProps {
  const own = useGesture()
  const gesture = shared ?? own
  const state = useDesk()
  const [value] = useValues<number>([address])
  const { owner, descriptor } = parseAddress(address)!
  const { label, quantity } = descriptor as NumberDescriptor
  return {
    label: `${ownerName} ${label.toLowerCase()}`,
    quantity,
    value: value!,
    disabled: state.locked(owner),
    onChange: (next) => gesture.write({ [address]: next }),
    ...gesture.grabProps,
  }
}
