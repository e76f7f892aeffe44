import type { JSX } from 'preact'
import { useMemo, useRef, useState } from 'preact/hooks'
import { addressesOf, type Parameter, parseAddress } from '../../mix/parameters/address.ts'
import type { OwnerPath } from '../../mix/parameters/builders.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import { useConsole } from '../console-state.ts'
import { useStyles } from '../parts/use-styles.ts'
import { ownerName } from '../timeline/row-labels.ts'
import styles from './midi.css?inline'
import { describeControl, TYPE_NAMES } from './midi-labels.ts'
import { useLearnTarget } from './use-learn-target.ts'

/** One list for the owner and one for its parameter, because a single list would hold thousands of addresses. */
function AddressPicker({ target }: { target: Parameter | undefined }): JSX.Element {
  const { session } = useConsole()
  const mix = session.mix.peek()
  const all = useMemo(
    () => addressesOf(mix).map((address) => parseAddress(address)!),
    [session.outline.value],
  )
  const owners = new Map<OwnerPath, Parameter>(all.map((parameter) => [parameter.owner, parameter]))
  const [picked, setPicked] = useState('')
  const owner = target?.owner ?? [...owners.keys()].find((each) => each === picked) ?? ''
  function pick(nextOwner: string, optionValue: string): void {
    setPicked(nextOwner)
    session.lastTouched.value = parseAddress(optionValue)?.address
  }
  return (
    <div class="midi-picker">
      <select aria-label="Strip" value={owner} onChange={(event) => pick(event.currentTarget.value, '')}>
        <option value="">Strip…</option>
        {[...owners].map(([each, parameter]) => (
          <option key={each} value={each}>
            {ownerName(mix, each) + (parameter.kind === 'gang' ? ' GCA' : '')}
          </option>
        ))}
      </select>
      <select
        aria-label="Parameter"
        disabled={!owner}
        value={target?.address ?? ''}
        onChange={(event) => pick(owner, event.currentTarget.value)}
      >
        <option value="">Parameter…</option>
        {all
          .filter((parameter) => parameter.owner === owner)
          .map(({ address, descriptor }) => (
            <option key={address} value={address}>
              {descriptor.label}
            </option>
          ))}
      </select>
    </div>
  )
}

/** Prompts for the next step of MIDI learn. It has a row of its own, so that it covers no control. */
export function LearnBar(): JSX.Element {
  const state = useConsole()
  const { session } = state
  const { learner, ports } = state.midi.control.value!
  const root = useRef<HTMLElement>(null)
  const { target } = learner
  const learnt = learner.learnt.value
  const name = (address: string): string => labelOf(session.mix.peek(), address)
  useStyles(root, styles)
  useLearnTarget(root, session)

  function prompt(): [subject: string, next: string] {
    if (!ports.names.value.some((port) => port !== state.preferences.mackiePort.value))
      return ['No controller to learn from', 'Plug one in. A Mackie Control needs no learning.']
    if (target && learner.receiving.value)
      return [name(target.address), 'Listening. Move it a little more, then let go.']
    if (target)
      return [name(target.address), 'Now move a control on your controller. Turn an encoder both ways.']
    if (!learnt) return ['Touch a control on the screen', 'Or pick a parameter from the lists.']
    const kind = learnt.type === 'bend' ? '' : `${TYPE_NAMES[learnt.type]} on `
    return [
      `${name(learnt.address)} is mapped`,
      `${kind}${describeControl(learnt)}. Try it, or touch the next control.`,
    ]
  }

  const [subject, next] = prompt()
  return (
    <section ref={root} class="midi-learn" aria-label="MIDI learn" data-armed={target ? '' : undefined}>
      <p role="status">
        <strong>{subject}</strong> {next}
      </p>
      <AddressPicker target={target} />
      <button type="button" class="button" onClick={() => state.open('midi')}>
        Mappings
      </button>
      <button type="button" class="button primary" onClick={() => learner.setActive(false)}>
        Done
      </button>
    </section>
  )
}
