import type { Value } from '../mix/mix.ts'
import { hasOwner, parseAddress } from '../mix/parameters/address.ts'
import { optionIndex } from '../mix/parameters/units.ts'
import { LAYOUTS } from '../mix/spatial/layouts.ts'
import type { Session } from '../mixer/session.ts'
import type { PanelLink, PanelValue } from '../widgets/panel/panel-link.ts'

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
      const read = (): Value => (parameterAt(path) ? session.get(path) : descriptor.default)
      if (descriptor.type === 'choice') {
        return {
          quantity: optionIndex(descriptor.options),
          get: () => descriptor.options.indexOf(read() as string),
        }
      }
      return {
        quantity: descriptor.type === 'number' ? descriptor.quantity : undefined,
        get: read as () => PanelValue,
      }
    },
    set(values) {
      const entries = Object.entries(values).map(([path, value]) => {
        const descriptor = parameterAt(path)?.descriptor
        return [path, descriptor?.type === 'choice' ? descriptor.options[Math.round(Number(value))] : value]
      })
      session.lastTouched.value = Object.keys(values)[0]
      try {
        session.rig(Object.fromEntries(entries), 'panel')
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
      const bars = owner === 'master' ? LAYOUTS[session.plan.peek()!.layout].speakers.length : 2
      return owner ? { bars, ...session.playback.meters.tap(owner) } : undefined
    },
  }
}
