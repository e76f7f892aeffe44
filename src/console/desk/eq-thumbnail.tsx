import type { JSX } from 'preact'
import type { StripPath } from '../../mix/parameters/builders.ts'
import { addressIn } from '../../mix/parameters/builders.ts'
import { useDesk } from '../desk-state.ts'
import { inspect } from '../strip-actions.ts'
import { useValues } from '../use-parameter.ts'
import { affectsSound, responsePath, useEqBands } from './eq-curve.ts'
import type { OwnerProps } from './strip-parts.tsx'

/** A small EQ curve, with labels for the gate and compressor when they are on. A click opens the Channel view. */
export function EqThumbnail({ owner, name }: OwnerProps<StripPath>): JSX.Element {
  const state = useDesk()
  const filters = useEqBands(owner).filter((band) => band.on && affectsSound(band))
  const [gate, compressor] = useValues<boolean>([addressIn(owner, 'gate/on'), addressIn(owner, 'comp/on')])
  const flat = filters.length === 0
  const plot = { sampleRate: state.client.outline.peek().sampleRate, rangeDb: 12, points: flat ? 2 : 40 }
  return (
    <button
      type="button"
      class="eq-thumbnail"
      aria-label={`${name} EQ and dynamics`}
      title="EQ and dynamics"
      data-flat={flat || undefined}
      onClick={() => inspect(state, owner)}
    >
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        <path d={responsePath(filters, plot)} />
      </svg>
      <span aria-hidden="true">{[gate && 'GATE', compressor && 'COMP'].filter(Boolean).join(' ')}</span>
    </button>
  )
}
