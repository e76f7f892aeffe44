// Reads the size and appearance keys of a panel's JSON layout.

import type { KnobProps } from '../knob/knob.tsx'
import type { KnobLook } from '../knob/knob-face.tsx'
import type { LinearLook } from '../parts/linear-control.tsx'
import type { LayoutObject } from './layout-object.ts'
import type { Size } from './panel.ts'

const MAX_PX = 4000
const MAX_TICKS = 200

/** `width` and `height` may be in the node or in its `layout`. */
export function readSize(keys: LayoutObject, minPx = 20): Size {
  const layout = keys.object('layout')
  // As in Tk, a size of zero means that none is given.
  const side = (key: string): number | undefined => {
    const length = layout.number(key, 0, MAX_PX) || keys.number(key, 0, MAX_PX)
    return length ? Math.max(minPx, length) : undefined
  }
  return { width: side('width'), height: side('height') }
}

export function readLabelLook(keys: LayoutObject): Pick<KnobProps, 'showLabel' | 'labelPosition'> {
  return {
    showLabel: keys.flag('show_label') ?? true,
    labelPosition: keys.look('label_Text_position', ['top', 'bottom', 'left', 'right']) ?? 'top',
  }
}

export function readKnobLook(keys: LayoutObject): KnobLook {
  const pointerLength = keys.number('pointer_length', 0, MAX_PX)
  return {
    knobStyle: keys.look('knob_style', ['standard', 'panner', 'dial']),
    shape: keys.look('shape', ['circle', 'octagon', 'gear']),
    teeth: keys.integer('knob_teeth', 3, 120),
    indicatorColor: keys.color('indicator_color'),
    arcWidth: keys.number('arc_width', 0, 200),
    fillColor: keys.color('knob_fill_color'),
    outlineColor: keys.color('knob_outline_color'),
    outlineThickness: keys.number('knob_outline_thickness', 0, 20),
    gradientLevel: keys.number('gradient_level', 0, 5),
    pointerStyle: keys.look('pointer_style', ['line', 'triangle', 'notch']),
    pointerLength,
    // With neither a length nor an offset, the pointer keeps its place at the rim.
    pointerOffset: keys.number('pointer_offset', 0, MAX_PX) || (pointerLength === undefined ? undefined : 0),
    noCenter: keys.flag('no_center'),
    tickStyle: keys.look('tick_style', ['simple', 'numeric', 'dots']),
    tickLength: keys.number('tick_length', 0, 200),
  }
}

function fontFamily(name: string | undefined): string | undefined {
  const family = name?.replace(/[^\p{L}\d -]/gu, '').trim()
  return family ? `"${family}", sans-serif` : undefined
}

/** A Tk font: a size, `"Helvetica 10 bold"`, or `["Helvetica", 10]`. */
function readFont(layout: LayoutObject): Pick<LinearLook, 'fontFamily' | 'fontSize'> {
  const font = layout.raw('font')
  const words = [font].flat().filter((word) => typeof word === 'string' || typeof word === 'number')
  const [, family, size] = /^(\D*)(\d+)?/.exec(words.join(' '))!
  return {
    fontFamily: fontFamily(family),
    fontSize: size ? Math.min(72, Math.max(6, Number(size))) : undefined,
  }
}

export function readLinearLook(keys: LayoutObject, defaults: Required<Size>): LinearLook {
  const layout = keys.object('layout')
  const { width = defaults.width, height = defaults.height } = readSize(keys, 44)
  const tickSize = keys.number('tick_size', 0, 200)
  return {
    width,
    height: Math.max(100, height),
    ...readFont(layout),
    showLabel: keys.flag('show_label') ?? true,
    labelColor: layout.color('colour') ?? layout.color('color'),
    borderWidth: keys.number('border_width', 0, 20),
    borderColor: keys.color('border_color'),
    ticks: keys.list('ticks', MAX_TICKS, (list, at) => list.number(at) ?? list.missing(at)),
    tickInterval: keys.number('tick_interval', 0),
    showTicks: keys.flag('show_ticks') ?? true,
    // A size below 1 is a fraction of the control's half-width.
    tickSize: tickSize !== undefined && tickSize < 1 ? (tickSize * width) / 2 : tickSize,
    tickThickness: keys.number('tick_thickness', 0, 20),
    tickColor: keys.color('tick_color'),
    tickFontFamily: fontFamily(keys.text('tick_font_family')),
    tickFontSize: keys.number('tick_font_size', 6, 72),
  }
}
