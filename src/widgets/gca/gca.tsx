import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Drag, HitTarget } from '../gestures/gestures.ts'
import { type ControlProps, useControl } from '../gestures/use-control.tsx'
import { useGestures, useLatest } from '../gestures/use-gestures.ts'
import { FADER_OPTIONS, ValueEditor } from '../gestures/value-editor.ts'
import { Carriage, Fill, LinearControl, type LinearLook, travelPx } from '../parts/linear-control.tsx'
import { travelDrag } from '../parts/travel-drag.ts'
import { heatColor, RGB_CHILD_COLORS, rgbColor } from './gca-colors.ts'
import { pickThenDrag } from './pick-drag.ts'

export type GcaView = 'macro' | 'micro'

/** A GCA's members. Its own `value` is the cap's. */
export interface GcaProps extends ControlProps, LinearLook {
  members: readonly { readonly label: string; readonly value: number }[]
  onMemberChange(index: number, value: number): void
  /** The view to show. Without it, the control keeps this state itself. */
  view?: GcaView
  onViewChange?(view: GcaView): void
  /** The three members are red, green and blue, and the cap shows their colour. */
  rgb?: boolean
}

/** While members are being dragged, the cap is drawn where it was, so that their bars do not move under the pointer. */
interface FrozenCap {
  readonly position: number
  readonly fingers: number
}

/** Anthony Kuzub's Ganged Controlled Array: one cap over a track per member, sitting at their mean. */
export function Gca(props: GcaProps): JSX.Element {
  const { quantity, value, members, rgb } = props
  const latest = useLatest(props)
  const control = useControl(props)
  const [ownView, setOwnView] = useState<GcaView>('macro')
  const [held, setHeld] = useState(false)
  const [frozenCap, setFrozenCap] = useState<FrozenCap>()
  const [touched, setTouched] = useState(false)
  const view = props.view ?? ownView
  const mean = quantity.scale.toPosition(value)
  const position = frozenCap?.position ?? mean
  const all = new ValueEditor('all', control.grabTracker, latest, FADER_OPTIONS)

  function member(index: number): ValueEditor {
    return new ValueEditor(
      `member-${index}`,
      control.grabTracker,
      () => {
        const { members, quantity, onMemberChange } = latest()
        // A member may be removed in the middle of a gesture.
        const { label = '', value = quantity.scale.min } = members[index] ?? {}
        return {
          label,
          quantity,
          value,
          onChange: (next) => index < members.length && onMemberChange(index, next),
        }
      },
      FADER_OPTIONS,
    )
  }

  function editorAt({ part, index }: HitTarget): ValueEditor {
    return part === 'member' ? member(index) : all
  }

  function switchView(): undefined {
    const next = view === 'macro' ? 'micro' : 'macro'
    control.focus(all)
    setOwnView(next)
    props.onViewChange?.(next)
  }

  useGestures(
    control.root,
    {
      usesRightButton: true,
      press(press) {
        control.focus(editorAt(press))
        setTouched(press.touch && press.part === 'member')
      },
      pressEnd: () => setTouched(false),
      click: (press) => (press.button === 'right' ? switchView() : control.click(editorAt(press), press)),
      doubleClick: switchView,
      // The wheel always moves the whole gang, because the cap's bars move away from the pointer as it turns.
      wheel: (turn) => all.wheel(turn),
      drag(press) {
        if (press.button !== 'left' || held) return undefined
        if (press.part !== 'member') {
          if (frozenCap) return undefined
          setHeld(true)
          return travelDrag(all, travelPx(control), () => setHeld(false))
        }
        setFrozenCap((now) => ({ position: now?.position ?? mean, fingers: (now?.fingers ?? 0) + 1 }))
        const settle = (): void =>
          setFrozenCap((now) => (now && now.fingers > 1 ? { ...now, fingers: now.fingers - 1 } : undefined))
        const move = (index: number): Drag => travelDrag(member(index), travelPx(control), settle)
        if (!press.touch) return move(press.index)
        return pickThenDrag(press.index, members.length, (index) => control.focus(member(index)), move)
      },
    },
    props.disabled,
  )

  function viewKey({ key, repeat }: KeyboardEvent): boolean {
    if (key.toLowerCase() !== 'v') return false
    if (!repeat) switchView()
    return true
  }

  /** Left and right step between members, which is quicker than Tab among 24. */
  function memberKeys(index: number, event: KeyboardEvent): boolean {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return viewKey(event)
    control.focus(member(index + (event.key === 'ArrowLeft' ? -1 : 1)), true)
    return true
  }

  const positions = members.map((child) => quantity.scale.toPosition(child.value))
  const colors = positions.map((at, index) => (rgb && RGB_CHILD_COLORS[index]) || heatColor(at))
  return (
    <LinearControl kind="gca" of={props} control={control} held={held}>
      <div class="gw-gca-tracks">
        {positions.map((at, index) => (
          <div key={index} class="gw-gca-track">
            <div class="gw-slot" />
            <Carriage position={at}>
              <div class="gw-gca-marker" style={{ backgroundColor: colors[index] }} />
            </Carriage>
          </div>
        ))}
      </div>
      <Fill position={position} />
      <Carriage position={position}>
        <div
          class="gw-cap"
          data-part="cap"
          aria-keyshortcuts="V"
          style={{ '--gw-cap': rgb ? rgbColor(positions) : undefined }}
          {...control.slider(all, viewKey)}
        >
          <div class="gw-gca-screen">
            {view === 'macro' && (
              <>
                <div class="gw-gca-mean">{quantity.format(value)}</div>
                <div class="gw-gca-gauge">
                  <div
                    style={{
                      transform: `scaleX(${mean})`,
                      backgroundColor: rgb ? rgbColor(positions) : heatColor(mean),
                    }}
                  />
                </div>
              </>
            )}
          </div>
        </div>
        {view === 'micro' && (
          <div
            class="gw-gca-bars"
            data-below={position > 0.8 || undefined}
            data-staying={!!frozenCap || touched || undefined}
            data-touched={touched || undefined}
          >
            {members.map((child, index) => (
              <div
                key={index}
                class="gw-gca-bar"
                data-part="member"
                data-index={index}
                {...control.slider(member(index), (event) => memberKeys(index, event))}
              >
                <div
                  class="gw-gca-level"
                  style={{
                    transform: `scaleY(${Math.max(0.04, positions[index]!)})`,
                    backgroundColor: colors[index],
                  }}
                />
                <div class="gw-flag">
                  <div>{child.label}</div>
                  <div>{quantity.format(child.value)}</div>
                </div>
              </div>
            ))}
          </div>
        )}
      </Carriage>
    </LinearControl>
  )
}
