import type { JSX } from 'preact'
import { Button } from '../button/button.tsx'
import { Knob } from '../knob/knob.tsx'
import { bearing, wrapDeg } from '../panner/angles.ts'
import { color } from '../parts/css-values.ts'
import type { CmdpGroup, CmdpProps } from './cmdp-props.ts'

function Eye({ shut }: { shut: boolean }): JSX.Element {
  return (
    <svg class="gw-cmdp-eye" viewBox="0 0 16 16" aria-hidden="true">
      <path d="M1.5,8Q4,3.5 8,3.5T14.5,8Q12,12.5 8,12.5T1.5,8Z" />
      {shut ? <path d="M3,13.5L13,2.5" /> : <circle cx="8" cy="8" r="1.8" />}
    </svg>
  )
}

function GroupRow({ panner, group }: { panner: CmdpProps; group: CmdpGroup }): JSX.Element {
  const { id, label, hidden = false, muted = false, soloed = false } = group
  const { disabled, onGroupChange } = panner
  const members = panner.sources.filter((source) => source.group === id)
  const ids = members.map((member) => member.id)
  // The knob points at the first member, and the others keep their angles from that one.
  const leadDeg = members[0]?.azimuthDeg ?? 0

  function rotate(bearingDeg: number): void {
    panner.onChange(
      members.map(({ id, azimuthDeg }) => ({ id, azimuthDeg: wrapDeg(azimuthDeg - leadDeg - bearingDeg) })),
    )
  }

  return (
    <li>
      <Knob
        label={`Rotate ${label}`}
        quantity={bearing}
        value={wrapDeg(-leadDeg)}
        onChange={rotate}
        onGrab={() => panner.onGrab?.(ids)}
        onRelease={() => panner.onRelease?.(ids)}
        disabled={disabled || members.length === 0}
        width={26}
        knobStyle="panner"
        indicatorColor={group.color ?? 'var(--gw-accent)'}
        endless
        noCenter
      />
      <span class="gw-cmdp-name" title={label} style={{ '--gw-source': color(group.color) }}>
        {label}
      </span>
      {onGroupChange && (
        <>
          <Button
            label={`Hide ${label}`}
            title="Hide"
            value={hidden}
            color="#a8adb5"
            disabled={disabled}
            onChange={(hidden) => onGroupChange({ id, hidden })}
          >
            <Eye shut={hidden} />
          </Button>
          <Button
            label={`Mute ${label}`}
            title="Mute"
            value={muted}
            color="#f0685c"
            disabled={disabled}
            onChange={(muted) => onGroupChange({ id, muted })}
          >
            M
          </Button>
          <Button
            label={`Solo ${label}`}
            title="Solo"
            value={soloed}
            color="#f2cf4a"
            disabled={disabled}
            onChange={(soloed) => onGroupChange({ id, soloed })}
          >
            S
          </Button>
        </>
      )}
    </li>
  )
}

/** The list of a CMDP's groups, each with a rotation knob and hide, mute and solo buttons. */
export function CmdpGroups({
  panner,
  groups,
}: {
  panner: CmdpProps
  groups: readonly CmdpGroup[]
}): JSX.Element {
  return (
    <ul class="gw-cmdp-groups" aria-label="Groups">
      {groups.map((group) => (
        <GroupRow key={group.id} panner={panner} group={group} />
      ))}
    </ul>
  )
}
