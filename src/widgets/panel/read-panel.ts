import { isJsonObject } from '../../mix/text/json-object.ts'
import { type ParsedJson, parseJson } from '../../mix/text/parse-json.ts'
import { TextError } from '../../mix/text/text-error.ts'
import { LayoutObject } from './layout-object.ts'
import type { BlockNode, Panel, PanelNode, WidgetNode } from './panel.ts'
import {
  type ControlEntry,
  readButton,
  readFader,
  readGca,
  readKnob,
  readLtp,
  readMeter,
  readMeteredFader,
  readSelector,
} from './read-controls.ts'
import { readCmdp, readMdp } from './read-panners.ts'

export { decodeText } from '../../mix/text/decode-text.ts'
export { type Panel, TextError }

const MAX_CHARACTERS = 2_000_000
const MAX_BLOCK_DEPTH = 12
const MAX_NODES = 2000
const MAX_VALUES = 10_000
const MAX_COLUMNS = 128

/** By type, in lower case and without punctuation. */
const READERS: Readonly<Record<string, (entry: ControlEntry) => WidgetNode>> = {
  compositefader: readGca,
  gca: readGca,
  customltp: readLtp,
  ltp: readLtp,
  mdp: readMdp,
  cmdp: readCmdp,
  knob: readKnob,
  selectorswitch: readSelector,
  customfader: readFader,
  fader: readFader,
  faderwithbargraph: readMeteredFader,
  bargraph: readMeter,
  needlevumeter: readMeter,
  guibuttontoggle: readButton,
}

const CHILD_KEYS = ['fields', 'blocks']

/** Walks a layout's tree, building its nodes and enforcing the limits on its size. */
class Reader {
  readonly widgets: WidgetNode[] = []
  #nodes = 0
  #values = 0

  /** Reads an object's child nodes. Entries that are not objects, such as a note or a version number, are skipped. */
  nodes(map: LayoutObject, chain: readonly string[], wanted = (_node: object): boolean => true): PanelNode[] {
    return map.names.flatMap((name) => {
      const json = map.raw(name)
      return isJsonObject(json) && wanted(json) ? this.node(map, name, chain) : []
    })
  }

  node(map: LayoutObject, name: string, parents: readonly string[]): PanelNode {
    if (++this.#nodes > MAX_NODES) map.fail(name, `a panel holds at most ${MAX_NODES} controls and blocks`)
    if (parents.length > MAX_BLOCK_DEPTH) map.fail(name, `blocks nest at most ${MAX_BLOCK_DEPTH} deep`)
    const keys = map.object(name)
    const chain = [...parents, name]
    const layout = keys.object('layout')
    const cell = {
      name,
      columnSpan: layout.integer('col_span', 1, MAX_COLUMNS) ?? 1,
      rowSpan: layout.integer('row_span', 1, MAX_COLUMNS) ?? 1,
    }
    const type = keys.text('type')
    const kind =
      type
        ?.normalize('NFKC')
        .toLowerCase()
        .replace(/[^a-z\d]/g, '') ?? ''
    if (kind === 'ocablock' || kind === 'ocabin' || (!type && CHILD_KEYS.some((key) => keys.has(key))))
      return { ...this.#block(keys, chain), ...cell }

    const defaultLabel = READERS[kind] === readGca ? 'Composite' : name.trim() || 'Control'
    const label = keys.text('label_active') ?? keys.text('label') ?? defaultLabel
    const widget: WidgetNode = Object.hasOwn(READERS, kind)
      ? READERS[kind]!({ keys, label, path: keys.text('path') ?? chain.join('/') })
      : { kind: 'unknown', type, label, parameters: [] }
    this.#values += widget.parameters.length
    if (this.#values > MAX_VALUES) map.fail(name, `a panel holds at most ${MAX_VALUES} values`)
    const node = { ...widget, ...cell }
    this.widgets.push(node)
    return node
  }

  #block(keys: LayoutObject, chain: readonly string[]): BlockNode {
    const sizing = keys.objects('column_sizing', MAX_COLUMNS) ?? []
    const columns = keys.integer('layout_columns', 1, MAX_COLUMNS) ?? 1
    return {
      kind: 'block',
      title: keys.text('description'),
      weights: Array.from({ length: columns }, (_, column) => sizing[column]?.number('weight', 0, 1000) ?? 1),
      children: CHILD_KEYS.flatMap((key) => this.nodes(keys.object(key), chain)),
    }
  }
}

function parseLayout(text: string): ParsedJson {
  if (text.length > MAX_CHARACTERS) throw new TextError('this is too long for a panel: the limit is 2 MB')
  return parseJson(text)
}

function objectOf({ json }: ParsedJson): Record<string, unknown> {
  if (isJsonObject(json)) return json
  throw new TextError(
    'a panel is a JSON object that maps names to controls, such as { "gain": { "type": "_Knob" } }',
  )
}

/** The plain JSON of a layout's text, however it was pasted. */
export function panelJson(text: string): Record<string, unknown> {
  return objectOf(parseLayout(text))
}

/** Reads a layout, given as text or as its JSON. Throws a TextError that names the line and key. */
export function readPanel(input: string | object): Panel {
  const layout: ParsedJson =
    typeof input === 'string' ? parseLayout(input) : { json: input, lineOf: () => undefined }
  const json = objectOf(layout)
  const reader = new Reader()
  // A node pasted without its name is given one.
  const nodes =
    typeof json.type === 'string'
      ? [
          reader.node(
            new LayoutObject({ panel: json }, [], (path) => layout.lineOf(path.slice(1))),
            'panel',
            [],
          ),
        ]
      : reader.nodes(new LayoutObject(json, [], layout.lineOf), [], (node) =>
          ['type', ...CHILD_KEYS].some((key) => key in node),
        )
  if (nodes.length === 0) throw new TextError('this holds no controls: nothing in it has a "type"')
  return { nodes, widgets: reader.widgets }
}
