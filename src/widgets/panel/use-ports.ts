import { useLayoutEffect, useMemo, useReducer } from 'preact/hooks'
import type { GripProps } from '../gestures/grip.ts'
import type { ControlProps } from '../gestures/use-control.tsx'
import type { Port, WidgetNode } from './panel.ts'
import type { PanelValue } from './panel-link.ts'
import type { PanelValues } from './panel-values.ts'

/** What every control of one panel works on. */
export interface Surface {
  readonly values: PanelValues
  /** A change made by hand. */
  ask(...writes: (readonly [Port, PanelValue])[]): void
}

export interface ViewProps<Node extends WidgetNode> {
  node: Node
  surface: Surface
}

/** Draws a control again when one of its values changes, and holds them through each of its gestures. */
export function usePorts({ node, surface: { values } }: ViewProps<WidgetNode>): Required<GripProps> {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0)
  useLayoutEffect(() => {
    const stops = node.ports.map(({ path }) => values.subscribe(path, () => redraw()))
    return () => {
      for (const stop of stops) stop()
    }
  }, [node, values])
  return useMemo(() => {
    // A panner has a gesture for each finger, and names the sources under it.
    const grips: { sources: string; release(): void }[] = []
    return {
      onGrab(ids?: readonly string[]): void {
        grips.push({ sources: String(ids), release: values.hold(pathsUnder(node, ids)) })
      },
      onRelease(ids?: readonly string[]): void {
        const at = grips.findIndex(({ sources }) => sources === String(ids))
        grips.splice(at, 1)[0]?.release()
      },
    }
  }, [node, values])
}

function pathsUnder(node: WidgetNode, sourceIds: readonly string[] = []): string[] {
  if (node.kind !== 'cmdp') return node.ports.map(({ path }) => path)
  return node.channels
    .filter((_, index) => sourceIds.includes(String(index)))
    .flatMap(({ depth, level, angle, elevation }) =>
      [depth, level, angle, elevation].flatMap((port) => port?.path ?? []),
    )
}

export function numberAt({ values }: Surface, port: Port): number {
  return Number(values.get(port.path))
}

export function bind(surface: Surface, port: Port, label: string): ControlProps {
  return {
    label,
    quantity: surface.values.quantityOf(port),
    value: numberAt(surface, port),
    onChange: (value) => surface.ask([port, value]),
  }
}
