import { OFF_DB } from '../../mix/scales/decibels.ts'
import { describeQuantity } from '../../mix/scales/description.ts'
import { LINK_TYPES } from '../../mix/scales/links.ts'
import { decibels, panPosition } from '../../mix/scales/quantity.ts'
import { linearScale, snapTo } from '../../mix/scales/scale.ts'
import type { Keys } from './keys.ts'
import type {
  ButtonNode,
  FaderNode,
  GcaNode,
  KnobNode,
  LtpNode,
  MeterNode,
  Port,
  SelectorNode,
} from './panel.ts'
import { readKnobLook, readLabelLook, readSize, readTravelLook } from './read-looks.ts'
import { fixedPort, openPort, readPort, switchPort } from './read-port.ts'

const MOST_CHOICES = 64
const MOST_MEMBERS = 64
const MOST_LINKS = 64
const TRAVEL_RANGE = { minKey: 'value_min', maxKey: 'value_max', min: 0, max: 100 }

/** A control in a layout: its keys, its path and what it is called. */
export interface Entry {
  readonly keys: Keys
  readonly path: string
  readonly label: string
}

export function readKnob({ keys, path, label }: Entry): KnobNode {
  const look = readKnobLook(keys)
  const isPanner = look.knobStyle === 'panner'
  const read = readPort(keys, path, {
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
  const port = pans ? { ...read, quantity: { ...read.quantity, format, parse, detent } } : read
  const size = readSize(keys)
  const showTicks = keys.flag('show_ticks')
  // A wider arc would leave no room for the body.
  const widestArc =
    Math.min(size.width ?? size.height ?? 50, size.height ?? Infinity) * (showTicks ? 0.13 : 0.22)
  const inside = keys.flag('text_inside') ?? keys.flag('value_text_inside')
  return {
    kind: 'knob',
    label,
    port,
    ports: [port],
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
    links: (keys.objects('links', MOST_LINKS) ?? []).map((link) => ({
      path: link.text('path') ?? link.missing('path'),
      type: link.choice('link', LINK_TYPES) ?? 'linked',
      inverted: link.flag('invert'),
    })),
  }
}

function readChoices(keys: Keys, key: string): string[] | undefined {
  const labels = keys.list(key, MOST_CHOICES, (list, at) => list.text(at) ?? '')
  if (labels && labels.length < 2) keys.fail(key, 'this must list at least two labels')
  return labels
}

/** `value_default` is an index or a label. A number is an index, even among labels that are numbers. */
function choicePort({ keys, path }: Entry, labels: readonly string[]): Port {
  const given = keys.raw('value_default')
  const word = typeof given === 'string' ? given.trim().toLowerCase() : undefined
  const named = labels.findIndex((label) => label.toLowerCase() === word)
  if (named < 0 && word && !/^[-+]?[\d.]+$/.test(word))
    keys.fail('value_default', `this must be an index or one of ${labels.join(', ')}`)
  const index = named >= 0 ? named : typeof given === 'boolean' ? Number(given) : keys.number('value_default')
  return fixedPort(path, describeQuantity({ max: labels.length - 1, integer: true }), index ?? 0)
}

export function readSelector(entry: Entry): SelectorNode {
  const { keys, label } = entry
  const positions = readChoices(keys, 'positions') ?? ['OFF', 'ON']
  const port = choicePort(entry, positions)
  const look = {
    ...readKnobLook(keys),
    ...readSize(keys, 60),
    ...readLabelLook(keys),
    continuous: keys.flag('continuous'),
    resetValue: Number(port.initial),
  }
  return { kind: 'selector', label, port, ports: [port], positions, look }
}

export function readButton(entry: Entry): ButtonNode {
  const { keys, path, label } = entry
  const states = readChoices(keys, 'states')
  const port = states ? choicePort(entry, states) : switchPort(path, keys.flag('value_default') ?? false)
  return {
    kind: 'button',
    label,
    port,
    ports: [port],
    states,
    behaviour: keys.choice('behaviour', ['push', 'toggle', 'power-window', 'latching']) ?? 'toggle',
    color: keys.color('color'),
    size: readSize(keys),
  }
}

function meterPort(path: string, initialDb = OFF_DB): Port {
  return fixedPort(path, decibels(linearScale(OFF_DB, 144)), initialDb)
}

export function readMeter({ keys, path, label }: Entry): MeterNode {
  const [minDb, maxDb] = [keys.number('min', OFF_DB, 144) ?? -60, keys.number('max', OFF_DB, 144) ?? 6]
  if (minDb >= maxDb)
    keys.fail(
      keys.has('max') ? 'max' : 'min',
      `the minimum, ${minDb}, must be a number below the maximum, ${maxDb}`,
    )
  const port = meterPort(path, keys.number('value_default', OFF_DB, maxDb))
  const { width, height = keys.number('size', 40, 1000) } = readSize(keys)
  return {
    kind: 'meter',
    label,
    port,
    ports: [port],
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

export function readFader({ keys, path, label }: Entry): FaderNode {
  const port = readPort(keys, path, TRAVEL_RANGE)
  const look = {
    ...readTravelLook(keys, { width: 80, height: 250 }),
    capColor: keys.color('cap_color'),
    capLineColor: keys.color('cap_line_color'),
    capLine: keys.look('cap_line', ['lengthwise', 'crosswise']),
  }
  return { kind: 'fader', label, port, ports: [port], look, meter: undefined }
}

export function readMeteredFader(entry: Entry): FaderNode {
  const fader = readFader(entry)
  // A fader on a strip's level or gain gets that strip's signal.
  const owner = entry.path.replace(/^(master|ch\/[^/]+)\/(level|gain)$/, '$1')
  const port = meterPort(entry.keys.text('meter_path') ?? `${owner}/meter`)
  const label = `${entry.label} meter`
  const look = { showScale: true }
  const meter: MeterNode = { kind: 'meter', label, port, ports: [port], size: {}, showLabel: false, look }
  const width = Math.max(44, (readSize(entry.keys).width ?? 120) - 40)
  return { ...fader, meter, ports: [fader.port, port], look: { ...fader.look, width } }
}

export function readLtp({ keys, path, label }: Entry): LtpNode {
  const port = readPort(keys, path, TRAVEL_RANGE)
  const rotationPath = keys.text('rotation_path') ?? `${path}/rotation`
  const rotation = openPort(rotationPath, panPosition, keys.number('rotation_default') ?? 0)
  const knob = readKnobLook(keys)
  const capOutline = keys.color('cap_outline_color')
  const look = {
    ...readTravelLook(keys, { width: 100, height: 300 }),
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
  return { kind: 'ltp', label, port, rotation, ports: [port, rotation], look }
}

export function readGca({ keys, path, label }: Entry): GcaNode {
  const port = readPort(keys, path, TRAVEL_RANGE)
  const { scale } = port.quantity
  const rgb = keys.flag('is_rgb')
  const channels = keys.objects('channels', MOST_MEMBERS) ?? []
  const count = rgb ? 3 : (keys.integer('num_channels', 1, MOST_MEMBERS) ?? (channels.length || 4))
  const members = Array.from({ length: count }, (_, index) => ({
    ...port,
    path: channels[index]?.text('path') ?? `${path}/ch_${index + 1}`,
    label:
      channels[index]?.text('label') ?? (rgb ? ['Red', 'Green', 'Blue'][index]! : `${label} ${index + 1}`),
    initial: snapTo(scale, channels[index]?.number('default') ?? scale.min),
  }))
  if (members.some((member) => member.path === path))
    keys.fail('channels', `a child cannot have the path of its own GCA, "${path}"`)
  const travel = readTravelLook(keys, { width: 100, height: 400 })
  const look = { ...travel, tickColor: travel.tickColor ?? 'var(--gw-panel-tick)', rgb }
  return { kind: 'gca', label, port, members, ports: [port, ...members], look }
}
