import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser'
import { MAX_DEPTH } from './max-depth.ts'
import { normalisePastedJson } from './normalise-pasted-json.ts'
import { type KeyPath, TextError, truncate } from './text-error.ts'

export interface ParsedJson {
  readonly json: unknown
  lineOf(path: KeyPath): number | undefined
}

const PROBLEMS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  CommaExpected: 'a comma is missing after this value',
  ColonExpected: 'a colon is missing after this key',
  ValueExpected: 'a value is missing',
  PropertyNameExpected: 'a key in double quotes is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more after the outermost }; look for a } too many',
  UnexpectedEndOfString: 'a quote is not closed on its line',
  InvalidEscapeCharacter: 'a backslash in text must be written twice',
  InvalidCharacter: 'the text holds a control character',
}

/** The line of each key in an object or a list. It is a tree, as whole paths would repeat a long key for each child. */
type KeyLines = Map<string, { readonly line: number; inner?: KeyLines }>

function lineIn(lines: KeyLines | undefined, [key, ...rest]: KeyPath): number | undefined {
  const found = key === undefined ? undefined : lines?.get(String(key))
  return found && (lineIn(found.inner, rest) ?? found.line)
}

/** An object or a list that is still open. */
interface Open {
  readonly lines: KeyLines
  readonly entries: [key: string | number, value: unknown][]
  readonly line: number
  /** The key being read, or in a list the index. */
  key?: string | number
}

/**
 * A lenient JSON parser, which allows comments, trailing commas and curly quotes. It records each key's line number.
 */
export function parseJson(pasted: string): ParsedJson {
  let text = normalisePastedJson(pasted).trimEnd().replace(/[,;]$/, '')
  if (!text) throw new TextError('it is empty')
  if (/^\s*"/.test(text)) text = `{${text}}`

  let outermost: KeyLines | undefined
  const open: Open[] = []
  let json: unknown
  let lastLine = 1
  const path = (): KeyPath => open.flatMap(({ key }) => key ?? [])

  function enter(line: number, key?: string): void {
    const parent = open.at(-1)
    lastLine = line + 1
    if (!parent || (key === undefined && typeof parent.key !== 'number')) return
    parent.key = key ?? parent.entries.length
    parent.lines.set(String(parent.key), { line: lastLine })
  }

  function begin(line: number, key?: number): void {
    enter(line)
    if (open.length === MAX_DEPTH) throw new TextError(`this nests more than ${MAX_DEPTH} deep`, lastLine)
    const [parent, lines] = [open.at(-1), new Map()]
    if (parent) parent.lines.get(String(parent.key))!.inner = lines
    else outermost = lines
    open.push({ entries: [], lines, line: lastLine, key })
  }

  function add(value: unknown, line: number): void {
    const parent = open.at(-1)
    lastLine = line + 1
    if (parent) parent.entries.push([parent.key!, value])
    else json = value
  }

  function fail(code: ParseErrorCode, offset: number, length: number, line: number): never {
    const name = printParseErrorCode(code)
    const found = truncate(text.slice(offset, offset + length))
    const inner = open.at(-1)
    if (inner && offset >= text.length) {
      const problem = `the ${typeof inner.key === 'number' ? '[' : '{'} here is never closed`
      throw new TextError(problem, inner.line, path().slice(0, open.length - 1))
    }
    const problem = PROBLEMS[name] ?? `${found} is not JSON: keys and text go in double quotes`
    throw new TextError(problem, /^Co(mma|lon)/.test(name) ? lastLine : line + 1, path())
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin(line),
      onArrayBegin: (_offset, _length, line) => begin(line, 0),
      onObjectProperty: (key, _offset, _length, line) => enter(line, key),
      // A missing bracket is reported after its end, so the last one stays open for the message.
      onObjectEnd: (offset, _length, line) =>
        text[offset] === '}' && add(Object.fromEntries(open.pop()!.entries), line),
      onArrayEnd: (offset, _length, line) =>
        text[offset] === ']' &&
        add(
          open.pop()!.entries.map(([, value]) => value),
          line,
        ),
      onLiteralValue(value, _offset, _length, line) {
        enter(line)
        if (typeof value === 'number' && !Number.isFinite(value))
          throw new TextError('this number is too large', lastLine, path())
        add(value, line)
      },
      onError: fail,
    },
    { allowTrailingComma: true },
  )
  return { json, lineOf: (to) => lineIn(outermost, to) }
}
