import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseAst } from 'vite'

const TSC = fileURLToPath(new URL('../node_modules/typescript/bin/tsc', import.meta.url))
/** The keys of the syntax tree under which one declaration names another. */
const REFERENCES = ['typeName', 'exprName', 'superClass', 'expression']

function declaredNames(statement) {
  const { id, declarations } = statement.declaration ?? statement
  return (declarations?.map((each) => each.id) ?? (id ? [id] : [])).map(({ name }) => name)
}

function* nodesIn(node) {
  if (typeof node !== 'object' || !node) return
  yield node
  for (const inner of Object.values(node)) yield* nodesIn(inner)
}

const firstName = (node) => node?.name ?? (node && firstName(node.left ?? node.object))

/** The statements and specifiers that the entries' exports lead to, by file. */
function reach(folder, entries) {
  const files = new Map()
  function open(path) {
    if (!files.has(path)) {
      const text = readFileSync(join(folder, `${path}.d.ts`), 'utf8')
      files.set(path, { text, body: parseAst(text, { lang: 'dts' }).body, kept: new Set() })
    }
    return files.get(path)
  }
  function follow(path, source, name) {
    if (source.startsWith('.')) need(join(dirname(path), source.replace(/\.tsx?$/, '')), name)
  }
  function keep(path, statement, specifier) {
    const { kept } = open(path)
    if (kept.has(specifier ?? statement)) return
    kept.add(statement).add(specifier)
    if (specifier && !statement.source) return need(path, specifier.local.name)
    if (specifier) return follow(path, statement.source.value, (specifier.imported ?? specifier.local).name)
    for (const node of nodesIn(statement)) {
      if (node.type === 'TSImportType') follow(path, node.source.value, firstName(node.qualifier))
      for (const name of REFERENCES.map((key) => firstName(node[key]))) if (name) need(path, name)
    }
  }
  function need(path, name) {
    for (const statement of open(path).body) {
      const specifier = statement.specifiers?.find((each) => (each.exported ?? each.local).name === name)
      if (specifier || declaredNames(statement).includes(name)) keep(path, statement, specifier)
    }
  }
  for (const path of entries) {
    for (const statement of open(path).body) {
      if (statement.type === 'ImportDeclaration') continue
      if (!statement.specifiers?.length) keep(path, statement)
      else for (const specifier of statement.specifiers) keep(path, statement, specifier)
    }
  }
  return files
}

function print({ text, body, kept }) {
  const statements = body.flatMap((statement, index) => {
    if (!kept.has(statement)) return []
    const { specifiers, source, start, end } = statement
    // From the end of the one before, so that its doc comment comes too.
    if (!specifiers?.length) return text.slice(body[index - 1]?.end ?? 0, end).trim()
    const names = specifiers.filter((each) => kept.has(each)).map((each) => text.slice(each.start, each.end))
    const head = text.slice(start, text.indexOf('{', start))
    return `${head}{ ${names.join(', ')} }${source ? ` from '${source.value}'` : ''};`
  })
  // Without the empty export, a declaration file exports everything in it.
  return `${[...statements, 'export {};'].join('\n')}\n`.replace(/(['"]\.[^'"\s]+)\.tsx?(['"])/g, '$1.js$2')
}

/** Writes the declarations of these files of `src`, given without extension, with only the types that they use. */
export function writeDeclarations(entries, outDir) {
  const folder = mkdtempSync(join(tmpdir(), 'gangway-types-'))
  try {
    const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly']
    execFileSync(process.execPath, [TSC, ...flags, '--rootDir', '.', '--outDir', folder], {
      stdio: [0, 2, 2],
    })
    rmSync(outDir, { recursive: true, force: true })
    for (const [path, file] of reach(join(folder, 'src'), entries)) {
      mkdirSync(dirname(join(outDir, path)), { recursive: true })
      writeFileSync(join(outDir, `${path}.d.ts`), print(file))
    }
  } finally {
    rmSync(folder, { recursive: true })
  }
}
