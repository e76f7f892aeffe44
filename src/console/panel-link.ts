import type { MeterSource } from '../mix/meter-taps.ts'
import type { Value } from '../mix/mix.ts'
import { findParameter, type Parameter, parseAddress } from '../mix/parameters/address.ts'
import { ownerPath } from '../mix/parameters/builders.ts'
import { optionIndex } from '../mix/parameters/units.ts'
import { LAYOUTS } from '../mix/spatial/layouts.ts'
import type { Gesture, MixClient } from '../mixer/client.ts'
import { LocalClient } from '../mixer/local-client.ts'
import type { Session } from '../mixer/session.ts'
import type { PanelLink, PanelValue } from '../widgets/panel/panel-link.ts'

/** A meter's path in a panel is `master` or `ch/ID`, with or without `/meter` after it. */
function meterSourceAt(path: string): MeterSource | undefined {
  const [matched, channelId] = /^(?:master|ch\/([^/]+))(?:\/meter)?$/.exec(path) ?? []
  if (!matched) return undefined
  return channelId ? ownerPath('ch', channelId) : 'master'
}

/**
 * Connects a panel to a mix, for each control whose path is an address. `onRefusal` gets the error of a rejected
 * write.
 */
export function linkPanel(session: Session, onRefusal: (error: unknown) => void): PanelLink {
  const client: MixClient = new LocalClient(session, 'panel')
  const parameterAt = (path: string): Parameter | undefined => findParameter(client.mix.peek(), path)
  function set(values: Readonly<Record<string, PanelValue>>, gesture?: Gesture): void {
    const entries = Object.entries(values).map(([path, value]) => {
      const descriptor = parameterAt(path)?.descriptor
      return [path, descriptor?.type === 'choice' ? descriptor.options[Math.round(Number(value))] : value]
    })
    session.lastTouched.value = parameterAt(Object.keys(values)[0]!)?.address
    try {
      ;(gesture ?? client).write(Object.fromEntries(entries))
    } catch (error) {
      onRefusal(error)
    }
  }
  return {
    find(path) {
      const descriptor = parameterAt(path)?.descriptor
      if (!descriptor) return undefined
      const read = (): Value => (parameterAt(path) ? client.get(path) : descriptor.default)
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
    set,
    subscribe(path, onChange) {
      if (!parseAddress(path) || /[+#]/.test(path)) return () => {}
      let linked = Boolean(parameterAt(path))
      const stops = [
        client.subscribe(path, onChange),
        client.outline.subscribe(() => {
          if (linked === Boolean(parameterAt(path))) return
          linked = !linked
          onChange()
        }),
      ]
      return () => {
        for (const stop of stops) stop()
      }
    },
    beginGesture() {
      const gesture = client.beginGesture('touch')
      return { set: (values) => set(values, gesture), end: gesture.end }
    },
    meter(path) {
      const source = meterSourceAt(path)
      const bars = source === 'master' ? LAYOUTS[client.outline.peek().layout].speakers.length : 2
      return source && { bars, ...client.meters.tap(source) }
    },
  }
}
