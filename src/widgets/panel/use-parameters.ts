import { useLayoutEffect, useMemo, useReducer } from 'preact/hooks'
import type { GrabProps } from '../gestures/grab-tracker.ts'
import type { ControlProps } from '../gestures/use-control.tsx'
import type { PanelParameter, WidgetNode } from './panel.ts'
import type { PanelValue } from './panel-link.ts'
import type { PanelValues } from './panel-values.ts'

/** What all the controls of one panel share. */
export interface PanelContext {
  readonly values: PanelValues
  /** Applies a change made by the user. */
  write(...writes: (readonly [PanelParameter, PanelValue])[]): void
}

export interface ViewProps<Node extends WidgetNode> {
  node: Node
  context: PanelContext
}

/**
 * Re-renders a control when one of its values changes. Returns the handlers that mark them as held during a gesture.
 */
export function useParameters({ node, context: { values } }: ViewProps<WidgetNode>): Required<GrabProps> {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0)
  useLayoutEffect(() => {
    const stops = node.parameters.map(({ path }) => values.subscribe(path, () => redraw()))
    return () => {
      for (const stop of stops) stop()
    }
  }, [node, values])
  return useMemo(() => {
    // A panner has a separate gesture for each finger, identified by the ids of its sources.
    const grabs: { sources: string; release(): void }[] = []
    return {
      onGrab(ids?: readonly string[]): void {
        grabs.push({ sources: String(ids), release: values.hold(grabbedPaths(node, ids)) })
      },
      onRelease(ids?: readonly string[]): void {
        const at = grabs.findIndex(({ sources }) => sources === String(ids))
        grabs.splice(at, 1)[0]?.release()
      },
    }
  }, [node, values])
}

function grabbedPaths(node: WidgetNode, sourceIds: readonly string[] = []): string[] {
  if (node.kind !== 'cmdp') return node.parameters.map(({ path }) => path)
  return node.channels
    .filter((_, index) => sourceIds.includes(String(index)))
    .flatMap(({ depth, level, angle, elevation }) =>
      [depth, level, angle, elevation].flatMap((parameter) => parameter?.path ?? []),
    )
}

export function numberAt({ values }: PanelContext, parameter: PanelParameter): number {
  return Number(values.get(parameter.path))
}

export function bind(context: PanelContext, parameter: PanelParameter, label: string): ControlProps {
  return {
    label,
    quantity: context.values.quantityOf(parameter),
    value: numberAt(context, parameter),
    onChange: (value) => context.write([parameter, value]),
  }
}
