// Reads each kind of control from a panel's JSON layout.

import { OFF_DB } from '../../mix/scales/decibels.ts'
import { describeQuantity } from '../../mix/scales/description.ts'
import { LINK_TYPES } from '../../mix/scales/links.ts'
import { decibels, panPosition } from '../../mix/scales/quantity.ts'
import { linearScale, snapTo } from '../../mix/scales/scale.ts'
import type { LayoutObject } from './layout-object.ts'
import type {
  ButtonNode,
  FaderNode,
  GcaNode,
  KnobNode,
  LtpNode,
  MeterNode,
  PanelParameter,
  SelectorNode,
} from './panel.ts'
import { readKnobLook, readLabelLook, readLinearLook, readSize } from './read-looks.ts'
import { adaptiveParameter, fixedParameter, readParameter, switchParameter } from './read-parameter.ts'

const MAX_CHOICES = 64
const MAX_MEMBERS = 64
const MAX_LINKS = 64
const LINEAR_RANGE = { minKey: 'value_min', maxKey: 'value_max', min: 0, max: 100 }

/** A control in a layout: its JSON, its path and its label. */
export interface ControlEntry {
  readonly keys: LayoutObject
  readonly path: string
  readonly label: string
}

export function readKnob({ keys, path, label }: ControlEntry): KnobNode {
  const look = readKnobLook(keys)
  const isPanner = look.knobStyle === 'panner'
  const read = readParameter(keys, path, {
    minKey: 'min',
    maxKey: 'max',
    min: isPanner ? -100 : 0,
    max: 100,
    initial: 0,
  })
  const { scale } = read.quantity
  const pans =
    isPanner && scale.min === -100 && scale.max === 100 && !keys.has('unit') && !read.quantity.points
  const { format, parse, detent } = panPosition
  const parameter = pans ? { ...read, quantity: { ...read.quantity, format, parse, detent } } : read
  const size = readSize(keys)
  const showTicks = keys.flag('show_ticks')
  // A wider arc would leave no room for the body.
  const widestArc =
    Math.min(size.width ?? size.height ?? 50, size.height ?? Infinity) * (showTicks ? 0.13 : 0.22)
  const inside = keys.flag('text_inside') ?? keys.flag('value_text_inside')
  return {
    kind: 'knob',
    label,
    parameter,
    parameters: [parameter],
    look: {
      ...look,
      ...size,
      ...readLabelLook(keys),
      arcWidth: Math.min(look.arcWidth ?? 5, widestArc),
      tickLength: look.tickLength ?? 10,
      showTicks,
      endless: keys.flag('infinity'),
      finePitch: keys.flag('fine_pitch'),
      valueText: inside ? 'inside' : keys.flag('show_value') === false ? undefined : 'below',
    },
    links: (keys.objects('links', MAX_LINKS) ?? []).map((link) => ({
      path: link.text('path') ?? link.missing('path'),
      type: link.choice('link', LINK_TYPES) ?? 'linked',
      inverted: link.flag('invert'),
    })),
  }
}

function readChoices(keys: LayoutObject, key: string): string[] | undefined {
  const labels = keys.list(key, MAX_CHOICES, (list, at) => list.text(at) ?? '')
  if (labels && labels.length < 2) keys.fail(key, 'this must list at least two labels')
  return labels
}

/** `value_default` is an index or a label. A number is an index, even among labels that are numbers. */
function choiceParameter({ keys, path }: ControlEntry, labels: readonly string[]): PanelParameter {
  const given = keys.raw('value_default')
  const word = typeof given === 'string' ? given.trim().toLowerCase() : undefined
  const named = labels.findIndex((label) => label.toLowerCase() === word)
  if (named < 0 && word && !/^[-+]?[\d.]+$/.test(word))
    keys.fail('value_default', `this must be an index or one of ${labels.join(', ')}`)
  const index = named >= 0 ? named : typeof given === 'boolean' ? Number(given) : keys.number('value_default')
  return fixedParameter(path, describeQuantity({ max: labels.length - 1, integer: true }), index ?? 0)
}

export function readSelector(entry: ControlEntry): SelectorNode {
  const { keys, label } = entry
  const positions = readChoices(keys, 'positions') ?? ['OFF', 'ON']
  const parameter = choiceParameter(entry, positions)
  const look = {
    ...readKnobLook(keys),
    ...readSize(keys, 60),
    ...readLabelLook(keys),
    continuous: keys.flag('continuous'),
    resetValue: Number(parameter.initial),
  }
  return { kind: 'selector', label, parameter, parameters: [parameter], positions, look }
}

export function readButton(entry: ControlEntry): ButtonNode {
  const { keys, path, label } = entry
  const states = readChoices(keys, 'states')
  const parameter = states
    ? choiceParameter(entry, states)
    : switchParameter(path, keys.flag('value_default') ?? false)
  return {
    kind: 'button',
    label,
    parameter,
    parameters: [parameter],
    states,
    behaviour: keys.choice('behaviour', ['push', 'toggle', 'power-window', 'latching']) ?? 'toggle',
    color: keys.color('color'),
    size: readSize(keys),
  }
}

function meterParameter(path: string, initialDb = OFF_DB): PanelParameter {
  return fixedParameter(path, decibels(linearScale(OFF_DB, 144)), initialDb)
}

export function readMeter({ keys, path, label }: ControlEntry): MeterNode {
  const [minDb, maxDb] = [keys.number('min', OFF_DB, 144) ?? -60, keys.number('max', OFF_DB, 144) ?? 6]
  if (minDb >= maxDb)
    keys.fail(
      keys.has('max') ? 'max' : 'min',
      `the minimum, ${minDb}, must be a number below the maximum, ${maxDb}`,
    )
  const parameter = meterParameter(path, keys.number('value_default', OFF_DB, maxDb))
  const { width, height = keys.number('size', 40, 1000) } = readSize(keys)
  return {
    kind: 'meter',
    label,
    parameter,
    parameters: [parameter],
    size: { width, height },
    showLabel: keys.flag('show_label') ?? true,
    look: {
      minDb,
      maxDb,
      linear: keys.flag('linear'),
      showScale: keys.flag('show_ticks') ?? true,
      showUnity: keys.flag('show_unity'),
      unityColor: keys.color('unity_color'),
    },
  }
}

export function readFader({ keys, path, label }: ControlEntry): FaderNode {
  const parameter = readParameter(keys, path, LINEAR_RANGE)
  const look = {
    ...readLinearLook(keys, { width: 80, height: 250 }),
    capColor: keys.color('cap_color'),
    capLineColor: keys.color('cap_line_color'),
    capLine: keys.look('cap_line', ['lengthwise', 'crosswise']),
  }
  return { kind: 'fader', label, parameter, parameters: [parameter], look, meter: undefined }
}

export function readMeteredFader(entry: ControlEntry): FaderNode {
  const fader = readFader(entry)
  // A fader on a strip's level or gain gets that strip's signal.
  const owner = entry.path.replace(/^(master|ch\/[^/]+)\/(level|gain)$/, '$1')
  const parameter = meterParameter(entry.keys.text('meter_path') ?? `${owner}/meter`)
  const label = `${entry.label} meter`
  const look = { showScale: true }
  const meter: MeterNode = {
    kind: 'meter',
    label,
    parameter,
    parameters: [parameter],
    size: {},
    showLabel: false,
    look,
  }
  const width = Math.max(44, (readSize(entry.keys).width ?? 120) - 40)
  return { ...fader, meter, parameters: [fader.parameter, parameter], look: { ...fader.look, width } }
}

export function readLtp({ keys, path, label }: ControlEntry): LtpNode {
  const parameter = readParameter(keys, path, LINEAR_RANGE)
  const rotationPath = keys.text('rotation_path') ?? `${path}/rotation`
  const rotation = adaptiveParameter(rotationPath, panPosition, keys.number('rotation_default') ?? 0)
  const knob = readKnobLook(keys)
  const capOutline = keys.color('cap_outline_color')
  const look = {
    ...readLinearLook(keys, { width: 100, height: 300 }),
    ...knob,
    fillColor: knob.fillColor ?? keys.color('cap_color'),
    outlineColor: knob.outlineColor ?? capOutline,
    outlineThickness: knob.outlineThickness ?? (capOutline ? 1 : 0),
    showCapTicks: knob.tickStyle !== undefined,
    freestyle: keys.flag('freestyle'),
    capRadius: keys.number('cap_radius', 8, 100),
    valueFollow: keys.flag('value_follow') ?? true,
    valueColor: keys.color('value_color'),
    valueHighlightColor: keys.color('value_highlight_color'),
  }
  return { kind: 'ltp', label, parameter, rotation, parameters: [parameter, rotation], look }
}

export function readGca({ keys, path, label }: ControlEntry): GcaNode {
  const parameter = readParameter(keys, path, LINEAR_RANGE)
  const { scale } = parameter.quantity
  const rgb = keys.flag('is_rgb')
  const channels = keys.objects('channels', MAX_MEMBERS) ?? []
  const count = rgb ? 3 : (keys.integer('num_channels', 1, MAX_MEMBERS) ?? (channels.length || 4))
  const members = Array.from({ length: count }, (_, index) => ({
    ...parameter,
    path: channels[index]?.text('path') ?? `${path}/ch_${index + 1}`,
    label:
      channels[index]?.text('label') ?? (rgb ? ['Red', 'Green', 'Blue'][index]! : `${label} ${index + 1}`),
    initial: snapTo(scale, channels[index]?.number('default') ?? scale.min),
  }))
  if (members.some((member) => member.path === path))
    keys.fail('channels', `a child cannot have the path of its own GCA, "${path}"`)
  const travel = readLinearLook(keys, { width: 100, height: 400 })
  const look = { ...travel, tickColor: travel.tickColor ?? 'var(--gw-panel-tick)', rgb }
  return { kind: 'gca', label, parameter, members, parameters: [parameter, ...members], look }
}
