import { hasOwner, parseAddress } from '../mix/address.ts'
import type { Session } from '../mixer/session.ts'
import type { PanelLink } from '../widgets/panel/panel-link.ts'

/** Lets a panel drive a mix, wherever its paths are addresses. `onRefusal` hears why a write did not happen. */
export function linkPanel(session: Session, onRefusal: (error: unknown) => void): PanelLink {
  const parameterAt = (path: string): ReturnType<typeof parseAddress> => {
    const parameter = parseAddress(path)
    return parameter && hasOwner(session.mix.peek(), parameter) ? parameter : undefined
  }
  return {
    find(path) {
      const descriptor = parameterAt(path)?.descriptor
      if (!descriptor) return undefined
      const quantity = descriptor.type === 'number' ? descriptor.quantity : undefined
      return { quantity, get: () => (parameterAt(path) ? session.get(path) : descriptor.default) }
    },
    set(values) {
      try {
        session.rig(values, 'panel')
      } catch (error) {
        onRefusal(error)
      }
    },
    subscribe(path, onChange) {
      if (!parseAddress(path) || /[+#]/.test(path)) return () => {}
      let linked = Boolean(parameterAt(path))
      const stops = [
        session.subscriptions.add(path, onChange),
        session.plan.subscribe(() => {
          if (linked === Boolean(parameterAt(path))) return
          linked = !linked
          onChange()
        }),
      ]
      return () => {
        for (const stop of stops) stop()
      }
    },
    beginGesture: () => session.beginGesture(),
    meter(path) {
      const [owner] = /^(master|ch\/[^/]+)(?=\/meter$|$)/.exec(path) ?? []
      return owner ? { bars: 2, ...session.playback.meters.tap(owner) } : undefined
    },
  }
}
