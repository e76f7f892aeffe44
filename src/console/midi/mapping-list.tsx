import type { JSX } from 'preact'
import {
  changeMapping,
  isButton,
  type Mapping,
  removeMapping,
  typesFor,
} from '../../control/midi/mappings.ts'
import { isRelativeMode } from '../../control/midi/messages.ts'
import type { MidiControl } from '../../control/midi/midi-control.ts'
import { hasOwner, parseAddress } from '../../mix/parameters/address.ts'
import { labelOf } from '../../mix/parameters/labels.ts'
import { BUTTON_BEHAVIOURS } from '../../mix/scales/button-behaviours.ts'
import { useDesk } from '../desk-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { BEHAVIOUR_NAMES, describeControl, TYPE_NAMES } from './midi-labels.ts'

interface SelectProps<T extends string> {
  label: string
  options: readonly T[]
  names: Readonly<Record<T, string>>
  value: T
  onChange(value: T): void
}

function Select<T extends string>({ label, options, names, value, onChange }: SelectProps<T>): JSX.Element {
  if (options.length === 1) return <span class="midi-fixed">{names[value]}</span>
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
      {options.map((option) => (
        <option key={option} value={option}>
          {names[option]}
        </option>
      ))}
    </select>
  )
}

function Remove({ index, name }: { index: number; name: string }): JSX.Element {
  const state = useDesk()
  const remove = (): void => state.edit((mix) => removeMapping(mix, index))
  return <IconButton icon="close" label={`Remove ${name}`} quiet onClick={remove} />
}

interface RowProps {
  control: MidiControl
  mapping: Mapping
  index: number
}

function Row({ control, mapping, index }: RowProps): JSX.Element {
  const state = useDesk()
  const mix = state.client.mix.peek()
  const { address, port, type } = mapping
  const parameter = parseAddress(address)!
  const name = labelOf(mix, address)
  const change = (to: Partial<Mapping>): void => state.edit((now) => changeMapping(now, index, to))
  const inactiveReason =
    (!hasOwner(mix, parameter) && 'Not in this mix') ||
    (!control.ports.names.value.includes(port) && 'Not connected') ||
    (port === state.preferences.mackiePort.value && 'In use as Mackie')
  const checkbox = (key: 'takeover' | 'feedback', text: string): JSX.Element => (
    <label>
      <input type="checkbox" checked={mapping[key]} onChange={() => change({ [key]: !mapping[key] })} />
      {text}
    </label>
  )
  return (
    <fieldset class="midi-mapping" aria-label={name}>
      <p>
        <strong>{name}</strong> {inactiveReason && <em>{inactiveReason}</em>}
        <small>
          {describeControl(mapping)} · {port}
        </small>
      </p>
      <Select
        label="Kind of control"
        options={typesFor(mapping)}
        names={TYPE_NAMES}
        value={type}
        onChange={(type) => change({ type })}
      />
      {isButton(type) ? (
        <Select
          label="Behaviour"
          options={BUTTON_BEHAVIOURS}
          names={BEHAVIOUR_NAMES}
          value={mapping.button}
          onChange={(button) => change({ button })}
        />
      ) : isRelativeMode(type) || parameter.descriptor.type !== 'number' ? (
        <span />
      ) : (
        checkbox('takeover', 'Soft takeover')
      )}
      {checkbox('feedback', 'Feedback')}
      <Remove index={index} name={name} />
    </fieldset>
  )
}

export function MappingList({ control }: { control: MidiControl }): JSX.Element {
  const mappings = control.mappings.value
  if (!mappings.length) {
    return (
      <p class="midi-none">
        Nothing is mapped yet. Press Learn, touch a control on the screen, and move one on your controller.
      </p>
    )
  }
  return (
    <ul class="midi-mappings">
      {mappings.map((mapping, index) => (
        <li key={index}>
          {typeof mapping === 'string' ? (
            <div class="midi-mapping broken">
              <p>
                <strong>Mapping {index + 1}</strong> <em>Cannot be read</em>
                <small>{mapping}</small>
              </p>
              <Remove index={index} name={`mapping ${index + 1}`} />
            </div>
          ) : (
            <Row control={control} mapping={mapping} index={index} />
          )}
        </li>
      ))}
    </ul>
  )
}
