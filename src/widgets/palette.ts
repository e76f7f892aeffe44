/**
 * Each `--gw-*` property: dark, then light if that differs. In the light theme caps, screens and meter wells
 * stay dark, as on a pale desk, so that signal colours keep their contrast.
 */
const PALETTE: Readonly<Record<string, readonly [dark: string, light?: string]>> = {
  background: ['#2b2b2b', '#ecedef'],
  track: ['#444444', '#c3c6cc'],
  text: ['#dcdcdc', '#1d1f23'],
  'text-dim': ['#a8a8a8', '#555a62'],
  accent: ['#f4902c', '#ee8419'],
  'on-accent': ['#17130e'],
  rotary: ['#33a1fd', '#0b74d1'],
  well: ['#131415', '#ffffff'],
  slot: ['#0e0f10', '#3a3d43'],
  button: ['#3a3c40', '#d8dade'],
  tick: ['#5e6064', '#a3a7ae'],
  cap: ['#43474e', '#474b53'],
  'cap-line': ['#f1f1ee'],
  edge: ['rgb(255 255 255 / 0.07)', 'rgb(255 255 255 / 0.8)'],
  shadow: ['rgb(0 0 0 / 0.55)', 'rgb(24 28 36 / 0.32)'],
  focus: ['#8cc8ff', '#0a5fb4'],
  error: ['#ff8a80', '#b3261e'],
  'meter-well': ['#131415', '#26282c'],
  'meter-unity': ['#8d9096', '#a9adb4'],
  'meter-ok': ['#0ad45c'],
  'meter-warn': ['#d6ec52'],
  'meter-clip': ['#c12038'],
  floor: ['#1c1d1f', '#fafbfc'],
  'ink-darkest': ['0.72', '0'],
  'ink-lightest': ['1', '0.48'],
}

function rule(selector: string, declare: (name: string, dark: string, light: string) => string): string {
  const lines = Object.entries(PALETTE).map(([name, [dark, light = dark]]) => declare(name, dark, light))
  return `:where(${selector}) { ${lines.join('; ')} }`
}

/**
 * The rules have no specificity, so any rule of the page's wins. A default set on a shadow host would hide what
 * the host inherits, and a property cannot fall back on itself, so defaults are filled in one level down.
 */
export const paletteStyles: string = [
  rule(':host', (name, dark) => `--gw-host-${name}: var(--gw-${name}, ${dark})`),
  rule(':host > *', (name) => `--gw-${name}: var(--gw-host-${name})`),
  rule(':root, [data-theme="dark"], :host([data-theme="dark"])', (name, dark) => `--gw-${name}: ${dark}`),
  rule('[data-theme="light"], :host([data-theme="light"])', (name, _, light) => `--gw-${name}: ${light}`),
].join('\n')
