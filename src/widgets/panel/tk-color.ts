import { color } from '../parts/css-values.ts'

/** The brightest of each X11 colour's four shades, as in `red1`. The others are these shares of it, within 1 in 255. */
const BRIGHTEST = `
  antiquewhite:ffefdb aquamarine:7fffd4 azure:f0ffff bisque:ffe4c4 blue:0000ff brown:ff4040
  burlywood:ffd39b cadetblue:98f5ff chartreuse:7fff00 chocolate:ff7f24 coral:ff7256 cornsilk:fff8dc
  cyan:00ffff darkgoldenrod:ffb90f darkolivegreen:caff70 darkorange:ff7f00 darkorchid:bf3eff
  darkseagreen:c1ffc1 darkslategray:97ffff deeppink:ff1493 deepskyblue:00bfff dodgerblue:1e90ff
  firebrick:ff3030 gold:ffd700 goldenrod:ffc125 green:00ff00 honeydew:f0fff0 hotpink:ff6eb4
  indianred:ff6a6a ivory:fffff0 khaki:fff68f lavenderblush:fff0f5 lemonchiffon:fffacd lightblue:bfefff
  lightcyan:e0ffff lightgoldenrod:ffec8b lightpink:ffaeb9 lightsalmon:ffa07a lightskyblue:b0e2ff
  lightsteelblue:cae1ff lightyellow:ffffe0 magenta:ff00ff maroon:ff34b3 mediumorchid:e066ff
  mediumpurple:ab82ff mistyrose:ffe4e1 navajowhite:ffdead olivedrab:c0ff3e orange:ffa500 orangered:ff4500
  orchid:ff83fa palegreen:9aff9a paleturquoise:bbffff palevioletred:ff82ab peachpuff:ffdab9 pink:ffb5c5
  plum:ffbbff purple:9b30ff red:ff0000 rosybrown:ffc1c1 royalblue:4876ff salmon:ff8c69 seagreen:54ff9f
  seashell:fff5ee sienna:ff8247 skyblue:87ceff slateblue:836fff slategray:c6e2ff snow:fffafa
  springgreen:00ff7f steelblue:63b8ff tan:ffa54f thistle:ffe1ff tomato:ff6347 turquoise:00f5ff
  violetred:ff3e96 wheat:ffe7ba yellow:ffff00`
const SHADES = [1, 0.932, 0.804, 0.548]
const NOT_IN_CSS: ReadonlyMap<string, string> = new Map([
  ['navyblue', '#000080'],
  ['lightgoldenrod', '#eedd82'],
  ['lightslateblue', '#8470ff'],
  ['violetred', '#d02090'],
])

function hex(channels: readonly number[]): string {
  return `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`
}

function numbered(name: string, number: number): string | undefined {
  if (/^gr[ae]y$/.test(name)) return number > 100 ? undefined : hex(Array(3).fill(number * 2.55))
  const brightest = new RegExp(` ${name}:(..)(..)(..)`).exec(BRIGHTEST)?.slice(1)
  const fraction = SHADES[number - 1]
  return brightest && fraction
    ? hex(brightest.map((pair) => Number.parseInt(pair, 16) * fraction))
    : undefined
}

/** A CSS colour for a CSS or Tk one, such as `light grey`, `gray40` or `SteelBlue3`. Undefined for anything else. */
export function tkColor(text: string): string | undefined {
  const name = text.replace(/\s/g, '').toLowerCase()
  const [, family, number] = /^([a-z]+)(\d+)$/.exec(name) ?? []
  if (family) return numbered(family, Number(number))
  const deep = /^#(\w\w)\w{1,2}(\w\w)\w{1,2}(\w\w)\w{1,2}$/.exec(name)
  const css = deep
    ? `#${deep.slice(1).join('')}`
    : /^[a-z]+$/.test(name)
      ? (NOT_IN_CSS.get(name) ?? name)
      : text.trim()
  // A name that the browser does not know would paint nothing, so the theme's colour is used instead.
  return globalThis.CSS?.supports('color', css) === false ? undefined : color(css)
}
