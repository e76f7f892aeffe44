// Reads MDPs and CMDPs from a panel's JSON layout.

import { plainQuantity, type Quantity } from '../../mix/scales/quantity.ts'
import { clamp, linearScale } from '../../mix/scales/scale.ts'
import { elevationAngle, turnAngle, wrapDeg } from '../panner/angles.ts'
import type { LayoutObject } from './layout-object.ts'
import type { CmdpChannel, CmdpGroupConfig, CmdpNode, MdpNode, PanelParameter } from './panel.ts'
import type { ControlEntry } from './read-controls.ts'
import { readSize } from './read-looks.ts'
import { fixedParameter, readParameter, switchParameter } from './read-parameter.ts'

const MIN_PANNER_PX = 160
const MAX_SOURCES = 128
const MAX_GROUPS = 32

const between = (min: number, max: number): Quantity => plainQuantity(linearScale(min, max))

/** Sources have an elevation only if the layout gives one. */
function readElevation(keys: LayoutObject, path: string, defaultDeg?: number): PanelParameter | undefined {
  const deg = keys.number('elevation') ?? defaultDeg
  return deg === undefined ? undefined : fixedParameter(`${path}/elevation`, elevationAngle, deg)
}

export function readMdp({ keys, path, label }: ControlEntry): MdpNode {
  const [x, y] = [keys.number('initial_x', 0, 3900), keys.number('initial_y', 0, 3900)]
  const sizeFor = (place = 0): number => Math.max(360, place + 100)
  const { width = sizeFor(x), height = sizeFor(y) } = readSize(keys, MIN_PANNER_PX)
  const trackLength = Math.min(200, width / 2, height / 2)
  const ltp = keys.object('ltp')
  const [min, max] = [ltp.number('rotation_min') ?? -130, ltp.number('rotation_max') ?? 130]
  if (min >= max) {
    const key = ltp.has('rotation_max') ? 'rotation_max' : 'rotation_min'
    ltp.fail(key, `the minimum, ${min}, must be a number below the maximum, ${max}`)
  }
  // With the cap on the area's edge, the middle of the track may lie beyond it.
  const axis = (side: number): Quantity => between(-trackLength / 2, side + trackLength / 2)
  const parameters = {
    x: fixedParameter(`${path}/x`, axis(width), clamp(x ?? width / 2, 0, width)),
    y: fixedParameter(`${path}/y`, axis(height), clamp(y ?? height / 2, 0, height)),
    angle: fixedParameter(`${path}/angle`, turnAngle, wrapDeg(keys.number('angle') ?? 0)),
    slide: readParameter(ltp, `${path}/ltp`, { minKey: 'value_min', maxKey: 'value_max', min: 0, max: 100 }),
    level: fixedParameter(`${path}/ltp/rotation`, between(min, max), ltp.number('rotation_default') ?? 0),
  }
  const color = keys.color('color')
  const elevation = readElevation(keys, path)
  return {
    kind: 'mdp',
    label,
    ...parameters,
    elevation,
    parameters: Object.values(parameters).concat(elevation ?? []),
    size: { width, height },
    trackLength,
    color,
  }
}

/** Wraps an angle into 0..360. */
export function screenAngle(deg: number): number {
  return ((deg % 360) + 360) % 360
}

function readChannel(
  keys: LayoutObject,
  path: string,
  index: number,
  all: readonly LayoutObject[],
): CmdpChannel {
  const percentQuantity = between(0, 100)
  const angle = screenAngle(keys.number('angle') ?? 270 + (index * 360) / all.length)
  return {
    label: keys.text('name') ?? keys.text('id') ?? String(index + 1),
    group: keys.text('group'),
    elevation: readElevation(keys, path, all.some((each) => each.has('elevation')) ? 0 : undefined),
    depth: fixedParameter(`${path}/val`, percentQuantity, keys.number('depth') ?? 50),
    level: fixedParameter(`${path}/rot`, percentQuantity, keys.number('level') ?? 50),
    angle: fixedParameter(`${path}/angle`, between(0, 360), angle),
    mute: switchParameter(`${path}/mute`, keys.flag('mute') ?? false),
    visible: switchParameter(`${path}/visible`, keys.flag('visible') ?? true),
  }
}

function readGroup(keys: LayoutObject | undefined, path: string, name: string): CmdpGroupConfig {
  return {
    name,
    color: keys?.color('color'),
    mute: switchParameter(`${path}/mute`, keys?.flag('mute') ?? false),
    solo: switchParameter(`${path}/solo`, false),
    visible: switchParameter(`${path}/visible`, keys?.flag('visible') ?? true),
  }
}

export function readCmdp({ keys, path, label }: ControlEntry): CmdpNode {
  const channels = (keys.objects('channels', MAX_SOURCES) ?? []).map((channel, index, all) =>
    readChannel(channel, `${path}/ch${index}`, index, all),
  )
  const configs = new Map(
    keys
      .objects('group_configs', MAX_GROUPS)
      ?.map((group) => [group.text('name') ?? group.missing('name'), group]),
  )
  const names = new Set([...configs.keys(), ...channels.flatMap(({ group }) => group ?? [])])
  const groups = [...names].map((name, index) => readGroup(configs.get(name), `${path}/group${index}`, name))
  const size = readSize(keys, MIN_PANNER_PX)
  const { width = size.height ?? 480, height = width + (groups.length ? 48 : 0) } = size
  const parameters = [
    ...channels.flatMap(({ depth, level, angle, mute, visible }) => [depth, level, angle, mute, visible]),
    ...channels.flatMap(({ elevation }) => elevation ?? []),
    ...groups.flatMap(({ mute, solo, visible }) => [mute, solo, visible]),
  ]
  return { kind: 'cmdp', label, channels, groups, parameters, size: { width, height } }
}
