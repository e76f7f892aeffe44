import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { decodeText, panelJson, readPanel, TextError } from '../../../src/widgets/panel/read-panel.ts'
import { hasSharedData, sharedData } from '../../support/shared-data.ts'

const widget = (keys) => readPanel({ it: keys }).widgets[0]

function refusal(input) {
  try {
    readPanel(input)
  } catch (error) {
    expect(error).toBeInstanceOf(TextError)
    return error
  }
  throw new Error('The layout was accepted.')
}

describe('pasted text', () => {
  test('curly quotes, comments, odd spaces, trailing commas and missing braces are forgiven', () => {
    const text = [
      '```json',
      '“pad”:\u00a0{ // the “big” one',
      '„type“: ”_Knob”, /* it’s 12" */',
      '"label_active”: “The “Big”, bad 12″ one”,',
      '“min”: −6, “ticks”: [1, 2,],\u200b',
      '},',
      '```',
    ].join('\r\n')
    expect(panelJson(text)).toEqual({
      pad: { type: '_Knob', label_active: 'The “Big”, bad 12″ one', min: -6, ticks: [1, 2] },
    })
  })

  test('proper JSON reads as JSON.parse reads it, whatever its text holds', () => {
    const awkward = fc.string({ unit: fc.constantFrom(...'“”„″"\\/*,:{}]−\u00a0 a\n`') })
    const layouts = fc.dictionary(
      awkward,
      fc.oneof(awkward, fc.array(awkward), fc.jsonValue({ maxDepth: 3 })),
    )
    const agrees = (json, indent) => {
      const text = JSON.stringify(json, null, indent)
      expect(JSON.stringify(panelJson(text))).toBe(JSON.stringify(JSON.parse(text)))
    }
    fc.assert(fc.property(layouts, fc.constantFrom(0, 2), agrees), { seed: 1, numRuns: 300 })
  })

  test('files in UTF-8, UTF-16 and Windows-1252 give the same text', () => {
    const text = '“é”'
    const little = (source) => Buffer.from(source, 'utf16le')
    for (const bytes of [
      Buffer.from(`\uFEFF${text}`),
      little(`\uFEFF${text}`),
      little(`\uFEFF${text}`).swap16(),
      little(text),
      little(text).swap16(),
      Uint8Array.of(0x93, 0xe9, 0x94),
    ]) {
      expect(decodeText(bytes)).toBe(text)
    }
  })
})

describe('errors', () => {
  test('a stray byte spoils only itself, and an unnamed Cyrillic code page is refused', () => {
    expect(decodeText(Uint8Array.of(...Buffer.from('éé'), 0xeb))).toBe('éé\uFFFD')
    expect(() => decodeText(Uint8Array.of(0x7b, 0x0a, 0xc7, 0xe2, 0xf3, 0xea))).toThrow(/^Line 2: .*UTF-8/)
  })

  const knob = (line) => `{\n"a": {\n"type": "_Knob",\n${line}\n}\n}`
  test.each([
    ['a missing comma', knob('"min": 0\n"max": 9'), 4, 'a.min', /comma/],
    ['a missing colon', knob('"min" 0'), 4, 'a.min', /colon/],
    ['an open quote', knob('"label_active": "Pan,\n"min": 0'), 4, 'a.label_active', /quote/],
    ['a bare word', knob('"shape": gear'), 4, 'a.shape', /gear is not JSON/],
    ['a word for a number', knob('"min": 0,\n"max": "loud"'), 5, 'a.max', /number.*"loud"/],
    ['a number that reads two ways', knob('"max": "1,000"'), 4, 'a.max', /"1,000"/],
    ['an empty range', knob('"min": 5,\n"max": 5'), 5, 'a.max', /below the maximum/],
    ['a logarithm of zero', knob('"scale": "logarithmic"'), 4, 'a.scale', /zero/],
    [
      'an unknown link',
      knob('"links": [\n{"path": "b"},\n{"path": "c", "link": "up"}]'),
      6,
      'a.links[1].link',
      /left/,
    ],
    ['a brace left open', '{\n"a": {\n"type": "_Knob"', 2, 'a', /never closed/],
  ])('%s is given its line and key', (_name, text, line, key, problem) => {
    const error = refusal(text)
    expect(error).toMatchObject({ line, key, message: expect.stringMatching(problem) })
    expect(error.message).toContain(`Line ${line}, key "${key}"`)
  })

  test('an object has no lines, so its error names the key', () => {
    expect(refusal({ a: { type: '_GCA', channels: [{}, { default: [] }] } }).message).toMatch(
      /^Key "a\.channels\[1\]\.default"/,
    )
  })

  test('what is no panel, or too much of one, is refused with the reason', () => {
    const loop = { type: 'OcaBlock', fields: {} }
    loop.fields.again = loop
    const crowd = Object.fromEntries(Array.from({ length: 2001 }, (_, at) => [at, { type: '_Knob' }]))
    expect(refusal(' ').message).toMatch(/empty/)
    expect(refusal('[1]').message).toMatch(/JSON object/)
    expect(refusal({ format: 'a mix', values: {} }).message).toMatch(/no controls/)
    expect(refusal('['.repeat(100_000)).message).toMatch(/64 deep/)
    expect(refusal(' '.repeat(2_000_001)).message).toMatch(/2 MB/)
    expect(refusal({ loop }).message).toMatch(/12 deep/)
    expect(refusal(crowd).message).toMatch(/2000/)
  })
})

describe('keys', () => {
  test('a path is the node’s own, else its chain of keys, and other values hang under it', () => {
    const fields = {
      a: { type: '_LTP' },
      b: { type: '_LTP', path: 'ch/b/level', rotation_path: 'ch/b/pan' },
      c: { type: 'GCA', channels: [{}, { path: 'x' }] },
      d: { type: '_MDP' },
      e: { type: '_CMDP', channels: [{}] },
    }
    const { widgets } = readPanel({ T: { type: 'OcaBin', blocks: { U: { type: 'OcaBlock', fields } } } })
    expect(
      widgets.map(({ parameters }) => parameters.map(({ path }) => path.replace('T/U/', '')).join(' ')),
    ).toEqual([
      'a a/rotation',
      'ch/b/level ch/b/pan',
      'c c/ch_1 x',
      'd/x d/y d/angle d/ltp d/ltp/rotation',
      'e/ch0/val e/ch0/rot e/ch0/angle e/ch0/mute e/ch0/visible',
    ])
  })

  test('a bare node takes its type’s defaults', () => {
    const middle = { resetValue: 50, scale: { min: 0, max: 100 } }
    expect(widget({ type: '_LTP' })).toMatchObject({
      parameter: { initial: 50, quantity: middle },
      look: { width: 100, height: 300, valueFollow: true },
    })
    expect(widget({ type: '_Knob' })).toMatchObject({
      parameter: { initial: 0, quantity: middle },
      look: { arcWidth: 5, tickLength: 10, showLabel: true },
    })
    expect(widget({ type: '_Knob', knob_style: 'panner' }).parameter.quantity.scale.min).toBe(-100)
    expect(widget({ type: '_GCA' }).label).toBe('Composite')
    expect(widget({ type: '_GCA', value_min: -9 }).members.map(({ initial }) => initial)).toEqual([
      -9, -9, -9, -9,
    ])
    expect(widget({ type: 'SelectorSwitch', value_default: 'on' }).parameter.initial).toBe(1)
  })

  test('a long key over a long list does not multiply in memory, and lines are still known', () => {
    const text = `{"${'k'.repeat(1_000_000)}": [${'0,'.repeat(10_000)}0],\n"it": {"type": "_Knob",\n"min": "x"}}`
    expect(refusal(text)).toMatchObject({ line: 3, key: 'it.min' })
  })

  test('an object in place of a number is named as one, whatever keys it has', () => {
    expect(refusal({ it: { type: '_Knob', min: { toString: 0 } } }).message).toContain('but is an object')
  })

  test('defaults are clamped, numbers may be text, and unknown types keep their name', () => {
    expect(widget({ type: '_Knob', value_default: 250, wibble: [] }).parameter.initial).toBe(100)
    expect(widget({ type: '_Knob', min: '-1e1', value_default: ' −6,5' }).parameter.initial).toBe(-6.5)
    expect(widget({ type: 'constructor' })).toMatchObject({
      kind: 'unknown',
      type: 'constructor',
      label: 'it',
    })
  })

  test.each([
    ['light grey', 'lightgrey'],
    ['gray40', '#666666'],
    ['OrangeRed3', '#cd3700'],
    ['navy blue', '#000080'],
    ['#ffff80000000', '#ff8000'],
    ['url(picture.png)', undefined],
  ])('the colour %s is %s, as in X11’s table', (name, css) => {
    expect(widget({ type: '_GCA', tick_color: name, border_color: name }).look.borderColor).toBe(css)
  })
})

test.skipIf(!hasSharedData)('a layout pasted from a web page keeps its values', () => {
  const [gca] = readPanel(decodeText(readFileSync(sharedData('panels/pasted-from-a-web-page.txt')))).widgets
  expect(gca.members).toMatchObject([
    { label: 'Left', initial: -4 },
    { label: 'Right', initial: -4 },
    { label: 'Far', initial: -10 },
  ])
})
