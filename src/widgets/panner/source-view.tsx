import type { ComponentChildren, JSX } from 'preact'
import { clamp } from '../../mix/scales/scale.ts'
import type { ValueEditor } from '../gestures/value-editor.ts'
import { KnobFace, type KnobLook } from '../knob/knob-face.tsx'
import { color, px } from '../parts/css-values.ts'
import type { Point } from './angles.ts'
import type { LabelBox } from './label-layout.ts'
import type { PannerArea, PannerProps, PannerSource } from './use-panner-area.ts'
import type { SourceControl } from './use-source.ts'

export interface SourceLayout {
  area: PannerArea
  /** The cap's centre, in the panner area's pixels. */
  at: Point
  labelBox: LabelBox | undefined
}

interface SourceViewProps extends SourceLayout {
  panner: PannerProps
  source: PannerSource
  control: SourceControl
  /** The cap's own slider comes first. */
  editors: readonly [ValueEditor, ...ValueEditor[]]
  /** What left and right arrows move while the cap has the focus. */
  sideways: ValueEditor
  knobStyle?: KnobLook['knobStyle']
  trackPx: number
  onMute?(): void
  /** The track, which lies under every source's cap. */
  children: ComponentChildren
}

const FLAG_SPACE_PX = { above: 44, beside: 52 }

function focusNeighbour(root: HTMLElement, step: number): void {
  const caps = [...root.parentElement!.querySelectorAll<HTMLElement>('.gw-source-cap')]
  caps.at((caps.findIndex((cap) => root.contains(cap)) + step) % caps.length)?.focus()
}

/** The leader line from the rim of a cap to the edge of its label. */
function Leader({ at, to, radiusPx }: { at: Point; to: LabelBox; radiusPx: number }): JSX.Element {
  const x = clamp(at.x, to.x - to.width / 2 + 2, to.x + to.width / 2 - 2) - at.x
  const y = clamp(at.y, to.y - to.height / 2, to.y + to.height / 2) - at.y
  const rim = radiusPx / Math.hypot(x, y)
  return (
    <svg class="gw-source-leader" aria-hidden="true">
      <path d={`M${at.x + x * rim},${at.y + y * rim}L${at.x + x},${at.y + y}`} />
    </svg>
  )
}

/** A source's knob, name, height and sliders, over the track that its panner gives it. */
export function SourceView(props: SourceViewProps): JSX.Element {
  const { panner, source, control, area, at, labelBox } = props
  const [main, ...others] = control.elevation ? [...props.editors, control.elevation] : props.editors
  const shown = others.find((editor) => editor.id === control.shown) ?? main
  const elevationDeg = Math.round(source.elevationDeg ?? 0)

  function sourceKeys({ key, repeat }: KeyboardEvent): boolean {
    const letter = key.toLowerCase()
    if (letter === 'n' || letter === 'p') focusNeighbour(control.root.current!, letter === 'n' ? 1 : -1)
    else if (letter !== 'm' || !props.onMute) return false
    else if (!repeat) props.onMute()
    return true
  }

  function capKeys(event: KeyboardEvent): boolean {
    const sideways = event.key === 'ArrowLeft' || event.key === 'ArrowRight'
    return sideways ? props.sideways.keyDown(event) : sourceKeys(event)
  }

  function select(): void {
    if (panner.selectedId !== source.id) panner.onSelect?.(source.id)
  }

  function slider(editor: ValueEditor, ownKeys: (event: KeyboardEvent) => boolean): object {
    function onFocus(): void {
      control.show(editor)
      select()
    }
    return { ...control.slider(editor, ownKeys), onFocus }
  }

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form fields, and cannot be a gesture's root
    <div
      ref={control.root}
      class="gw-source"
      role="group"
      aria-label={source.muted ? `${source.label}, muted` : source.label}
      aria-current={panner.selectedId === source.id || undefined}
      data-held={control.held || undefined}
      data-muted={source.muted || undefined}
      data-follows-wheel={control.followsWheel || undefined}
      style={{
        '--gw-source': color(source.color),
        '--gw-length': px(props.trackPx),
        '--gw-lift': Math.sin((elevationDeg * Math.PI) / 180),
      }}
      onPointerDown={select}
      onPointerMove={() => control.followWheel(false)}
    >
      {props.children}
      <div class="gw-source-reach" data-part="cap" style={{ left: px(at.x), top: px(at.y) }} />
      {labelBox?.needsLeader && <Leader at={at} to={labelBox} radiusPx={area.capRadiusPx} />}
      {labelBox && (
        <div
          class="gw-source-label"
          data-part="cap"
          aria-hidden="true"
          style={{
            left: px(Math.round(labelBox.x - labelBox.width / 2)),
            top: px(Math.round(labelBox.y - labelBox.height / 2)),
            width: px(labelBox.width),
            lineHeight: px(labelBox.height),
          }}
        >
          {source.label}
        </div>
      )}
      <div class="gw-source-puck" style={{ left: px(at.x), top: px(at.y) }}>
        <div
          class="gw-source-cap"
          data-part="cap"
          aria-keyshortcuts={props.onMute ? 'N P M' : 'N P'}
          {...slider(main, capKeys)}
        >
          <KnobFace
            look={{
              noCenter: true,
              knobStyle: props.knobStyle,
              arcWidth: clamp(area.capRadiusPx / 6, 2, 3.5),
            }}
            quantity={panner.levelQuantity}
            position={control.levelPosition}
            sizePx={2 * area.capRadiusPx}
          />
        </div>
        {others.map((editor) => (
          <div key={editor.id} class="gw-source-slider" {...slider(editor, sourceKeys)} />
        ))}
        {elevationDeg !== 0 && (
          <div class="gw-source-height" aria-hidden="true" data-below={elevationDeg < 0 || undefined}>
            {area.capRadiusPx >= 12 && `${Math.abs(elevationDeg)}°`}
          </div>
        )}
      </div>
      <div
        class="gw-source-note"
        data-below={at.y < area.capRadiusPx + FLAG_SPACE_PX.above || undefined}
        style={{
          left: px(clamp(at.x, FLAG_SPACE_PX.beside, area.width - FLAG_SPACE_PX.beside)),
          top: px(at.y),
        }}
      >
        {control.entry ?? (
          <div class="gw-flag" aria-hidden="true">
            <b>{source.label}</b>
            <span>{shown.id}</span> {shown.binding.quantity.format(shown.binding.value)}
          </div>
        )}
      </div>
    </div>
  )
}
